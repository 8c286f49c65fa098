-- Introspects each token of a file in turn.
local common = require("common")
local path = common.text("PATH")
local headers = {
  Host = common.text("HOST"),
  Authorization = common.text("AUTHORIZATION"),
  ["Content-Type"] = "application/x-www-form-urlencoded",
}

common.cycle_tokens(function(token)
  return wrk.format("POST", path, headers, "token=" .. token)
end)
