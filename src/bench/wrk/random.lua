-- Reads that start from a random entry: a tenant's page, a page of the whole feed, or a search.
local common = require("common")
local kind, range, token = common.text("KIND"), common.number("RANGE"), common.text("TOKEN")
local limit = "?limit=" .. common.text("LIMIT")

function init()
  math.randomseed(common.number("SEED") + thread_number)
end

function request()
  local n = math.random(0, range - 1)
  local id = common.id(n)
  -- Links are built on the Host, so another one keeps a marker that comes up twice from being a cache hit.
  local host = math.random(10000, 99999) .. ".localhost"
  if kind == "TENANT_PAGE" then
    local tenant = common.tenant(n)
    return common.get("/identity/events/" .. tenant .. limit .. "&marker=urn:uuid:" .. id, common.token(tenant), host)
  elseif kind == "WHOLE_PAGE" then
    return common.get("/identity/events" .. limit .. "&marker=urn:uuid:" .. id, token, host)
  end
  return common.get("/identity/events" .. limit .. "&search=(cat=rid:" .. common.resource(id) .. ")", token, host)
end
