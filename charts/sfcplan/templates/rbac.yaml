{{- if .Values.serviceAccount.create }}
apiVersion: v1
kind: ServiceAccount
metadata:
  name: {{ include "sfcplan.serviceAccount" . | quote }}
  namespace: {{ .Release.Namespace | quote }}
  labels:
    {{- include "sfcplan.labels" . | nindent 4 }}
  {{- with .Values.serviceAccount.annotations }}
  annotations:
    {{- toYaml . | nindent 4 }}
  {{- end }}
{{- end }}

{{- if .Values.rbac.create }}
  {{- $watched := .Values.watch.namespaces }}
  {{- include "sfcplan.grant" (list . "plan" $watched) }}
  {{- include "sfcplan.grant" (list . "lease" (list .Release.Namespace)) }}
  {{- if .Values.enact.enabled }}
    {{- include "sfcplan.grant" (list . "enact" (.Values.enact.namespaces | default $watched)) }}
    {{- if kindIs "bool" .Values.enact.watchNodes | ternary .Values.enact.watchNodes (not $watched) }}
      {{- include "sfcplan.grant" (list . "nodes" list) }}
    {{- end }}
    {{- if and .Values.enact.remoteClusters.enabled (not .Values.enact.remoteClusters.homeName) (not $watched) }}
      {{- include "sfcplan.grant" (list . "home" list) }}
    {{- end }}
  {{- end }}
  {{- if .Values.watch.namespaceSelector }}
    {{- include "sfcplan.grant" (list . "namespaces" list) }}
  {{- end }}
{{- end }}
