image:
  # Required. No image is published: build your own from the Dockerfile (docs/guides/install.md).
  repository: ""
  # The default is the chart's appVersion.
  tag: ""
  # sha256:..., which takes the place of the tag.
  digest: ""
  pullPolicy: IfNotPresent
  # Names of Secrets in the release's namespace.
  pullSecrets: []

crds:
  # Switch this off in every release but one, or where the CRDs are applied by other means.
  install: true
  # Deleting a CRD deletes every object of its kind, and so every Pod that a policy runs.
  keep: true

# Which namespaces this release serves. The default is all. Releases must not overlap.
watch:
  # With a list, the rights are Roles in these namespaces, which must exist.
  namespaces: []
  # A label selector, such as "sfcplan.dev/shard=eu". Rights cannot follow a selector.
  namespaceSelector: ""

# The rights that `mode: Enact` needs. Read docs/guides/security.md first.
enact:
  # Lets the operator run Pods.
  enabled: false
  # Only in these namespaces. The default is wherever it watches.
  namespaces: []
  # Lets it see cordons and lost Nodes, which takes a ClusterRole. The default is true, unless
  # watch.namespaces keeps the operator to Roles.
  watchNodes: null
  remoteClusters:
    # Lets it read the Secrets that sites name in kubeconfigSecretRef.
    enabled: false
    # Only Secrets of these names. The default is any.
    secretNames: []
    # Marks remote Pods as this cluster's, so that one which is rebuilt under the same name adopts
    # them. No two running clusters may share it. The default is the UID of kube-system, which is
    # read unless watch.namespaces keeps the operator to Roles.
    homeName: ""

# One replica works, and the others stand by. Election is always on, as even a single replica
# overlaps with its successor during an upgrade.
replicas: 1
leaderElection:
  # How long a leader that has gone silent keeps its Lease.
  leaseDuration: 15s

# How many plans are made at once, each in a process of its own.
solvers: 2

log:
  level: info # debug, info, warning or error
  format: text # or json

# The server that forecasts with spec.prometheus are read from.
prometheus:
  # Its base address, such as http://prometheus-operated.monitoring:9090.
  url: ""
  # At most one way to log in. Secrets are in the release's namespace, and may be rotated.
  tokenSecret: {name: "", key: token}
  username: ""
  passwordSecret: {name: "", key: password}
  # Send the operator's own token, to a server behind kube-rbac-proxy.
  useServiceAccountToken: false
  # The authority of its certificate. The default is the system's authorities.
  caConfigMap: {name: "", key: ca.crt}
  # Such as {X-Scope-OrgID: network}.
  headers: {}

metrics:
  # Also serves the probes.
  port: 8080
  # Adds a cost series for each chain.
  perChain: false

# These two need the Prometheus Operator. Give them the labels that your Prometheus selects.
serviceMonitor:
  enabled: false
  labels: {}
  interval: 30s
  # Set it to false where Prometheus overrides it, as OpenShift's does. A policy's namespace is then
  # in the label exported_namespace, and the alerts and the dashboard read it from there.
  honorLabels: true
prometheusRule:
  enabled: false
  labels: {}
  # Added to every alert, for routing. A severity here replaces ours.
  alertLabels: {}
  # Names of alerts to leave out.
  disabled: []
  # Where your copy of docs/guides/monitoring.md is served. Gives each alert a runbook_url.
  runbookUrl: ""

# A ConfigMap for Grafana's dashboard sidecar. One serves all releases.
dashboard:
  enabled: false
  # The default is the release's.
  namespace: ""
  labels: {grafana_dashboard: "1"}
  annotations: {}

networkPolicy:
  enabled: false
  # Peers that may read the metrics. The default is any.
  metricsFrom: []
  # Egress rules. Allow DNS, the API server, Prometheus and remote clusters. The default is all.
  egress: []

rbac:
  create: true
  # Adds our kinds to the built-in roles view, edit and admin. This takes two ClusterRoles.
  aggregate: true
serviceAccount:
  create: true
  # The default follows from the release's name.
  name: ""
  annotations: {}

# Solves run in this container too. A CPU limit would only make them slower.
resources:
  requests: {cpu: 100m, memory: 512Mi}
  limits: {memory: 4Gi}

# The restricted Pod security profile. The user is the image's, or any that the cluster assigns.
podSecurityContext:
  runAsNonRoot: true
  seccompProfile: {type: RuntimeDefault}
securityContext:
  # The kubelet takes only the user from the image, and the group would be root's.
  runAsGroup: 65532
  allowPrivilegeEscalation: false
  readOnlyRootFilesystem: true
  capabilities: {drop: [ALL]}

podLabels: {}
podAnnotations: {}
priorityClassName: ""
nodeSelector: {kubernetes.io/os: linux}
tolerations: []
# The default prefers another node for each replica.
affinity: {}
topologySpreadConstraints: []
# Further flags of `sfcplan operator`, such as --resync=5m.
extraArgs: []
extraEnv: []
