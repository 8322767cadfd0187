{{/* What the operator may do, by purpose. docs/guides/security.md gives the reason for each rule. */}}

{{- define "sfcplan.rules.plan" -}}
- apiGroups: [sfcplan.dev]
  resources:
    {{- include "sfcplan.inputs" . | nindent 4 }}
  verbs: [list, watch]
- apiGroups: [sfcplan.dev]
  resources: [planrevisions]
  verbs: [get, list, watch, create, patch, delete]
- apiGroups: [sfcplan.dev]
  resources:
    {{- range include "sfcplan.inputs" . | fromYamlArray }}
    - {{ . }}/status
    {{- end }}
    - planrevisions/status
  verbs: [patch]
- apiGroups: [events.k8s.io]
  resources: [events]
  verbs: [create]
{{- end }}

{{- define "sfcplan.rules.enact" -}}
- apiGroups: [""]
  resources: [pods]
  verbs: [get, list, watch, create, patch, delete]
- apiGroups: [""]
  resources: [pods/resize]
  verbs: [patch]
- apiGroups: [policy]
  resources: [poddisruptionbudgets]
  verbs: [list, watch]
# Server-side apply names the object that it creates, so even that can be limited.
- apiGroups: [policy]
  resources: [poddisruptionbudgets]
  resourceNames: [sfcplan-instances]
  verbs: [create, patch, delete]
{{- if .Values.enact.remoteClusters.enabled }}
- apiGroups: [""]
  resources: [secrets]
  {{- with .Values.enact.remoteClusters.secretNames }}
  resourceNames: {{ toJson . }}
  {{- end }}
  verbs: [get]
# For the finalizer that holds a policy until its remote Pods are gone.
- apiGroups: [sfcplan.dev]
  resources: [placementpolicies]
  verbs: [get, patch]
{{- end }}
{{- end }}

{{- define "sfcplan.rules.nodes" -}}
- apiGroups: [""]
  resources: [nodes]
  verbs: [list, watch]
{{- end }}

{{- define "sfcplan.rules.home" -}}
- apiGroups: [""]
  resources: [namespaces]
  resourceNames: [kube-system]
  verbs: [get]
{{- end }}

{{- define "sfcplan.rules.lease" -}}
# A create cannot be limited to a name.
- apiGroups: [coordination.k8s.io]
  resources: [leases]
  verbs: [create]
- apiGroups: [coordination.k8s.io]
  resources: [leases]
  resourceNames: [{{ include "sfcplan.name" . }}]
  verbs: [get, update]
{{- end }}

{{- define "sfcplan.rules.namespaces" -}}
- apiGroups: [""]
  resources: [namespaces]
  verbs: [list]
{{- end }}

{{/* Grants one purpose's rules in each of some namespaces or, with none, in the whole cluster. */}}
{{- define "sfcplan.grant" -}}
{{- $root := index . 0 }}
{{- $purpose := index . 1 }}
{{- $name := print (include "sfcplan.name" $root) "-" $purpose }}
{{- range $namespace := index . 2 | default (list "") }}
{{- $kind := ternary "ClusterRole" "Role" (empty $namespace) }}
---
apiVersion: rbac.authorization.k8s.io/v1
kind: {{ $kind }}
metadata:
  name: {{ $name }}
  {{- with $namespace }}
  namespace: {{ quote . }}
  {{- end }}
  labels:
    {{- include "sfcplan.labels" $root | nindent 4 }}
rules:
  {{- include (print "sfcplan.rules." $purpose) $root | nindent 2 }}
---
apiVersion: rbac.authorization.k8s.io/v1
kind: {{ $kind }}Binding
metadata:
  name: {{ $name }}
  {{- with $namespace }}
  namespace: {{ quote . }}
  {{- end }}
  labels:
    {{- include "sfcplan.labels" $root | nindent 4 }}
roleRef:
  apiGroup: rbac.authorization.k8s.io
  kind: {{ $kind }}
  name: {{ $name }}
subjects:
  - kind: ServiceAccount
    name: {{ include "sfcplan.serviceAccount" $root | quote }}
    namespace: {{ $root.Release.Namespace | quote }}
{{- end }}
{{- end }}
