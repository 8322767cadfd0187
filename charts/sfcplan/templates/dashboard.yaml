{{- if .Values.dashboard.enabled }}
apiVersion: v1
kind: ConfigMap
metadata:
  name: {{ include "sfcplan.name" . }}-dashboard
  namespace: {{ .Values.dashboard.namespace | default .Release.Namespace | quote }}
  labels:
    {{- mustMergeOverwrite (include "sfcplan.labels" . | fromYaml) .Values.dashboard.labels | toYaml | nindent 4 }}
  {{- with .Values.dashboard.annotations }}
  annotations:
    {{- toYaml . | nindent 4 }}
  {{- end }}
data:
  sfcplan.json: |
    {{- $label := include "sfcplan.namespaceLabel" . }}
    {{- .Files.Get "files/dashboard.json" | replace "{namespace=" (print "{" $label "=") | replace ", namespace)" (print ", " $label ")") | trim | nindent 4 }}
{{- end }}
