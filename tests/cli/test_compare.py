"""`sfcplan compare`, as users run it."""

import json

import pytest
from typer.testing import CliRunner

from benchmarks.paper.scenarios import Nsfnet
from benchmarks.scenarios import resource, to_yaml
from sfcplan.cli.app import app

HEURISTIC = "--algorithm", "LcbcDca"


def manifests(*peaks, cores=10, period="24h", **pricing):
    """A chain for each list of peaks. 100 Mbit/s take a core, which costs 1 an hour reserved."""
    link = {"between": ["a", "b"], "lengthKm": 1}
    site = {"node": "a", "cores": cores, "pricing": {"reservedPerCoreHour": 1} | pricing}
    made = [
        resource("PlacementPolicy", "default", {"cycle": {"period": period, "intervals": 2}}),
        resource("NetworkTopology", "net", {"pricePerGbpsKmHour": 0, "links": [link]}),
        resource("NetworkFunction", "fw", {"capacity": "1Gbps", "cores": 10}),
        resource("CloudInfrastructure", "edge", site),
    ]
    for number, each in enumerate(peaks or [[800, 200, 400, 100]]):
        name = f"chain-{number}"
        chain = {"ingress": "a", "egress": "b", "functions": ["fw"], "forecast": {"name": name}}
        made.append(resource("TrafficForecast", name, {"unit": "Mbps", "peaks": each}))
        made.append(resource("ServiceFunctionChain", name, chain))
    return made


def run(made, *flags, status=0):
    result = CliRunner().invoke(app, ["compare", "-", *flags], input=to_yaml(made))
    assert result.exit_code == status, result.output
    return result


def document(made, *flags, status=0):
    return json.loads(run(made, "-o", "json", *flags, status=status).stdout)


def totals(found, strategy):
    return [each["cost"]["total"] for each in found["results"] if each["strategy"] == strategy]


def lines(result):
    return [" ".join(line.split()) for line in result.stdout.splitlines()]


def test_it_prices_each_algorithm_the_static_plan_and_reacting():
    found = document(manifests(onDemandPerCoreHour=3))
    assert [each["algorithm"] for each in found["results"][:3]] == ["Search", "LcbcDca", "Exact"]
    assert totals(found, "Planned") == pytest.approx([12 * (8 + 4)] * 3)
    assert totals(found, "Static") == pytest.approx([24 * 8])
    assert totals(found, "Reactive") == pytest.approx([3 * 6 * 15])
    assert [each["onDemandRatio"] for each in found["breakEven"]] == pytest.approx([1.6] * 3)
    assert found["results"][2]["proven"]
    assert all(each["cpuSeconds"] >= 0 for each in found["results"])
    assert not found["assumed"]["sites"]


def test_the_table_says_what_planning_saves_and_from_which_ratio():
    shown = lines(run(manifests(onDemandPerCoreHour=3), *HEURISTIC))
    assert any(line.startswith("static at peak 192.00 +33.3% 192.00 0.00 0.00") for line in shown)
    assert "LcbcDca reactive, 1h 46.7% 1.60 3.00" in shown


def spec_of(made, kind):
    return next(each["spec"] for each in made if each["kind"] == kind)


def with_a_cloud(made, deployment_cost):
    """The edge, at 1 a core, holds the night's 2 cores but not the day's 8. The cloud asks 2."""
    cloud = {"node": "a", "cores": 10, "pricing": {"reservedPerCoreHour": 2}}
    spec_of(made, "NetworkFunction").update(deploymentCost=deployment_cost, minCores=2)
    return [*made, resource("CloudInfrastructure", "cloud", cloud)]


def test_it_says_what_moving_buys():
    made = with_a_cloud(manifests([800, 200], cores=2), deployment_cost=3)
    found = document(made, "--algorithm", "Search")
    unmoved = found["results"][-1]
    assert (unmoved["strategy"], unmoved["moves"]) == ("NoMoves", 0)
    assert unmoved["cost"]["total"] == pytest.approx(12 * 2 * (8 + 2))
    assert found["moving"] == pytest.approx({"moves": 2, "saving": 24 - 6, "savingPercent": 7.5})
    assert (
        "Search makes 2 moves per cycle, and each can end connections. "
        "They save 18.00 USD per cycle, or 7.5%."
    ) in " ".join(lines(run(made, "--algorithm", "Search")))


def test_where_moves_do_not_pay_it_says_so():
    made = with_a_cloud(manifests([800, 200], cores=2), deployment_cost=13)
    assert "Nothing: Search's plan has no moves." in lines(run(made, "--algorithm", "Search"))


def test_every_row_carries_return_traffic_and_meters_the_means():
    made = manifests([400, 200], egressPerGB=0.01, onDemandPerCoreHour=1)
    spec_of(made, "TrafficForecast")["means"] = [150, 50]
    spec_of(made, "NetworkFunction")["fees"] = {"perGB": 0.1, "perCoreHour": 2}
    spec_of(made, "ServiceFunctionChain")["returnForecast"] = {"name": "chain-0", "scale": 0.5}
    found = document(made)
    gigabytes = 0.15 * 24 * 450
    for each in found["results"]:
        core_hours = 24 * 6 if each["strategy"] == "Static" else 12 * (6 + 3)
        costs = [each["cost"][part] for part in ("cores", "bandwidth", "fees")]
        assert costs == pytest.approx(
            [core_hours, gigabytes / 100, gigabytes / 10 + 2 * core_hours]
        )
    strategies = [each["strategy"] for each in found["results"]]
    assert strategies == ["Planned", "Planned", "Static", "Reactive", "NoMoves"]
    shown = " ".join(lines(run(made)))
    assert "bandwidth moves fees CPU" in shown
    assert "No result for Exact. Exact does not model returnForecast" in shown
    assert "no means" not in shown


