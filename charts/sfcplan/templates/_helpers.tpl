{{/* The name of the release's objects, of its Lease, and of its job in Prometheus. */}}
{{- define "sfcplan.name" -}}
{{- $name := ternary .Release.Name (print .Release.Name "-sfcplan") (contains "sfcplan" .Release.Name) -}}
{{- $name | replace "." "-" -}}
{{- end }}

{{- define "sfcplan.serviceAccount" -}}
{{- .Values.serviceAccount.name | default (include "sfcplan.name" .) -}}
{{- end }}

{{- define "sfcplan.selector" -}}
app.kubernetes.io/name: sfcplan
app.kubernetes.io/instance: {{ .Release.Name | quote }}
{{- end }}

{{- define "sfcplan.labels" -}}
{{ include "sfcplan.selector" . }}
app.kubernetes.io/version: {{ .Chart.AppVersion | quote }}
app.kubernetes.io/managed-by: {{ .Release.Service }}
helm.sh/chart: {{ print .Chart.Name "-" .Chart.Version | replace "+" "_" | trunc 63 | quote }}
{{- end }}

{{/* The metadata of an object that has the release's name, in the release's namespace. */}}
{{- define "sfcplan.metadata" -}}
name: {{ include "sfcplan.name" . }}
namespace: {{ .Release.Namespace | quote }}
labels:
  {{- include "sfcplan.labels" . | nindent 2 }}
{{- end }}

{{- define "sfcplan.image" -}}
{{- $advice := "image.repository: name the image that you built from the Dockerfile. See docs/guides/install.md." -}}
{{- with .Values.image -}}
{{- required $advice .repository -}}
{{- if .digest }}@{{ .digest }}{{ else }}:{{ .tag | default $.Chart.AppVersion }}{{ end -}}
{{- end -}}
{{- end }}

{{/* The kinds that users write. */}}
{{- define "sfcplan.inputs" -}}
- cloudinfrastructures
- networkfunctions
- networktopologies
- placementpolicies
- servicefunctionchains
- trafficforecasts
{{- end }}

{{/* The label under which Prometheus stores a policy's namespace. */}}
{{- define "sfcplan.namespaceLabel" -}}
{{ eq (toString .Values.serviceMonitor.honorLabels) "false" | ternary "exported_namespace" "namespace" }}
{{- end }}
