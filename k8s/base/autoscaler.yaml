apiVersion: autoscaling/v2
kind: HorizontalPodAutoscaler
metadata:
  name: feedgate
  labels:
    app.kubernetes.io/name: feedgate
spec:
  scaleTargetRef: {apiVersion: apps/v1, kind: Deployment, name: feedgate}
  minReplicas: 3
  # With the extra pod of a rolling update, 11 pods open up to 88 connections; PostgreSQL's default allows 97.
  maxReplicas: 10
  metrics:
    - type: Resource
      resource:
        name: cpu
        target: {type: Utilization, averageUtilization: 70}
  behavior:
    # Slowly: the waiting readers of a pod that goes all reconnect at once.
    scaleDown:
      stabilizationWindowSeconds: 600
      policies:
        - {type: Pods, value: 1, periodSeconds: 120}
