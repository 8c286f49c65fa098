-- Publishes new entries, singly or in batches.
local common = require("common")
local batch = common.number("BATCH")
local headers = { ["X-Auth-Token"] = common.text("TOKEN"), ["Content-Type"] = common.media_type }

-- The file has what stands before, between and after the entries, and then one template on each line.
local lines = io.lines(common.text("TEMPLATES"))
local before, between, after = lines(), lines(), lines()
local templates = {}
for line in lines do
  local parts = {}
  for text, field in (line .. "{none}"):gmatch("(.-){(%l+)}") do
    parts[#parts + 1] = { text = text, field = field }
  end
  templates[#templates + 1] = parts
end

local n

function init()
  n = common.number("FIRST") + thread_number * common.number("NUMBERS")
end

function request()
  local body = { before }
  for i = 1, batch do
    local id = common.id(n)
    local values = { id = id, resource = common.resource(id), tenant = common.tenant(n), none = "" }
    for _, part in ipairs(templates[(n % common.tenants + math.floor(n / common.tenants)) % #templates + 1]) do
      body[#body + 1] = part.text
      body[#body + 1] = values[part.field]
    end
    body[#body + 1] = i < batch and between or after
    n = n + 1
  end
  return wrk.format("POST", "/identity/events", headers, table.concat(body))
end
