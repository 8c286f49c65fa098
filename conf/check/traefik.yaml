# An API behind Feedgate's check "orders", for Traefik's file provider.
http:
  routers:
    api:
      rule: PathPrefix(`/`)
      middlewares: [no-underscores, feedgate]
      service: api
  middlewares:
    # Some frameworks read X_User_Id as X-User-Id. An empty value removes the header.
    no-underscores:
      headers:
        customRequestHeaders: {X_User_Id: "", X_User_Name: "", X_Roles: "", X_Tenant_Ids: ""}
    feedgate:
      forwardAuth:
        address: http://feedgate:8080/identity/check/orders
        authResponseHeaders: [X-User-Id, X-User-Name, X-Roles, X-Tenant-Ids]
  services:
    api:
      loadBalancer:
        servers:
          - url: http://api:9000
