-- Introspects each token of a file in turn. Each thread has its own share, so no token is in flight twice.
local common = require("common")
local requests, turn = {}, 0

function init()
  local path, threads, line = common.text("PATH"), common.number("THREADS"), 0
  local headers = {
    Host = common.text("HOST"),
    Authorization = common.text("AUTHORIZATION"),
    ["Content-Type"] = "application/x-www-form-urlencoded",
  }
  for token in io.lines(common.text("TOKENS")) do
    if line % threads == thread_number then
      requests[#requests + 1] = wrk.format("POST", path, headers, "token=" .. token)
    end
    line = line + 1
  end
end

function request()
  turn = turn % #requests + 1
  return requests[turn]
end
