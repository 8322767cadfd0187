"""A real Prometheus scrapes an operator that enacts a short cycle, and answers the dashboard."""

import json
import math
import re
import subprocess
import time
from contextlib import ExitStack
from types import SimpleNamespace

import pytest
import yaml

from sfcplan.controller.kube.resources import FORECASTS, POLICIES, SITES
from tests.cluster.kubelet import Kubelet
from tests.controller.enact.stage import TEMPLATE
from tests.controller.manifests import chain, function, manifest, network, site
from tests.controller.observing import planned
from tests.deploy.chart import CHART, HOME, only, render
from tests.prometheus import running_prometheus
from tests.waiting import eventually

ALERTS = CHART / "files/alerts.yaml"
PERIOD_SECONDS, INTERVALS = 4, 2
PROVIDER = 'Cloud "\\n" & {Söhne},\n$namespace'


@pytest.fixture
def watched(namespace, start_operator, tmp_path):
    """The scrape is the one that the Prometheus Operator makes of the chart's ServiceMonitor."""
    objects = render(serviceMonitor={"enabled": True}, dashboard={"enabled": True})
    service, monitor = only("Service", objects), only("ServiceMonitor", objects)["spec"]
    assert monitor["selector"]["matchLabels"].items() <= service["metadata"]["labels"].items()
    assert monitor["endpoints"][0]["port"] == service["spec"]["ports"][0]["name"]

    cycle = {"period": f"{PERIOD_SECONDS}s", "intervals": INTERVALS}
    timing = {"leadTime": "1s", "drainTime": "1s", "settleTime": "0s"}
    namespace.apply(network(cycle=cycle, mode="Enact", transition=timing, burst={}))
    steady = {"query": "vector(10)", "lookback": "1m"}
    namespace.apply(
        function(template=TEMPLATE, resources={"memory": "1Gi"}, fees={"perInstanceHour": 1}),
        site("west", 0.03, provider=PROVIDER, resources={"memory": "8Gi"}),
        manifest(FORECASTS, "measured", {"unit": "Mbps", "prometheus": steady}),
        chain("voice", "measured"),
    )
    scrape = {
        "job_name": service["metadata"]["name"],
        "honor_labels": monitor["endpoints"][0]["honorLabels"],
        "file_sd_configs": [{"files": [str(tmp_path / "targets.json")], "refresh_interval": "1s"}],
    }
    config = {
        "global": {"scrape_interval": "300ms", "evaluation_interval": "1s"},
        "scrape_configs": [scrape],
        "rule_files": [str(ALERTS)],
    }
    with ExitStack() as stack:
        stack.enter_context(Kubelet(namespace.cluster.kubeconfig, namespace.name))
        prometheus = stack.enter_context(running_prometheus(tmp_path / "prom", config=config))
        operator = start_operator("--prometheus-url", prometheus.url)
        targets = [{"targets": [operator.address], "labels": {"namespace": HOME}}]
        (tmp_path / "targets.json").write_text(json.dumps(targets))
        yield SimpleNamespace(
            namespace=namespace,
            operator=operator,
            prometheus=prometheus,
            dashboard=json.loads(only("ConfigMap", objects)["data"]["sfcplan.json"]),
            cost=planned(namespace)["cost"],
        )


def test_prometheus_sees_the_plan_for_as_long_as_it_exists(watched):
    """One test, as the set-up is most of its time."""
    eventually(lambda: hourly_costs_add_up_to_the_plans(watched))
    eventually(lambda: every_query_of_the_dashboard_has_data(watched))
    far = {"kubeconfigSecretRef": {"name": "missing"}}
    watched.namespace.apply(site("east", 0.001, target=far))
    eventually(lambda: every_series_that_an_alert_reads_exists(watched))
    promtool_passes_the_metrics(watched)
    series_go_with_their_objects(watched)


def hourly_costs_add_up_to_the_plans(watched):
    def history(series):
        (found,) = watched.prometheus.query(f"{series}[10m]") or [{"values": []}]
        return {moment: float(value) for moment, value in found["values"]}

    intervals = history("sfcplan_current_interval")
    hours = PERIOD_SECONDS / INTERVALS / 3600
    total = 0
    for component in ("cores", "bandwidth", "deployment", "fees"):
        hourly = history(f'sfcplan_hourly_cost{{component="{component}"}}')
        by_interval = {interval: hourly[moment] for moment, interval in intervals.items()}
        assert len(by_interval) == INTERVALS
        total += sum(by_interval.values()) * hours
    assert total == pytest.approx(watched.cost["total"], rel=1e-5)
    return total > 0


def every_query_of_the_dashboard_has_data(watched):
    def filled(query):
        return query.replace("$namespace", watched.namespace.name).replace("$site", ".*")

    offered = {}
    for variable in watched.dashboard["templating"]["list"]:
        if asked := re.fullmatch(r"label_values\((.*), (\w+)\)", variable["query"]):
            found = watched.prometheus.query(filled(asked[1]))
            offered[variable["name"]] = {each["metric"][asked[2]] for each in found}
    assert offered == {"namespace": {watched.namespace.name}, "site": {"west", "east"}}

    now = time.time()
    for panel in watched.dashboard["panels"]:
        for target in panel.get("targets", ()):
            query = filled(target["expr"])
            window = {"start": now - 10, "end": now, "step": 1}
            found = watched.prometheus.get("/api/v1/query_range", query=query, **window)["result"]
            assert found, f"{panel['title']}: {query}"
            legend = set(re.findall(r"{{(\w+)}}", target["legendFormat"]))
            for series in found:
                assert legend == series["metric"].keys(), query
                assert all(math.isfinite(float(value)) for _, value in series["values"]), query
    return True


def every_series_that_an_alert_reads_exists(watched):
    for group in yaml.safe_load(ALERTS.read_text())["groups"]:
        for rule in group["rules"]:
            for selector in re.findall(r"sfcplan_\w+(?:{.*?})?", rule["expr"]):
                assert watched.prometheus.query(selector), selector
    (alert,) = watched.prometheus.query('ALERTS{alertname="SfcplanRemoteClusterUnreachable"}') or [
        {}
    ]
    return alert["metric"]["namespace"] == watched.namespace.name


def promtool_passes_the_metrics(watched):
    text = watched.operator.fetch("/metrics").data
    done = subprocess.run(["promtool", "check", "metrics"], input=text, capture_output=True)
    assert done.returncode == 0, done.stderr.decode()
    (west,) = watched.prometheus.query('sfcplan_site_cores{site="west"}')
    assert west["metric"]["provider"] == PROVIDER


def series_go_with_their_objects(watched):
    def gone(labels):
        # A scrape that fails ends every series too.
        return watched.prometheus.query(f'up == 1 unless on () {{{labels}, __name__=~"sfcplan.*"}}')

    watched.namespace.delete(SITES, "east")
    eventually(lambda: gone('site="east"'))
    eventually(lambda: watched.prometheus.query('sfcplan_site_cores{site="west"}'))
    watched.namespace.delete(POLICIES, "default")
    eventually(lambda: gone(f'namespace="{watched.namespace.name}"'))
