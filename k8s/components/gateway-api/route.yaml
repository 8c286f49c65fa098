apiVersion: gateway.networking.k8s.io/v1
kind: HTTPRoute
metadata:
  name: feedgate
  labels:
    app.kubernetes.io/name: feedgate
spec:
  # Your Gateway, which ends TLS and has to admit routes from this namespace.
  parentRefs:
    - {name: gateway, namespace: gateway}
  hostnames: [feeds.example.com]
  rules:
    # A stream has no end, and 0s turns the time-out off.
    - matches:
        - headers:
            - {name: Accept, value: text/event-stream}
      timeouts: {request: 0s}
      backendRefs:
        - {name: feedgate, port: 8080}
    # A long poll is silent for up to 60 s. A stream that ends here goes on from its last id.
    - timeouts: {request: 70s}
      backendRefs:
        - {name: feedgate, port: 8080}
