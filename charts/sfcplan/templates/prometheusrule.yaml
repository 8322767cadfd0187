{{- if .Values.prometheusRule.enabled }}
{{- $settings := .Values.prometheusRule }}
{{- /* Each release alerts on its own job, so that shards raise nothing twice. */}}
{{- $job := printf "job=%q" (include "sfcplan.name" .) }}
{{- $file := .Files.Get "files/alerts.yaml" | replace "job=\"sfcplan\"" $job | fromYaml }}
{{- $label := include "sfcplan.namespaceLabel" . }}
{{- $known := list }}
{{- range $group := $file.groups }}
  {{- $kept := list }}
  {{- range $rule := $group.rules }}
    {{- $known = append $known $rule.alert }}
    {{- if ne $label "namespace" }}
      {{- $_ := set $rule "expr" (regexReplaceAll "\\bnamespace\\b(, exported_namespace)?" $rule.expr $label) }}
      {{- $_ := set $rule.annotations "description" (replace "$labels.namespace" (print "$labels." $label) $rule.annotations.description) }}
    {{- end }}
    {{- $_ := mustMergeOverwrite $rule.labels $settings.alertLabels }}
    {{- with $settings.runbookUrl }}
      {{- $_ := set $rule.annotations "runbook_url" (print . "#" (lower $rule.alert)) }}
    {{- end }}
    {{- if not (has $rule.alert $settings.disabled) }}
      {{- $kept = append $kept $rule }}
    {{- end }}
  {{- end }}
  {{- $_ := set $group "rules" $kept }}
{{- end }}
{{- range $settings.disabled }}
  {{- if not (has . $known) }}
    {{- fail (printf "prometheusRule.disabled: no alert %q. There are: %s." . (join ", " $known)) }}
  {{- end }}
{{- end }}
apiVersion: monitoring.coreos.com/v1
kind: PrometheusRule
metadata:
  name: {{ include "sfcplan.name" . }}
  namespace: {{ .Release.Namespace | quote }}
  labels:
    {{- mustMergeOverwrite (include "sfcplan.labels" . | fromYaml) $settings.labels | toYaml | nindent 4 }}
spec:
  {{- toYaml $file | nindent 2 }}
{{- end }}
