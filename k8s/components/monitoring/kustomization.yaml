# Needs the Prometheus Operator.
apiVersion: kustomize.config.k8s.io/v1alpha1
kind: Component
resources:
  - pod-monitor.yaml
  - alerts.yaml
  - network-policy.yaml
# Grafana's dashboard sidecar looks for this label.
configMapGenerator:
  - name: feedgate-dashboard
    files: [feedgate.json=dashboard.json]
    options:
      disableNameSuffixHash: true
      labels:
        grafana_dashboard: "1"
