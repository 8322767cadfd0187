"""Bursting from end to end, with a real Prometheus and API server."""

import math
from datetime import timedelta

import numpy as np
import pytest

from sfcplan.analysis.replay.measurements import measure
from sfcplan.analysis.replay.results import Strategy
from sfcplan.analysis.replay.simulation import simulate
from sfcplan.controller.burst.saturation import LASTING
from sfcplan.controller.kube.resources import FORECASTS, POLICIES, REVISIONS
from sfcplan.forecast.series import Series
from tests.controller.burst.surge import CALM_MBPS, POLL, START, SurgeStage, history, manifests
from tests.controller.manifests import forecast
from tests.prometheus import running_prometheus
from tests.waiting import eventually

SURGE = [100, 390, 590, 210, 100, 100, 100, 100, 100]
BROKEN = [590, math.nan, 1e12, -5, *[math.nan] * 5]
FLOOD = [5000] * 200


@pytest.fixture(scope="module")
def prometheus(tmp_path_factory):
    recorded = history(video=SURGE, voice=[CALM_MBPS] * 9, broken=BROKEN, flood=FLOOD)
    with running_prometheus(tmp_path_factory.mktemp("prometheus"), history=recorded) as running:
        yield running


@pytest.fixture
def stage(new_stage):
    return new_stage(kind=SurgeStage)


def sizes_in_a_replay(stage):
    """Of the instance of `video`, once each sample of the surge has been seen."""
    given, rates = stage.domain.plan_input, np.array([*SURGE, CALM_MBPS]) * 1e6
    times = int(START.timestamp()) + POLL.seconds * np.arange(len(rates))
    calm = np.full(len(rates), CALM_MBPS * 1e6)
    measured = measure(given.problem, [Series("video", times, rates), Series("voice", times, calm)])
    (outcome,) = simulate(given.problem, given.plan, measured, [(Strategy.BURST, given.bursting)])
    return (outcome.cores[1:] - 1).tolist()


def test_a_surge_grows_its_pod_in_place_as_a_replay_would_and_outlasts_a_restart(stage, prometheus):
    stage.begin(prometheus, manifests(stage.target("west"), ["video", "voice"]), "video", "voice")
    expected = sizes_in_a_replay(stage)
    assert expected == [1, 2, 3, 3, 3, 3, 2, 1, 1]

    for number, cores in enumerate(expected):
        if number == 4:
            stage.stop()
            stage.start()
        stage.poll(number)
        measured = SURGE[number] * 1e6 / 8
        eventually(
            lambda m=measured: stage.sample("measured_bytes_per_second", forecast="video") == m
        )
        stage.wait_for_sizes(video=cores, voice=1)
        eventually(lambda n=cores: stage.sample("burst_cores", site="west") == n - 1)

    timeline = [event.facts for event in stage.audit.timeline() if event.kind == "Pod"]
    video = stage.stops("video")[0]["name"]
    asked = [pod.requested for pod in timeline if pod.instance == video]
    assert [n for n, after in zip(asked, [*asked[1:], 0], strict=True) if n != after] == [
        1,
        2,
        3,
        2,
        1,
    ]
    assert len(stage.audit.pods()) == 2
    assert len(stage.namespace.names(REVISIONS)) == 1
    assert stage.sample("forecast_bytes_per_second", forecast="video") == CALM_MBPS * 1e6 / 8


def test_a_measurement_that_goes_wrong_means_the_plans_size_after_the_window(stage, prometheus):
    stage.begin(prometheus, manifests(stage.target("west"), ["broken"]), "broken")
    stage.poll(0)
    stage.wait_for_sizes(broken=3)

    for number, shown in ((1, "nan"), (2, "1e+12"), (3, "-5")):
        stage.poll(number)
        eventually(lambda text=shown: f"gives {text}," in stage.bursting()["message"])
        stage.come_to_rest()
        stage.wait_for_sizes(broken=3)
    stage.poll(5)
    stage.wait_for_sizes(broken=1)
    assert (stage.bursting()["status"], stage.sample("unmeasured_forecasts")) == ("False", 1)


def test_an_instance_that_stays_saturated_is_told_of_and_has_its_forecast_read_early(
    stage, prometheus
):
    stage.begin(prometheus, manifests(stage.target("west"), ["flood"], most=6), "flood")
    first = stage.namespace.status(FORECASTS, "flood")["lastRefreshTime"]
    stage.poll(0)
    stage.wait_for_sizes(flood=6)
    stage.come_to_rest()
    stage.poll(1)
    eventually(lambda: stage.sample("saturated_instances") == 1)
    eventually(
        lambda: stage.sample("incurred_hourly_cost", component="cores") == pytest.approx(0.18)
    )

    # The clock must run, since a jump past the window makes the samples stale for a moment.
    stage.until(lambda: stage.namespace.events("Saturated"))
    assert stage.clock.time >= START + LASTING
    stage.clock.time += timedelta(hours=1)
    stage.until(lambda: stage.namespace.status(FORECASTS, "flood")["lastRefreshTime"] != first)


def test_burst_says_when_it_does_nothing_and_keeping_cores_free_is_planned_for(stage):
    objects = manifests(stage.target("west"), ["video"], mode="Plan")
    stage.namespace.apply([o for o in objects if o["kind"] != FORECASTS.kind], forecast("video"))
    stage.start()
    eventually(lambda: stage.bursting()["reason"] == "NotEnacting")

    stage.change(POLICIES, "default", mode="Enact")
    eventually(lambda: stage.bursting()["reason"] == "NoQueries")
    digest = stage.status()["inputDigest"]
    stage.change(POLICIES, "default", solver={"keepFreePercent": 90})
    eventually(lambda: stage.status()["inputDigest"] != digest)
    stage.change(POLICIES, "default", burst=None)
    eventually(lambda: "Bursting" not in str(stage.status()))
