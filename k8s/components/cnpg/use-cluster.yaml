# The operator generates both Secrets.
apiVersion: apps/v1
kind: Deployment
metadata:
  name: feedgate
spec:
  template:
    spec:
      containers:
        - name: feedgate
          env:
            - name: DATABASE_URI
              valueFrom:
                secretKeyRef: {name: feedgate-db-app, key: uri}
            - name: FEEDGATE_DATABASE_URL
              value: $(DATABASE_URI)?sslmode=verify-full&sslrootcert=/etc/feedgate-db/ca.crt
          volumeMounts:
            - {name: database-ca, mountPath: /etc/feedgate-db, readOnly: true}
      volumes:
        - name: database-ca
          secret:
            secretName: feedgate-db-ca
            # Not the CA's key, which this Secret also holds.
            items:
              - {key: ca.crt, path: ca.crt}
