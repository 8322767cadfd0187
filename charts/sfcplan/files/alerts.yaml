# A Prometheus rule file, for a job named sfcplan. The chart puts its release's job in that place.
# Each alert has a runbook under its own name in docs/guides/monitoring.md.
#
# `max by` drops the replica's labels, so that a change of leader does not make a new alert.
groups:
  - name: sfcplan-operator
    rules:
      - alert: SfcplanNoLeader
        expr: |
          absent(sfcplan_leader{job="sfcplan"})
          or
          max by (job) (sfcplan_leader{job="sfcplan"}) == 0
            and max by (job) (sfcplan_api_up{job="sfcplan"}) == 1
        for: 5m
        labels: {severity: critical}
        annotations:
          summary: No replica of sfcplan is at work.
          description: >-
            No replica of {{ $labels.job }} leads, or none is scraped. Pods and steering do not
            follow the plan.

      - alert: SfcplanApiServerUnreachable
        expr: max by (job) (sfcplan_api_up{job="sfcplan"}) == 0
        for: 2m
        labels: {severity: critical}
        annotations:
          summary: sfcplan has lost contact with the API server.
          description: >-
            No replica of {{ $labels.job }} gets an answer. Pods and steering do not follow the
            plan.

      - alert: SfcplanWatchesFailing
        expr: |
          max by (job, instance) (
            sfcplan_watches_up{job="sfcplan"} == 0 and sfcplan_api_up{job="sfcplan"} == 1
          )
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: sfcplan does not see changes to its resources.
          description: The API server answers {{ $labels.instance }}, but refuses a watch.

      - alert: SfcplanNamespaceServedTwice
        # Where labels are not honoured, `namespace` is the operator's, and the same for all.
        expr: |
          count by (namespace, exported_namespace) (sfcplan_plan_valid) > 1
          and on (namespace, exported_namespace) sfcplan_plan_valid{job="sfcplan"}
        for: 10m
        labels: {severity: critical}
        annotations:
          summary: Two operators serve one namespace.
          description: "{{ $value }} operators are at work in {{ $labels.namespace }}."

  - name: sfcplan-planning
    rules:
      - alert: SfcplanNoValidPlan
        expr: max by (namespace, policy) (sfcplan_plan_valid{job="sfcplan"}) == 0
        for: 10m
        labels: {severity: critical}
        annotations:
          summary: A policy has no valid plan.
          description: >-
            {{ $labels.namespace }}/{{ $labels.policy }} has no plan for its present input. An
            earlier plan, if there is one, stays active.

      - alert: SfcplanUnplacedChains
        expr: max by (namespace, policy) (sfcplan_unplaced_chains{job="sfcplan"}) > 0
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: The plan leaves chains out.
          description: "Unplaced chains in {{ $labels.namespace }}: {{ $value }}."

      - alert: SfcplanForecastStale
        expr: max by (namespace, policy) (sfcplan_stale_forecasts{job="sfcplan"}) > 0
        for: 1h
        labels: {severity: warning}
        annotations:
          summary: Forecasts cannot be refreshed from Prometheus.
          description: >-
            Stale forecasts in {{ $labels.namespace }}: {{ $value }}. Their last good peaks stay
            in use.

      - alert: SfcplanWritesFailing
        expr: |
          max by (namespace, policy) (
            increase(sfcplan_reconcile_errors_total{job="sfcplan"}[10m]) > 0
            or sfcplan_status_backlog{job="sfcplan"} > 0
          )
        for: 15m
        labels: {severity: warning}
        annotations:
          summary: sfcplan cannot store its plans or statuses.
          description: The statuses in {{ $labels.namespace }} may be out of date.

      - alert: SfcplanRevisionAwaitsApproval
        expr: max by (namespace, policy) (sfcplan_revision_pending{job="sfcplan"}) == 1
        for: 24h
        labels: {severity: info}
        annotations:
          summary: A plan has waited a day for approval.
          description: "{{ $labels.namespace }}/{{ $labels.policy }} has a pending revision."

  - name: sfcplan-enacting
    rules:
      - alert: SfcplanChainsUnserved
        expr: max by (namespace, policy) (sfcplan_unserved_chains{job="sfcplan"}) > 0
        for: 2m
        labels: {severity: critical}
        annotations:
          summary: Chains have traffic that no Pod serves.
          description: "Unserved chains in {{ $labels.namespace }}: {{ $value }}."

      - alert: SfcplanTransitionLate
        expr: |
          max by (namespace, policy) (sfcplan_late_instances{job="sfcplan"}) > 0
          unless on (namespace, policy) sfcplan_suspended{job="sfcplan"} == 1
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: Pods are behind the plan.
          description: >-
            Instances in {{ $labels.namespace }} that are not Ready at their planned site and
            size: {{ $value }}.

      - alert: SfcplanInstancesStuck
        expr: max by (namespace, policy, reason) (sfcplan_stuck_instances{job="sfcplan"}) > 0
        for: 15m
        labels: {severity: warning}
        annotations:
          summary: Instances will not get their Pods without help.
          description: "Instances in {{ $labels.namespace }} with {{ $labels.reason }}: {{ $value }}."

      - alert: SfcplanInstancesUndersized
        expr: max by (namespace, policy) (sfcplan_undersized_instances{job="sfcplan"}) > 0
        for: 5m
        labels: {severity: critical}
        annotations:
          summary: Instances carry traffic on too few cores.
          description: "Undersized instances in {{ $labels.namespace }}: {{ $value }}."

      - alert: SfcplanSiteDown
        expr: max by (namespace, policy, site) (sfcplan_site_up{job="sfcplan"}) == 0
        for: 1m
        labels: {severity: critical}
        annotations:
          summary: A site is down.
          description: >-
            The site {{ $labels.namespace }}/{{ $labels.site }} cannot run Pods, or its cluster does
            not answer.

      - alert: SfcplanInstancesSaturated
        expr: max by (namespace, policy) (sfcplan_saturated_instances{job="sfcplan"}) > 0
        for: 10m
        labels: {severity: critical}
        annotations:
          summary: Instances have more traffic than they can carry.
          description: "Saturated instances in {{ $labels.namespace }}: {{ $value }}."

      - alert: SfcplanTrafficNotMeasured
        expr: max by (namespace, policy) (sfcplan_unmeasured_forecasts{job="sfcplan"}) > 0
        for: 15m
        labels: {severity: warning}
        annotations:
          summary: Instances cannot burst, as their traffic is unknown.
          description: "Forecasts in {{ $labels.namespace }} that are not measured: {{ $value }}."

      - alert: SfcplanRemoteClusterUnreachable
        expr: max by (namespace, policy, secret) (sfcplan_remote_cluster_up{job="sfcplan"}) == 0
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: A site's cluster cannot be reached.
          description: >-
            The Pods in the cluster of the Secret {{ $labels.namespace }}/{{ $labels.secret }} are
            unknown, and do not follow the plan.

      - alert: SfcplanStoppedBeforeReplacing
        expr: sum by (namespace, policy) (increase(sfcplan_stop_first_total{job="sfcplan"}[15m])) > 0
        labels: {severity: warning}
        annotations:
          summary: A move interrupted chains.
          description: >-
            Sites in {{ $labels.namespace }} were too full to start new Pods before stopping the
            old ones.
