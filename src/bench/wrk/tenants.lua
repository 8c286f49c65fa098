-- Each tenant in turn reads its head page, or polls forward from its newest entry. Requests are built ahead.
local common = require("common")
local polls = common.text("KIND") == "POLLS"
local markers = assert(io.open(common.text("MARKERS")))
local requests, unread, turn = {}, "", 0

-- The benchmark appends a line with the tenant and the id for each entry that it publishes.
local function follow_markers()
  unread = (unread .. markers:read("*a")):gsub("(%d+) (%S+)\n", function(tenant, id)
    local query = polls and "?marker=urn:uuid:" .. id .. "&limit=25&search=&direction=forward" or ""
    requests[tonumber(tenant) - tonumber(common.tenant(0))] =
      common.get("/identity/events/" .. tenant .. query, common.token(tenant), wrk.host .. ":" .. wrk.port)
    return ""
  end)
end

function init()
  follow_markers()
  -- Threads start apart, so that they do not ask for the same page at the same time.
  turn = math.floor(thread_number * 0.382 * common.tenants)
end

function request()
  turn = turn + 1
  if polls and turn % 64 == 0 then
    follow_markers()
  end
  return requests[turn % common.tenants]
end
