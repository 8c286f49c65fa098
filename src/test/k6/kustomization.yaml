# The scripts as ConfigMaps, for k8s/k6. This file is here because Kustomize reads files only below a kustomization.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
configMapGenerator:
  - name: feedgate-k6-scripts
    files: [smoke.js, polling.js, catch-up.js, long-poll.js, spike.js, check.js]
  - name: feedgate-k6-lib
    files: [lib/api.js, lib/events.js, lib/publisher.js, lib/reader.js, lib/settings.js]
