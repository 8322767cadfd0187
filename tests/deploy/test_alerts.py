"""The alerts, as promtool evaluates them and as the chart hands them over."""

import re
import subprocess
from pathlib import Path

import pytest
import yaml

from tests.cluster.base import ROOT
from tests.deploy.chart import CHART, only, render

pytestmark = pytest.mark.cluster  # they need promtool and Helm

CASES = Path(__file__).with_name("alert_cases.yaml")
GROUPS = yaml.safe_load((CHART / "files/alerts.yaml").read_text())["groups"]


def rules(groups):
    return {rule["alert"]: rule for group in groups for rule in group["rules"]}


def promtool(*words):
    done = subprocess.run(["promtool", *words], capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr


def test_each_alert_fires_when_it_should_and_not_before():
    promtool("test", "rules", CASES)


def test_every_alert_fires_in_some_case():
    assert set(re.findall(r'alertname="(\w+)"', CASES.read_text())) == rules(GROUPS).keys()


def test_every_alert_has_a_runbook():
    page = (ROOT / "docs/guides/monitoring.md").read_text()
    assert set(re.findall(r"^### (Sfcplan\w+)$", page, re.MULTILINE)) == rules(GROUPS).keys()


def test_a_release_alerts_on_its_own_job_with_the_users_labels_and_links(tmp_path):
    settings = {
        "enabled": True,
        "alertLabels": {"team": "network"},
        "disabled": ["SfcplanForecastStale"],
        "runbookUrl": "https://wiki/monitoring",
    }
    objects = render("eu", prometheusRule=settings)
    spec, job = (
        only("PrometheusRule", objects)["spec"],
        only("Service", objects)["metadata"]["name"],
    )
    (tmp_path / "rules.yaml").write_text(yaml.safe_dump(spec))
    promtool("check", "rules", tmp_path / "rules.yaml")

    shipped = rules(spec["groups"])
    assert rules(GROUPS).keys() - shipped.keys() == {"SfcplanForecastStale"}
    for name, rule in shipped.items():
        assert set(re.findall(r'job="(.*?)"', rule["expr"])) == {job}
        assert rule["expr"].replace(job, "sfcplan") == rules(GROUPS)[name]["expr"]
        assert rule["labels"] == rules(GROUPS)[name]["labels"] | {"team": "network"}
        assert rule["annotations"]["runbook_url"] == f"https://wiki/monitoring#{name.lower()}"


def test_without_honoured_labels_alerts_and_panels_read_the_exported_namespace(tmp_path):
    on = {"enabled": True}
    objects = render(serviceMonitor=on | {"honorLabels": False}, prometheusRule=on, dashboard=on)
    spec = only("PrometheusRule", objects)["spec"]
    (tmp_path / "rules.yaml").write_text(yaml.safe_dump(spec))
    # Every case again, with the labels that such a Prometheus stores.
    cases = re.sub(r'\bnamespace="(?!sfcplan-system)', 'exported_namespace="', CASES.read_text())
    (tmp_path / "cases.yaml").write_text(
        re.sub("rule_files: .*", "rule_files: [rules.yaml]", cases)
    )

    promtool("test", "rules", tmp_path / "cases.yaml")

    assert only("ServiceMonitor", objects)["spec"]["endpoints"][0]["honorLabels"] is False
    assert "$labels.namespace" not in str(spec)
    dashboard = only("ConfigMap", objects)["data"]["sfcplan.json"]
    assert "exported_namespace=" in dashboard
    assert not re.search(r"[{(, ]namespace[=,)]", dashboard)
