# The pods speak HTTPS themselves, with the Secret feedgate-tls, and take a renewed certificate without a restart.
# Tell your ingress controller or Gateway to use HTTPS towards them.
apiVersion: kustomize.config.k8s.io/v1alpha1
kind: Component
patches:
  - patch: |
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
                  - {name: FEEDGATE_HTTP_TLS_CERTIFICATE, value: /etc/feedgate-tls/tls.crt}
                  - {name: FEEDGATE_HTTP_TLS_KEY, value: /etc/feedgate-tls/tls.key}
                readinessProbe:
                  httpGet: {scheme: HTTPS}
                volumeMounts:
                  - {name: tls, mountPath: /etc/feedgate-tls, readOnly: true}
            volumes:
              - name: tls
                secret:
                  secretName: feedgate-tls
                  items:
                    - {key: tls.crt, path: tls.crt}
                    - {key: tls.key, path: tls.key}
  - target: {kind: Service, name: feedgate}
    patch: |
      - {op: add, path: /spec/ports/0/appProtocol, value: https}
