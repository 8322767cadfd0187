"""The examples are valid, place every chain, and do what their comments say."""

from functools import cache
from pathlib import Path

import pytest
from typer.testing import CliRunner

from sfcplan.api.document import load_plan
from sfcplan.cli.app import app

EXAMPLES = Path(__file__).parents[1] / "examples"
NAMES = ["first", "geant", "carrier", "mobile", "tenants"]


def run(command, example, *options):
    words = [command, str(EXAMPLES / example), *options]
    return CliRunner().invoke(app, words, catch_exceptions=False)


@cache
def planned(example):
    return load_plan(run("plan", example, "--effort=Quick", "-o", "json").stdout)


def instances(example, function):
    return [each for each in planned(example).instances if each.function == function]


@pytest.mark.parametrize("example", NAMES)
def test_it_is_valid_without_warnings_and_every_chain_is_placed(example):
    checked = run("validate", example)
    assert (checked.exit_code, checked.stderr) == (0, "")
    assert planned(example).unplaced == ()


def test_geant_spills_into_the_clouds_only_a_small_part():
    sites = planned("geant").usage.sites.values()
    in_clouds = sum(sum(site.held) for site in sites if site.provider != "own")
    assert 0 < in_clouds < 0.1 * sum(sum(site.held) for site in sites)


def test_the_carriers_nat_stays_at_a_site_with_public_addresses():
    places = {frozenset(each.sites) for each in instances("carrier", "cgnat")}
    assert places
    assert places <= {frozenset(["own-lisbon"]), frozenset(["own-porto"])}


def test_the_cranes_and_their_standby_have_an_edge_site_each():
    sites = {each.name: each.sites for each in instances("mobile", "upf")}
    cranes = [sites[f.instances[0]] for f in planned("mobile").flows if f.chain == "cranes"]
    assert sorted(cranes) == [("edge-harbour",) * 4, ("edge-town",) * 4]


def test_the_school_has_a_firewall_of_its_own_of_the_smallest_size():
    flows = planned("tenants").flows
    (schools,) = (flow.instances[1] for flow in flows if flow.chain == "school")
    assert [flow.chain for flow in flows if schools in flow.instances] == ["school"]
    sizes = {each.name: set(each.cores) for each in instances("tenants", "firewall")}
    assert sizes[schools] == {4}
    assert set.union(*sizes.values()) == {4, 8}
