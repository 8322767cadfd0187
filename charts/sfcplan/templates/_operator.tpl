{{/* The flags of `sfcplan operator`, and the files that they name. */}}

{{- define "sfcplan.args" -}}
- operator
- --metrics-address=:{{ .Values.metrics.port }}
{{- /* The default name follows the scope, so an upgrade that changes it would make two leaders. */}}
- --lease-name={{ include "sfcplan.name" . }}
- --lease-duration={{ .Values.leaderElection.leaseDuration }}
- --solvers={{ .Values.solvers }}
- --log-level={{ .Values.log.level }}
- --log-format={{ .Values.log.format }}
{{- range .Values.watch.namespaces }}
- --namespace={{ . }}
{{- end }}
{{- with .Values.watch.namespaceSelector }}
- {{ print "--namespace-selector=" . | quote }}
{{- end }}
{{- with .Values.enact.remoteClusters.homeName }}
- --home-name={{ . }}
{{- end }}
{{- if .Values.metrics.perChain }}
- --chain-metrics
{{- end }}
{{- with .Values.prometheus }}
{{- with .url }}
- {{ print "--prometheus-url=" . | quote }}
{{- end }}
{{- if .tokenSecret.name }}
- --prometheus-token-file=/etc/sfcplan/prometheus/token
{{- else if .useServiceAccountToken }}
- --prometheus-token-file=/var/run/secrets/kubernetes.io/serviceaccount/token
{{- else if .username }}
- {{ print "--prometheus-username=" .username | quote }}
- --prometheus-password-file=/etc/sfcplan/prometheus/password
{{- end }}
{{- if .caConfigMap.name }}
- --prometheus-ca-file=/etc/sfcplan/prometheus/ca.crt
{{- end }}
{{- range $name, $value := .headers }}
- {{ printf "--prometheus-header=%s: %s" $name $value | quote }}
{{- end }}
{{- end }}
{{- range .Values.extraArgs }}
- {{ quote . }}
{{- end }}
{{- end }}

{{- define "sfcplan.prometheusFiles" -}}
{{- with .Values.prometheus }}
{{- range $path, $secret := dict "token" .tokenSecret "password" .passwordSecret }}
{{- if $secret.name }}
- secret:
    name: {{ quote $secret.name }}
    items: [{key: {{ quote $secret.key }}, path: {{ $path }}}]
{{- end }}
{{- end }}
{{- if .caConfigMap.name }}
- configMap:
    name: {{ quote .caConfigMap.name }}
    items: [{key: {{ quote .caConfigMap.key }}, path: ca.crt}]
{{- end }}
{{- end }}
{{- end }}
