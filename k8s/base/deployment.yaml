apiVersion: apps/v1
kind: Deployment
metadata:
  name: feedgate
  labels:
    app.kubernetes.io/name: feedgate
spec:
  # No replicas here: the autoscaler owns that number, and each apply would reset it.
  minReadySeconds: 5
  strategy:
    rollingUpdate: {maxSurge: 1, maxUnavailable: 0}
  selector:
    matchLabels:
      app.kubernetes.io/name: feedgate
  template:
    metadata:
      labels:
        app.kubernetes.io/name: feedgate
    spec:
      # Longer than http.drainDelay and http.drainTimeout together.
      terminationGracePeriodSeconds: 40
      automountServiceAccountToken: false
      # A Service named feedgate-something would otherwise set FEEDGATE_SOMETHING_* variables.
      enableServiceLinks: false
      securityContext:
        runAsNonRoot: true
        runAsUser: 10001
        runAsGroup: 10001
        seccompProfile: {type: RuntimeDefault}
      topologySpreadConstraints:
        - topologyKey: topology.kubernetes.io/zone
          maxSkew: 1
          whenUnsatisfiable: ScheduleAnyway
          labelSelector:
            matchLabels:
              app.kubernetes.io/name: feedgate
        - topologyKey: kubernetes.io/hostname
          maxSkew: 1
          whenUnsatisfiable: ScheduleAnyway
          labelSelector:
            matchLabels:
              app.kubernetes.io/name: feedgate
      containers:
        - name: feedgate
          image: feedgate
          args: [serve, --config, /etc/feedgate/feedgate.yaml]
          env:
            # With no CPU limit the JVM would see, and start an event loop for, each of the node's cores.
            - name: JDK_JAVA_OPTIONS
              value: -Xmx256m -XX:+UseG1GC -XX:MaxGCPauseMillis=5 -XX:InlineSmallCode=500 -XX:+ExitOnOutOfMemoryError -XX:ActiveProcessorCount=2
            # A new pod compiles its busiest paths before it turns ready.
            - {name: FEEDGATE_HTTP_WARM_UP, value: 20s}
          envFrom:
            - secretRef: {name: feedgate}
          ports:
            - {name: http, containerPort: 8080}
            - {name: admin, containerPort: 9090}
          # Only readiness depends on the database: restarting a pod would not bring that back.
          startupProbe:
            httpGet: {path: /livez, port: admin}
            periodSeconds: 1
            failureThreshold: 60
          livenessProbe:
            httpGet: {path: /livez, port: admin}
            periodSeconds: 10
            timeoutSeconds: 3
            failureThreshold: 3
          # On the serving port, since a cloud's balancer such as GKE's copies the probe only from there.
          readinessProbe:
            httpGet: {path: /identity/readyz, port: http}
            periodSeconds: 2
            timeoutSeconds: 2
            failureThreshold: 2
          # No CPU limit: throttling an event loop stalls every connection on it.
          resources:
            requests: {cpu: "1", memory: 768Mi}
            limits: {memory: 768Mi}
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities:
              drop: [ALL]
          volumeMounts:
            - {name: config, mountPath: /etc/feedgate, readOnly: true}
            - {name: sources, mountPath: /etc/feedgate-sources, readOnly: true}
            # The native libraries for the network and for signatures are unpacked here.
            - {name: tmp, mountPath: /tmp}
      volumes:
        - name: config
          configMap: {name: feedgate}
        - name: sources
          secret: {secretName: feedgate-sources, optional: true}
        - name: tmp
          emptyDir: {sizeLimit: 256Mi}
