# The database's URL and the client's secret come from the environment.
auth:
  issuers:
    - url: http://127.0.0.1:8180/realms/shop   # as the tokens have it
      jwksUrl: http://keycloak:8080/realms/shop/protocol/openid-connect/certs

checks:
  - {name: orders, issuer: "http://127.0.0.1:8180/realms/shop", audience: orders-api}

sources:
  - name: shop
    keycloak: {url: "http://keycloak:8080", realm: shop, clientId: feedgate}