def test_it_says_when_peaks_stand_in_for_means():
    assert "Traffic with no means" in run(manifests(egressPerGB=0.01), *HEURISTIC).stdout


def test_finer_return_traffic_gives_reacting_a_chance():
    made = manifests([400, 200])
    made.append(resource("TrafficForecast", "back", {"unit": "Mbps", "peaks": [400, 0, 200, 0]}))
    spec_of(made, "ServiceFunctionChain")["returnForecast"] = {"name": "back"}
    assert "No forecast is finer" not in run(made, *HEURISTIC).stdout


def test_a_missing_on_demand_price_is_assumed_aloud():
    result = run(manifests(), *HEURISTIC)
    assert "No on-demand price is stated for edge: reactive pays 2×" in result.stdout
    assert "LcbcDca reactive, 1h 20.0% 1.60 2.00" in lines(result)


def test_a_ratio_replaces_the_stated_prices_and_planning_may_lose():
    result = run(manifests(onDemandPerCoreHour=3), *HEURISTIC, "--on-demand-ratio", "1.2")
    assert "LcbcDca reactive, 1h -33.3% 1.60 1.20" in lines(result)


def test_it_sweeps_the_intervals_and_the_time_between_reactions():
    flags = "--intervals", "4,1", "--intervals", "3", "--react-every", "10m, 12h"
    found = document(manifests(), *HEURISTIC, *flags)
    assert totals(found, "Sweep") == pytest.approx([24 * 8, 8 * (8 + 4 + 4), 6 * 15])
    assert totals(found, "Reactive") == pytest.approx([2 * 6 * 15, 2 * 12 * 12])


def test_in_a_short_cycle_it_reacts_once_an_interval():
    assert "reactive, 40s" in run(manifests(period="80s"), *HEURISTIC).stdout


@pytest.mark.parametrize(("peaks", "said"), [([800, 400], True), ([800, 200, 400, 100], False)])
def test_it_says_when_the_forecasts_give_reacting_no_chance(peaks, said):
    assert ("No forecast is finer" in run(manifests(peaks), *HEURISTIC).stdout) == said


def test_a_refusal_is_a_note_unless_no_algorithm_is_left():
    large = Nsfnet(sites=14, chains=200).manifests()
    found = document(large, "--algorithm", "Exact", *HEURISTIC, "--react-every", "1s,3h")
    assert [each["strategy"] for each in found["results"]] == ["Planned", "Static", "Reactive"]
    assert [each["strategy"] for each in found["refused"]] == ["Planned", "Reactive"]
    assert "too large for Exact" in run(large, "--algorithm", "Exact", status=2).stderr


def test_rows_that_place_different_chains_are_not_compared():
    # Only Search sees that the two chains never peak together.
    made = manifests([800, 100], [100, 800])
    found = document(made)
    assert [len(each["unplaced"]) for each in found["results"]] == [0, 1, 1, 1, 1, 0]
    assert [each["algorithm"] for each in found["breakEven"]] == ["LcbcDca", "Exact"]
    result = run(made)
    assert any(line.startswith("LcbcDca 108.00 - ") for line in lines(result))
    assert "rows that place different ones are not compared" in result.stdout


def test_the_status_is_3_where_the_first_plan_leaves_chains_out():
    found = document(manifests(cores=2), status=3)
    assert all(each["unplaced"] == ["chain-0"] for each in found["results"])
    assert "leaves 1 chain out" in run(manifests(cores=2), status=3).stderr


@pytest.mark.parametrize(
    ("flag", "value"),
    [
        ("--react-every", "0s"),
        ("--react-every", "10"),
        ("--intervals", "0"),
        ("--intervals", "4,,8"),
        ("--intervals", "337"),
        ("--on-demand-ratio", "0"),
        ("--on-demand-ratio", "nan"),
    ],
)
def test_a_bad_option_is_named(flag, value):
    result = run(manifests(), flag, value, status=2)
    assert result.stderr.startswith(f"{flag}: ")
    assert not result.stdout


def test_losing_each_site_tells_the_chains_saved_repaired_and_left_out_and_the_cost():
    made = manifests([500, 500], [500, 500], [500, 500], cores=15)
    spare = {"node": "b", "cores": 10, "pricing": {"reservedPerCoreHour": 2}}
    made.append(resource("CloudInfrastructure", "spare", spare))
    chains = [each["spec"] for each in made if each["kind"] == "ServiceFunctionChain"]
    chains[0] |= {"standby": True}
    chains[1] |= {"priority": 1}
    flags = "--lose-each-site", "--effort", "Quick"

    found = document(made, *flags)

    edge, spare = found["sites"]
    assert (edge["site"], edge["repaired"], edge["withoutStandby"]) == (
        "edge",
        ["chain-1"],
        ["chain-0"],
    )
    assert [each["chain"] for each in edge["leftOut"]] == ["chain-2"]
    assert edge["savedByStandby"] + spare["savedByStandby"] == ["chain-0"]
    assert (found["cost"], edge["extraCost"], spare["extraCost"]) == (24 * 25, -24 * 5, -24 * 10)
    assert "Served without a standby: chain-0." in lines(run(made, *flags))
    assert "takes no --react-every" in run(made, *flags, "--intervals", "4", status=2).stderr
    page = CliRunner().invoke(app, ["report", "-", "--out", "-"], input=to_yaml(made)).stdout
    assert "Left out: chain-2 (without edge: needs 5 cores" in page
