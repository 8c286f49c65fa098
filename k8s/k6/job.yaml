apiVersion: batch/v1
kind: Job
metadata:
  name: feedgate-k6
  labels:
    app.kubernetes.io/name: feedgate-k6
spec:
  # A crossed threshold is the result, and no reason to run again.
  backoffLimit: 0
  activeDeadlineSeconds: 3600
  ttlSecondsAfterFinished: 86400
  template:
    metadata:
      labels:
        app.kubernetes.io/name: feedgate-k6
    spec:
      restartPolicy: Never
      automountServiceAccountToken: false
      enableServiceLinks: false
      securityContext:
        runAsNonRoot: true
        runAsUser: 12345
        seccompProfile:
          type: RuntimeDefault
      affinity:
        # The load should not take its processor time from the pods that it measures.
        podAntiAffinity:
          preferredDuringSchedulingIgnoredDuringExecution:
            - weight: 100
              podAffinityTerm:
                topologyKey: kubernetes.io/hostname
                labelSelector:
                  matchLabels:
                    app.kubernetes.io/name: feedgate
      containers:
        - name: k6
          image: grafana/k6
          args: [run, --quiet, --no-usage-report, /scripts/$(SCRIPT)]
          envFrom:
            - configMapRef:
                name: feedgate-k6-settings
            # FEEDGATE_PUBLISHER_TOKEN, and FEEDGATE_READER_TOKEN, FEEDGATE_TENANT_TOKENS or FEEDGATE_CHECK_TOKENS.
            - secretRef:
                name: feedgate-k6-tokens
          resources:
            requests: {cpu: "1", memory: 1Gi}
            limits: {memory: 2Gi}
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities:
              drop: [ALL]
          volumeMounts:
            - {name: scripts, mountPath: /scripts, readOnly: true}
      volumes:
        - name: scripts
          projected:
            sources:
              - configMap:
                  name: feedgate-k6-scripts
              # A ConfigMap's keys cannot hold a folder.
              - configMap:
                  name: feedgate-k6-lib
                  items:
                    - {key: api.js, path: lib/api.js}
                    - {key: events.js, path: lib/events.js}
                    - {key: publisher.js, path: lib/publisher.js}
                    - {key: reader.js, path: lib/reader.js}
                    - {key: settings.js, path: lib/settings.js}
