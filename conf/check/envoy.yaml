# An API behind Feedgate's check "orders". Written from Envoy's API reference; it has not been run.
static_resources:
  listeners:
    - address:
        socket_address: {address: 0.0.0.0, port_value: 8000}
      filter_chains:
        - filters:
            - name: envoy.filters.network.http_connection_manager
              typed_config:
                "@type": type.googleapis.com/envoy.extensions.filters.network.http_connection_manager.v3.HttpConnectionManager
                stat_prefix: api
                use_remote_address: true
                common_http_protocol_options:
                  # Some frameworks read X_User_Id as X-User-Id.
                  headers_with_underscores_action: DROP_HEADER
                upgrade_configs: [{upgrade_type: websocket}]
                route_config:
                  virtual_hosts:
                    - name: api
                      domains: ["*"]
                      routes:
                        # A browser sends no token with a CORS preflight, so a preflight goes to the API unchecked
                        # and with no identity. It must not open a tunnel.
                        - match:
                            prefix: /
                            headers:
                              - {name: ":method", string_match: {exact: OPTIONS}}
                              - {name: origin, string_match: {safe_regex: {regex: ".+"}}}
                              - {name: access-control-request-method, string_match: {safe_regex: {regex: ".+"}}}
                          route:
                            cluster: api
                            upgrade_configs: [{upgrade_type: websocket, enabled: false}]
                          typed_per_filter_config:
                            envoy.filters.http.ext_authz:
                              "@type": type.googleapis.com/envoy.extensions.filters.http.ext_authz.v3.ExtAuthzPerRoute
                              disabled: true
                        - match: {prefix: /}
                          route: {cluster: api}
                http_filters:
                  # A client must not name itself. Some frameworks read "." as "-", so those spellings go too.
                  - name: envoy.filters.http.header_mutation
                    typed_config:
                      "@type": type.googleapis.com/envoy.extensions.filters.http.header_mutation.v3.HeaderMutation
                      mutations:
                        request_mutations:
                          - remove: x-user-id
                          - remove: x-user.id
                          - remove: x.user-id
                          - remove: x.user.id
                          - remove: x-user-name
                          - remove: x-user.name
                          - remove: x.user-name
                          - remove: x.user.name
                          - remove: x-roles
                          - remove: x.roles
                          - remove: x-tenant-ids
                          - remove: x-tenant.ids
                          - remove: x.tenant-ids
                          - remove: x.tenant.ids
                  - name: envoy.filters.http.ext_authz
                    typed_config:
                      "@type": type.googleapis.com/envoy.extensions.filters.http.ext_authz.v3.ExtAuthz
                      transport_api_version: V3
                      failure_mode_allow: false
                      status_on_error: {code: ServiceUnavailable}
                      # Authorization is always sent.
                      allowed_headers:
                        patterns: [{exact: x-auth-token}, {exact: x-forwarded-for}, {exact: x-request-id}]
                      http_service:
                        # Long enough for a fetch of keys, or a call to Keystone.
                        server_uri: {uri: "http://feedgate:8080", cluster: feedgate, timeout: 10s}
                        path_prefix: /identity/check/orders
                        authorization_response:
                          allowed_upstream_headers:
                            patterns: [{exact: x-user-id}, {exact: x-user-name}, {exact: x-roles}, {exact: x-tenant-ids}]
                  - name: envoy.filters.http.router
                    typed_config:
                      "@type": type.googleapis.com/envoy.extensions.filters.http.router.v3.Router
  clusters:
    - name: feedgate
      type: STRICT_DNS
      load_assignment:
        cluster_name: feedgate
        endpoints:
          - lb_endpoints:
              - endpoint: {address: {socket_address: {address: feedgate, port_value: 8080}}}
    - name: api
      type: STRICT_DNS
      load_assignment:
        cluster_name: api
        endpoints:
          - lb_endpoints:
              - endpoint: {address: {socket_address: {address: api, port_value: 9000}}}
