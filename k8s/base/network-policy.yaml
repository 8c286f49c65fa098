apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: feedgate
  labels:
    app.kubernetes.io/name: feedgate
spec:
  podSelector:
    matchLabels:
      app.kubernetes.io/name: feedgate
  policyTypes: [Ingress, Egress]
  # The kubelet's probes need no rule.
  ingress:
    - from:
        - podSelector: {}
        # Give this label to the ingress controller's namespace, and to those of readers and publishers in the cluster.
        - namespaceSelector:
            matchLabels:
              feedgate-client: "true"
      ports:
        - port: http
  egress:
    - ports:
        - {port: 53, protocol: UDP}
        - {port: 53, protocol: TCP}
        - port: 5432   # PostgreSQL
        - port: 6432   # PgBouncer
        - port: 443    # Keystone, Keycloak, OIDC issuers
        - port: 5000   # Keystone
        - port: 8080   # Keycloak
        - port: 8443   # Keycloak
        - port: 5671   # RabbitMQ, for Keystone's notifications
        - port: 5672   # RabbitMQ
