apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: feedgate-metrics
  labels:
    app.kubernetes.io/name: feedgate
spec:
  podSelector:
    matchLabels:
      app.kubernetes.io/name: feedgate
  policyTypes: [Ingress]
  ingress:
    - from:
        # Where Prometheus runs.
        - namespaceSelector:
            matchLabels:
              kubernetes.io/metadata.name: monitoring
      ports:
        - port: admin
