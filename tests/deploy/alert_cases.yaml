# For `promtool test rules`. Samples are a minute apart. Each check lists all that fires.
rule_files: [../../charts/sfcplan/files/alerts.yaml]
evaluation_interval: 1m
tests:
  - name: an operator that has vanished is missed after five minutes
    interval: 1m
    input_series:
      - series: sfcplan_leader{job="sfcplan", instance="a"}
        values: 1x9 stale
    promql_expr_test:
      - {eval_time: 14m, expr: &firing 'sum without (alertstate) (ALERTS{alertstate="firing"})', exp_samples: []}
      - eval_time: 16m
        expr: *firing
        exp_samples:
          - labels: '{alertname="SfcplanNoLeader", severity="critical", job="sfcplan"}'
            value: 1

  - name: a change of leader is no alert, but a lasting lack of one is
    interval: 1m
    input_series:
      - series: sfcplan_leader{job="sfcplan", instance="a"}
        values: 1x5 0x30
      - series: sfcplan_leader{job="sfcplan", instance="b"}
        values: 0x6 1x9 0x20
      - series: sfcplan_api_up{job="sfcplan", instance="a"}
        values: 1x40
    promql_expr_test:
      - {eval_time: 15m, expr: *firing, exp_samples: []}
      - eval_time: 23m
        expr: *firing
        exp_samples:
          - labels: '{alertname="SfcplanNoLeader", severity="critical", job="sfcplan"}'
            value: 1

  - name: an outage of the API server is one alert, not three
    interval: 1m
    input_series:
      - series: sfcplan_leader{job="sfcplan", instance="a"}
        values: 1x4 0x20
      - series: sfcplan_api_up{job="sfcplan", instance="a"}
        values: 1x4 0x20
      - series: sfcplan_watches_up{job="sfcplan", instance="a"}
        values: 1x4 0x20
    promql_expr_test:
      - {eval_time: 6m, expr: *firing, exp_samples: []}
      - eval_time: 15m
        expr: *firing
        exp_samples:
          - labels: '{alertname="SfcplanApiServerUnreachable", severity="critical", job="sfcplan"}'
            value: 1

  - name: a standby that is cut off is no outage
    interval: 1m
    input_series:
      - &leader
        series: sfcplan_leader{job="sfcplan", instance="a"}
        values: 1x2000
      - series: sfcplan_api_up{job="sfcplan", instance="a"}
        values: 1x20
      - series: sfcplan_api_up{job="sfcplan", instance="b"}
        values: 0x20
    promql_expr_test:
      - {eval_time: 15m, expr: *firing, exp_samples: []}

  - name: a refused watch names its replica
    interval: 1m
    input_series:
      - *leader
      - series: sfcplan_api_up{job="sfcplan", instance="a"}
        values: 1x20
      - series: sfcplan_watches_up{job="sfcplan", instance="a"}
        values: 0x20
    promql_expr_test:
      - {eval_time: 4m, expr: *firing, exp_samples: []}
      - eval_time: 6m
        expr: *firing
        exp_samples:
          - labels: '{alertname="SfcplanWatchesFailing", severity="warning", job="sfcplan", instance="a"}'
            value: 1

  - name: shards that overlap are found, and another shard's trouble is its own
    interval: 1m
    input_series:
      - *leader
      - series: sfcplan_plan_valid{job="sfcplan", instance="a", namespace="east", policy="default"}
        values: 1x20
      - series: sfcplan_plan_valid{job="us-sfcplan", instance="b", namespace="east", policy="default"}
        values: 0x20
    promql_expr_test:
      - {eval_time: 9m, expr: *firing, exp_samples: []}
      - eval_time: 11m
        expr: *firing
        exp_samples:
          - labels: '{alertname="SfcplanNamespaceServedTwice", severity="critical", namespace="east"}'
            value: 1

  - name: where honorLabels is overridden, two namespaces are not one that is served twice
    interval: 1m
    input_series:
      - *leader
      - series: sfcplan_plan_valid{job="sfcplan", namespace="sfcplan-system", exported_namespace="east", policy="default"}
        values: 1x20
      - series: sfcplan_plan_valid{job="sfcplan", namespace="sfcplan-system", exported_namespace="west", policy="default"}
        values: 1x20
    promql_expr_test:
      - {eval_time: 15m, expr: *firing, exp_samples: []}

  - name: the wait for a valid plan goes on through a change of leader
    interval: 1m
    input_series:
      - *leader
      - series: sfcplan_plan_valid{job="sfcplan", instance="a", namespace="east", policy="default"}
        values: 0x5 stale
      - series: sfcplan_plan_valid{job="sfcplan", instance="b", namespace="east", policy="default"}
        values: _x6 0x6 1x5
    promql_expr_test:
      - {eval_time: 9m, expr: *firing, exp_samples: []}
      - eval_time: 11m
        expr: *firing
        exp_samples:
          - labels: '{alertname="SfcplanNoValidPlan", severity="critical", namespace="east", policy="default"}'
            value: 1
      - {eval_time: 14m, expr: *firing, exp_samples: []}

  - name: chains that are unplaced during a sync are no alert
    interval: 1m
    input_series:
      - *leader
      - series: sfcplan_unplaced_chains{job="sfcplan", instance="a", namespace="east", policy="default"}
        values: 3x4 0x4 2x20
    promql_expr_test:
      - {eval_time: 19m, expr: *firing, exp_samples: []}
      - eval_time: 21m
        expr: *firing
        exp_samples:
          - labels: '{alertname="SfcplanUnplacedChains", severity="warning", namespace="east", policy="default"}'
            value: 1

  - name: a forecast may fail for an hour
    interval: 1m
    input_series:
      - *leader
      - series: sfcplan_stale_forecasts{job="sfcplan", instance="a", namespace="east", policy="default"}
        values: 1x70
    promql_expr_test:
      - {eval_time: 59m, expr: *firing, exp_samples: []}
      - eval_time: 61m
        expr: *firing
        exp_samples:
          - labels: '{alertname="SfcplanForecastStale", severity="warning", namespace="east", policy="default"}'
            value: 1

  - name: one failed pass is no alert, but failing on and on is
    interval: 1m
    input_series:
      - *leader
      - series: sfcplan_reconcile_errors_total{job="sfcplan", instance="a", namespace="east", policy="default"}
        values: 0 1x29 2+1x30
    promql_expr_test:
      - {eval_time: 16m, expr: *firing, exp_samples: []}
      - eval_time: 50m
        expr: *firing
        exp_samples:
          - labels: '{alertname="SfcplanWritesFailing", severity="warning", namespace="east", policy="default"}'
            value: 1

  - name: statuses may queue for a while
    interval: 1m
    input_series:
      - *leader
      - series: sfcplan_status_backlog{job="sfcplan", instance="a", namespace="east", policy="default"}
        values: 900x3 0 5x20
    promql_expr_test:
      - {eval_time: 19m, expr: *firing, exp_samples: []}
      - eval_time: 21m
        expr: *firing
        exp_samples:
          - labels: '{alertname="SfcplanWritesFailing", severity="warning", namespace="east", policy="default"}'
            value: 1

  - name: a revision may wait for a day
    interval: 1m
    input_series:
      - *leader
      - series: sfcplan_revision_pending{job="sfcplan", instance="a", namespace="east", policy="default"}
        values: 1x1500
    promql_expr_test:
      - {eval_time: 1439m, expr: *firing, exp_samples: []}
      - eval_time: 1441m
        expr: *firing
        exp_samples:
          - labels: '{alertname="SfcplanRevisionAwaitsApproval", severity="info", namespace="east", policy="default"}'
            value: 1

  - name: a transition is late after five minutes, unless the policy is suspended
    interval: 1m
    input_series:
      - *leader
      - series: sfcplan_late_instances{job="sfcplan", instance="a", namespace="east", policy="default"}
        values: 2x2 0 2x20
      - series: sfcplan_suspended{job="sfcplan", instance="a", namespace="east", policy="default"}
        values: 0x11 1x10
    promql_expr_test:
      - {eval_time: 8m, expr: *firing, exp_samples: []}
      - eval_time: 10m
        expr: *firing
        exp_samples:
          - labels: '{alertname="SfcplanTransitionLate", severity="warning", namespace="east", policy="default"}'
            value: 1
      - {eval_time: 13m, expr: *firing, exp_samples: []}

  - name: stuck instances are told by their reason
    interval: 1m
    input_series:
      - *leader
      - series: sfcplan_stuck_instances{job="sfcplan", instance="a", namespace="east", policy="default", reason="NoRoom"}
        values: 1x20
      - series: sfcplan_stuck_instances{job="sfcplan", instance="a", namespace="east", policy="default", reason="NoSite"}
        values: 0x20
    promql_expr_test:
      - {eval_time: 14m, expr: *firing, exp_samples: []}
      - eval_time: 16m
        expr: *firing
        exp_samples:
          - labels: '{alertname="SfcplanInstancesStuck", severity="warning", namespace="east", policy="default", reason="NoRoom"}'
            value: 1

  - name: undersized instances are critical after five minutes
    interval: 1m
    input_series:
      - *leader
      - series: sfcplan_undersized_instances{job="sfcplan", instance="a", namespace="east", policy="default"}
        values: 1x10
    promql_expr_test:
      - {eval_time: 4m, expr: *firing, exp_samples: []}
      - eval_time: 6m
        expr: *firing
        exp_samples:
          - labels: '{alertname="SfcplanInstancesUndersized", severity="critical", namespace="east", policy="default"}'
            value: 1

  - name: a Pod that is replaced within a minute pages nobody, but an outage that lasts does
    interval: 1m
    input_series:
      - *leader
      - series: sfcplan_unserved_chains{job="sfcplan", instance="a", namespace="east", policy="default"}
        values: 0 3 0 0 3x10
    promql_expr_test:
      - {eval_time: 5m, expr: *firing, exp_samples: []}
      - eval_time: 6m
        expr: *firing
        exp_samples:
          - labels: '{alertname="SfcplanChainsUnserved", severity="critical", namespace="east", policy="default"}'
            value: 1

  - name: a site that stays down is critical, and one that blinks is not
    interval: 30s
    input_series:
      - *leader
      - series: sfcplan_site_up{job="sfcplan", instance="a", namespace="east", policy="default", site="edge"}
        values: 1 0x8
      - series: sfcplan_site_up{job="sfcplan", instance="a", namespace="east", policy="default", site="cloud"}
        values: 1 1 1 1 0 1 1 1 1
    promql_expr_test:
      - {eval_time: 1m, expr: *firing, exp_samples: []}
      - eval_time: 2m
        expr: *firing
        exp_samples:
          - labels: '{alertname="SfcplanSiteDown", severity="critical", namespace="east", policy="default", site="edge"}'
            value: 1

  - name: saturation pages before a lack of measurements warns, and a short surge does neither
    interval: 1m
    input_series:
      - *leader
      - series: sfcplan_saturated_instances{job="sfcplan", instance="a", namespace="east", policy="default"}
        values: 2 2 0 1x15
      - series: sfcplan_unmeasured_forecasts{job="sfcplan", instance="a", namespace="east", policy="default"}
        values: 1x18
    promql_expr_test:
      - {eval_time: 12m, expr: *firing, exp_samples: []}
      - eval_time: 15m
        expr: *firing
        exp_samples:
          - labels: '{alertname="SfcplanInstancesSaturated", severity="critical", namespace="east", policy="default"}'
            value: 1
          - labels: '{alertname="SfcplanTrafficNotMeasured", severity="warning", namespace="east", policy="default"}'
            value: 1

  - name: only the cluster that is away is named
    interval: 1m
    input_series:
      - *leader
      - series: sfcplan_remote_cluster_up{job="sfcplan", instance="a", namespace="east", policy="default", secret="far"}
        values: 0x10
      - series: sfcplan_remote_cluster_up{job="sfcplan", instance="a", namespace="east", policy="default", secret="near"}
        values: 1x10
    promql_expr_test:
      - {eval_time: 4m, expr: *firing, exp_samples: []}
      - eval_time: 6m
        expr: *firing
        exp_samples:
          - labels: '{alertname="SfcplanRemoteClusterUnreachable", severity="warning", namespace="east", policy="default", secret="far"}'
            value: 1

  - name: stopping first is told at once, and a restart of the operator is not
    interval: 1m
    input_series:
      - *leader
      - series: sfcplan_stop_first_total{job="sfcplan", instance="a", namespace="east", policy="default"}
        values: 0x4 1x25 0x10
    promql_expr_test:
      - {eval_time: 4m, expr: *firing, exp_samples: []}
      - eval_time: 6m
        expr: *firing
        exp_samples:
          - labels: '{alertname="SfcplanStoppedBeforeReplacing", severity="warning", namespace="east", policy="default"}'
            value: 1
      - {eval_time: 35m, expr: *firing, exp_samples: []}
