# Static tokens from the key tokens.yaml of the Secret feedgate-tokens. The pods take a change without a restart.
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
                  - {name: FEEDGATE_AUTH_TOKENS_FILE, value: /etc/feedgate-tokens/tokens.yaml}
                # A subPath mount would never be updated.
                volumeMounts:
                  - {name: tokens, mountPath: /etc/feedgate-tokens, readOnly: true}
            volumes:
              - name: tokens
                secret:
                  secretName: feedgate-tokens
                  items:
                    - {key: tokens.yaml, path: tokens.yaml}
