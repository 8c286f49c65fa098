-- What the scripts share. The benchmark passes their settings as BENCH_ variables of the environment.
local common = {}

function common.text(name)
  return os.getenv("BENCH_" .. name) or error("BENCH_" .. name .. " is not set")
end

function common.number(name)
  return tonumber(common.text(name))
end

common.tenants = common.number("TENANTS")
common.media_type = common.text("MEDIA_TYPE")

-- The same sums as in Entries.java.
function common.id(n)
  return string.format("%08.0f-0000-4000-8000-%012.0f", 10000000 + n % 89999999 * 55623059 % 89999999, n)
end

function common.resource(id)
  return id:sub(1, 8) .. "000040008000" .. id:sub(25)
end

function common.tenant(n)
  return tostring(100000 + n % common.tenants)
end

function common.token(tenant)
  return tenant .. "-secret"
end

function common.get(target, token, host)
  return "GET " .. target .. " HTTP/1.1\r\nHost: " .. host .. "\r\nX-Auth-Token: " .. token
    .. "\r\nAccept: " .. common.media_type .. "\r\n\r\n"
end

-- Sends one request for each token of a file, in turn. Each thread has its own share, so no token is in flight twice.
function common.cycle_tokens(format_request)
  local requests, turn = {}, 0

  function init()
    local thread_count, line = common.number("THREADS"), 0
    for token in io.lines(common.text("TOKENS")) do
      if line % thread_count == thread_number then
        requests[#requests + 1] = format_request(token)
      end
      line = line + 1
    end
  end

  function request()
    turn = turn % #requests + 1
    return requests[turn]
  end
end

local threads = 0

function setup(thread)
  thread:set("thread_number", threads)
  threads = threads + 1
end

function done(summary, latency)
  local errors = summary.errors
  print(string.format(
    '{"requests":%.0f,"micros":%.0f,"bytes":%.0f,"refused":%.0f,"broken":%.0f,"p99":%.0f}',
    summary.requests, summary.duration, summary.bytes, errors.status,
    errors.connect + errors.read + errors.write + errors.timeout, latency:percentile(99)))
end

return common
