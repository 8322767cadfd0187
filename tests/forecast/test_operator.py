"""Forecasts with a query, kept fresh by the real operator from a real Prometheus."""

import pytest

from sfcplan.controller.kube.resources import CHAINS, FORECASTS, INPUTS, POLICIES
from sfcplan.manifests.files import read_manifests
from tests.controller.manifests import chain, forecast, manifest, network
from tests.controller.observing import planned, wait_for
from tests.prometheus import openmetrics, running_prometheus
from tests.waiting import eventually

KINDS = ",".join(resource.plural for resource in INPUTS)
DAY = {"period": "24h", "intervals": 4}
QUERY = 'wan_mbps{link="a"}'


def measured(name="day", **source):
    return manifest(FORECASTS, name, {"unit": "Mbps", "prometheus": {"query": QUERY} | source})


def network_with(day):
    return [day if each["kind"] == FORECASTS.kind else each for each in network(cycle=DAY)]


def refreshed(namespace, reason, name="day"):
    def condition():
        found = namespace.condition(FORECASTS, name, "Refreshed")
        assert found["reason"] == reason, found
        return found

    return eventually(condition)


def peaks_become(namespace, peaks, name="day"):
    eventually(lambda: namespace.status(FORECASTS, name).get("peaks") == peaks)


def test_measured_peaks_are_planned_and_follow_the_spec_and_the_cycle(
    namespace, start_operator, prometheus, tmp_path
):
    namespace.apply(network_with(measured()))
    operator = start_operator("--prometheus-url", prometheus.url)
    peaks_become(namespace, [100, 200, 300, 400])
    first = planned(namespace)
    assert first["placedChains"] == 1

    (tmp_path / "saved.yaml").write_text(namespace.kubectl("get", KINDS, "-oyaml").stdout)
    saved = read_manifests([tmp_path / "saved.yaml"])
    assert saved.faults == ()
    assert saved.problem.demands["video"].rates_kbps == (100_000, 200_000, 300_000, 400_000)

    # A restart asks only for what is new.
    operator.stop()
    namespace.apply(measured("new", headroomPercent=10))
    operator = start_operator("--prometheus-url", prometheus.url)
    peaks_become(namespace, [110, 220, 330, 440], "new")
    assert namespace.status(FORECASTS, "new")["means"] == [100, 200, 300, 400]
    assert operator.metric("sfcplan_forecast_refreshes_total") == 1

    namespace.patch(POLICIES, "default", {"spec": {"cycle": {"timeZone": "Etc/GMT-6"}}})
    peaks_become(namespace, [400, 100, 200, 300])

    namespace.apply(forecast("day", [5]))
    eventually(
        lambda: namespace.status(FORECASTS, "day").keys() == {"conditions", "observedGeneration"}
    )
    with pytest.raises(LookupError):
        namespace.condition(FORECASTS, "day", "Refreshed")


def test_measured_means_reach_the_problem_and_are_never_above_their_peaks(
    namespace, start_operator, prometheus, tmp_path
):
    halves = {"period": "24h", "intervals": 2}
    day, low = measured(lookback="168h"), measured("low", lookback="168h", percentile=10)
    others = (each for each in network(cycle=halves) if each["kind"] != FORECASTS.kind)
    namespace.apply([*others, day, low])
    start_operator("--prometheus-url", prometheus.url)
    peaks_become(namespace, [200, 400])
    peaks_become(namespace, [100, 300], "low")
    # The newest sample or two may be missing, as the history ended when the tests began.
    assert namespace.status(FORECASTS, "day")["means"] == pytest.approx([150, 350], rel=0.002)
    assert namespace.status(FORECASTS, "low")["means"] == [100, 300]
    assert "leave out 20% of the volume" in refreshed(namespace, "Measured", "low")["message"]

    (tmp_path / "saved.yaml").write_text(namespace.kubectl("get", KINDS, "-oyaml").stdout)
    demand = read_manifests([tmp_path / "saved.yaml"]).problem.demands["video"]
    assert demand.means_kbps == pytest.approx((150_000, 350_000), rel=0.002)


def test_a_failure_keeps_the_last_good_peaks_and_says_so(
    namespace, start_operator, history, tmp_path
):
    namespace.apply(network_with(measured(refresh="1s")))
    with running_prometheus(tmp_path / "own", history=openmetrics(history)) as prometheus:
        operator = start_operator("--prometheus-url", prometheus.url)
        refreshed(namespace, "Measured")
        before = planned(namespace)

        prometheus.stop()
        assert "stay in use" in refreshed(namespace, "Unreachable")["message"]
        assert operator.metric("sfcplan_stale_forecasts") == 1
        eventually(
            lambda: operator.metric("sfcplan_forecast_refreshes_total", result="failure") > 2
        )
        assert len(eventually(lambda: namespace.events("Unreachable"))) == 1

        # Peaks in Mbps must not be read as Gbps because the new query has not answered.
        source = {"query": f"{QUERY} / 500"}
        namespace.patch(FORECASTS, "day", {"spec": {"unit": "Gbps", "prometheus": source}})
        refreshed(namespace, "Unreachable")
        assert namespace.status(FORECASTS, "day")["peaks"] == [100, 200, 300, 400]
        assert planned(namespace)["inputDigest"] == before["inputDigest"]

        prometheus.start()
        peaks_become(namespace, [0.2, 0.4, 0.6, 0.8])
        assert planned(namespace, after=before)["cost"]["total"] > before["cost"]["total"]
        assert operator.metric("sfcplan_stale_forecasts") == 0


def test_a_bad_forecast_costs_only_its_own_chains(namespace, start_operator, prometheus):
    bad = {
        "EmptyIntervals": f"{QUERY} > 100",
        "OutOfRange": f"{QUERY} * 1e30",
        "Measured": f"{QUERY} * 1e6",  # bit/s, called Mbps
    }
    namespace.apply(network(cycle=DAY))
    for reason, query in bad.items():
        namespace.apply(
            measured(reason.lower(), query=query), chain(reason.lower(), reason.lower())
        )
    operator = start_operator("--prometheus-url", prometheus.url)
    for reason in bad:
        refreshed(namespace, reason, reason.lower())
    assert "peaks" not in namespace.status(FORECASTS, "emptyintervals")
    assert "400,000 flows" in wait_for(namespace, CHAINS, "measured", "LimitExceeded")["message"]
    eventually(lambda: namespace.condition(CHAINS, "video")["status"] == "True")
    assert operator.ready()


def test_without_a_server_the_forecast_names_the_option(namespace, start_operator):
    namespace.apply(network_with(measured()))
    start_operator()
    assert "--prometheus-url" in refreshed(namespace, "NoServer")["message"]
    wait_for(namespace, FORECASTS, "day", "NoPeaks")
