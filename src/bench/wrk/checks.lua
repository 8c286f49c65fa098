-- Checks each token of a file in turn.
local common = require("common")
local path = common.text("PATH")

common.cycle_tokens(function(token)
  return wrk.format("GET", path, { Host = "localhost", Authorization = "Bearer " .. token })
end)
