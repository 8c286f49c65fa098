apiVersion: monitoring.coreos.com/v1
kind: PodMonitor
metadata:
  name: feedgate
  labels:
    app.kubernetes.io/name: feedgate
spec:
  # Gives every series job="feedgate".
  jobLabel: app.kubernetes.io/name
  selector:
    matchLabels:
      app.kubernetes.io/name: feedgate
  podMetricsEndpoints:
    - {port: admin, path: /metrics, interval: 15s}
