# The admin port is left out on purpose: it has no authentication.
apiVersion: v1
kind: Service
metadata:
  name: feedgate
  labels:
    app.kubernetes.io/name: feedgate
spec:
  selector:
    app.kubernetes.io/name: feedgate
  ports:
    - {name: http, port: 8080, targetPort: http}
