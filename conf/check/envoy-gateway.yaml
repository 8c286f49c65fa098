# An API behind Feedgate's check "orders", for Envoy Gateway 1.8 or later. Written from its API's source; it has not
# been run. Replace the names of the HTTPRoute, the Gateway, Feedgate's Service and the check. A Service in another
# namespace needs a ReferenceGrant. A CORS preflight has no token, so let the policy's "cors" section answer it.
apiVersion: gateway.envoyproxy.io/v1alpha1
kind: SecurityPolicy
metadata: {name: orders}
spec:
  targetRefs: [{group: gateway.networking.k8s.io, kind: HTTPRoute, name: orders}]
  extAuth:
    statusOnError: 503
    headersToExtAuth: [x-auth-token, x-forwarded-for, x-request-id]  # Authorization is always sent.
    http:
      backendRefs: [{name: feedgate, port: 8080}]
      path: /identity/check/orders
      headersToBackend: [x-user-id, x-user-name, x-roles, x-tenant-ids]
---
# A client must not name itself. Some frameworks read "_" and "." as "-", so those spellings go too.
# Only one such policy applies to a Gateway: if yours has one, add these headers to it.
apiVersion: gateway.envoyproxy.io/v1alpha1
kind: ClientTrafficPolicy
metadata: {name: no-identity}
spec:
  targetRefs: [{group: gateway.networking.k8s.io, kind: Gateway, name: public}]
  headers:
    earlyRequestHeaders:
      removeOnMatch:
        - {type: RegularExpression, value: "^x[-_.](user[-_.](id|name)|roles|tenant[-_.]ids)$"}
