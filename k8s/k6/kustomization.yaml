# Runs one k6 script against the Service in the same namespace; see docs/load-testing.md.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources:
  - job.yaml
  - ../../src/test/k6
configMapGenerator:
  - name: feedgate-k6-settings
    literals:
      - SCRIPT=smoke.js
      - FEEDGATE_URL=http://feedgate:8080
images:
  - name: grafana/k6
    newTag: 1.3.0
