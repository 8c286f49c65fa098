# What differs from the defaults in conf/feedgate.yaml. The database's URL and the tokens come from the Secret.
http:
  publicUrl: https://feeds.example.com   # the Ingress's host
  # Narrow this to the range of your ingress controller's addresses.
  trustedProxies: [10.0.0.0/8, 172.16.0.0/12, 192.168.0.0/16]
  drainDelay: 10s     # time for the Service and the Ingress to stop sending requests
  drainTimeout: 15s   # with drainDelay, well within terminationGracePeriodSeconds

# Each key of the Secret feedgate-sources is a file in /etc/feedgate-sources. See docs/sources.md.
# sources:
#   - name: shop
#     keycloak: {url: "https://sso.example.com", realm: shop, clientId: feedgate, clientSecretFile: /etc/feedgate-sources/shop}

log:
  format: json
