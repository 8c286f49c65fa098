# An API behind Feedgate's check "orders", for the file provider of Traefik 3.
http:
  routers:
    api:
      rule: PathPrefix(`/`)
      priority: 1
      middlewares: [no-identity, no-upgrade, feedgate]
      service: api
    # Only a WebSocket may upgrade. After an upgrade to HTTP/2, further requests would reach the API unchecked.
    websocket:
      rule: Method(`GET`) && HeaderRegexp(`Upgrade`, `(?i)^websocket$`)
      priority: 2
      middlewares: [no-identity, only-websocket, feedgate]
      service: api
    # A browser sends no token with a CORS preflight, so a preflight goes to the API unchecked and with no identity.
    preflight:
      rule: Method(`OPTIONS`) && HeaderRegexp(`Origin`, `.`) && HeaderRegexp(`Access-Control-Request-Method`, `.`)
      priority: 2
      middlewares: [no-identity, no-upgrade]
      service: api
  middlewares:
    # A client must not name itself. Some frameworks read "_" and "." as "-", and Traefik has no patterns for
    # headers, so every spelling is listed. An empty value removes the header.
    no-identity:
      headers:
        customRequestHeaders: {
          X-User-Id: "", X-User_Id: "", X-User.Id: "",
          X_User-Id: "", X_User_Id: "", X_User.Id: "",
          X.User-Id: "", X.User_Id: "", X.User.Id: "",
          X-User-Name: "", X-User_Name: "", X-User.Name: "",
          X_User-Name: "", X_User_Name: "", X_User.Name: "",
          X.User-Name: "", X.User_Name: "", X.User.Name: "",
          X-Roles: "", X_Roles: "", X.Roles: "",
          X-Tenant-Ids: "", X-Tenant_Ids: "", X-Tenant.Ids: "",
          X_Tenant-Ids: "", X_Tenant_Ids: "", X_Tenant.Ids: "",
          X.Tenant-Ids: "", X.Tenant_Ids: "", X.Tenant.Ids: "",
          }
    # Setting Connection also stops a client from naming its identity headers there, which would remove them.
    no-upgrade:
      headers:
        customRequestHeaders: {Connection: "", Upgrade: ""}
    only-websocket:
      headers:
        customRequestHeaders: {Connection: Upgrade, Upgrade: websocket}
    feedgate:
      forwardAuth:
        address: http://feedgate:8080/identity/check/orders
        authResponseHeaders: [X-User-Id, X-User-Name, X-Roles, X-Tenant-Ids]
  services:
    api:
      loadBalancer:
        servers:
          - url: http://api:9000
