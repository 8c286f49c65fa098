# An API behind Feedgate's check "orders", for Istio with sidecars. Written from its API's source; it has not been run.
# Replace the label "app: orders", Feedgate's Service and the check's name, and apply this file in the API's namespace.
# A CORS preflight has no token, so let a VirtualService's corsPolicy answer it. First add this to Istio's meshConfig:
#
#   extensionProviders:
#     - name: feedgate-orders
#       envoyExtAuthzHttp:
#         service: feedgate.feedgate.svc.cluster.local
#         port: 8080
#         pathPrefix: /identity/check/orders
#         timeout: 10s
#         statusOnError: "503"
#         includeRequestHeadersInCheck: [authorization, x-auth-token, x-forwarded-for, x-request-id]
#         headersToUpstreamOnAllow: [x-user-id, x-user-name, x-roles, x-tenant-ids]
apiVersion: security.istio.io/v1
kind: AuthorizationPolicy
metadata: {name: orders}
spec:
  selector: {matchLabels: {app: orders}}
  action: CUSTOM
  provider: {name: feedgate-orders}
  rules: [{}]  # An empty rule matches every request.
---
# A client must not name itself. Some frameworks read "_" and "." as "-", so those spellings go too.
apiVersion: networking.istio.io/v1alpha3
kind: EnvoyFilter
metadata: {name: orders-no-identity}
spec:
  workloadSelector: {labels: {app: orders}}
  configPatches:
    - applyTo: HTTP_FILTER
      match:
        context: SIDECAR_INBOUND
        listener: {filterChain: {filter: {name: envoy.filters.network.http_connection_manager}}}
      patch:
        operation: INSERT_FIRST
        value:
          name: envoy.filters.http.lua
          typed_config:
            "@type": type.googleapis.com/envoy.extensions.filters.http.lua.v3.Lua
            default_source_code:
              inline_string: |
                function envoy_on_request(request)
                  for first in ("-_."):gmatch(".") do
                    for second in ("-_."):gmatch(".") do
                      for _, rest in ipairs({"user%sid", "user%sname", "roles", "tenant%sids"}) do
                        request:headers():remove("x" .. first .. rest:format(second))
                      end
                    end
                  end
                end
