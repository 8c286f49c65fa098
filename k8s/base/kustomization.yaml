apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources:
  - deployment.yaml
  - service.yaml
  - ingress.yaml
  - disruption-budget.yaml
  - autoscaler.yaml
  - network-policy.yaml
# The ConfigMap's name ends in a hash of the file, so a change to it rolls the pods.
configMapGenerator:
  - name: feedgate
    files: [feedgate.yaml]
images:
  - name: feedgate
    newName: registry.example.com/feedgate
    newTag: 0.3.0
