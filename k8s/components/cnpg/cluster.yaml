# Needs the CloudNativePG operator, 1.28 or later.
apiVersion: postgresql.cnpg.io/v1
kind: Cluster
metadata:
  name: feedgate-db
spec:
  instances: 3
  primaryUpdateMethod: switchover
  # Pods keep their connections for ever, so waiting for them to leave only lengthens a restart.
  smartShutdownTimeout: 5
  bootstrap:
    initdb: {database: feedgate, owner: feedgate}
  postgresql:
    # A 201 means that two instances have the entry. With no standby, publishing stops.
    synchronous:
      method: any
      number: 1
      dataDurability: required
      # Promote a standby only if it is certain to have every acknowledged entry.
      failoverQuorum: true
    parameters:
      max_connections: "120"
      shared_buffers: 1GB
  affinity:
    podAntiAffinityType: required
    topologyKey: kubernetes.io/hostname
  resources:
    requests: {cpu: "2", memory: 4Gi}
    limits: {memory: 4Gi}
  storage:
    size: 50Gi
