apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: feedgate
  labels:
    app.kubernetes.io/name: feedgate
spec:
  maxUnavailable: 1
  # Without their database all pods are unready, which must not block the draining of a node.
  unhealthyPodEvictionPolicy: AlwaysAllow
  selector:
    matchLabels:
      app.kubernetes.io/name: feedgate
