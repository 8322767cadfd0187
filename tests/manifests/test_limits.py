import json

import pytest
import yaml

from sfcplan.api import limits
from sfcplan.manifests import files
from sfcplan.manifests.assembly import assemble
from sfcplan.manifests.document import Document
from tests.manifests.oversized import PAST_A_LIMIT, chains_of, with_links
from tests.manifests.sample import DOMAIN, SITE, chain, edited, manifest, read, site


@pytest.mark.parametrize("name", PAST_A_LIMIT)
def test_input_past_a_limit_is_refused_with_the_limit(name):
    write, refusal = PAST_A_LIMIT[name]
    assert refusal in read(write()).faults[0].cause


def test_input_at_a_limit_is_accepted():
    most_sites = "".join(site(f"s{n}") for n in range(limits.OBJECTS["CloudInfrastructure"] - 1))
    text = edited("scale: 1", "scale: 1000", with_links(limits.NODES - 1)) + most_sites
    text += chains_of(99, flows=1000)
    problem = read(text.replace("egress: east", "egress: n0")).problem
    flows = sum(demand.flows for demand in problem.demands.values())
    found = (len(problem.sites), len(problem.nodes), flows)
    assert found == (500, limits.NODES, limits.FLOWS)


def test_comments_and_kubectls_copies_do_not_count_as_objects():
    copy = json.dumps({"kind": "CloudInfrastructure"})
    note = (
        f"  annotations:\n    kubectl.kubernetes.io/last-applied-configuration: |\n      {copy}\n"
    )
    sites = (edited("spec:", f"{note}spec:", site(f"s{n}")) for n in range(300))
    inputs = read(DOMAIN + "".join(sites) + "# kind: CloudInfrastructure\n" * 300)
    assert (inputs.faults, len(inputs.problem.sites)) == ((), 301)


def test_objects_from_the_api_server_are_counted_too():
    (fault,) = assemble([Document(yaml.safe_load(SITE))] * 501).faults
    assert fault.reason == "LimitExceeded"


def test_the_limit_on_size_holds_for_all_files_together(tmp_path, monkeypatch):
    monkeypatch.setattr(files, "MAX_MANIFEST_BYTES", 2 * len(DOMAIN))
    for name in "abc":
        (tmp_path / f"{name}.yaml").write_text(DOMAIN)
    (fault,) = files.read_manifests([tmp_path]).faults
    assert (fault.reason, fault.file) == ("LimitExceeded", str(tmp_path / "c.yaml"))


def test_too_many_flows_cost_the_largest_chains_and_no_others():
    large = chain("large", 900) + chain("larger", 1000) + chain("huge", 1e9)
    inputs = read(DOMAIN + chains_of(124, flows=800) + large)
    assert {fault.name for fault in inputs.faults} == {"huge", "larger", "large"}
    assert {each.chain for each in inputs.problem.rejected} == {"huge", "larger", "large"}
    assert len(inputs.problem.chains) == 125


def test_a_chain_whose_status_might_not_fit_in_etcd_is_refused_alone():
    most_flows = limits.CHAIN_HOPS // 2
    inputs = read(DOMAIN + chain("fits", most_flows) + chain("over", most_flows + 1))
    (fault,) = inputs.faults
    assert (fault.name, fault.reason) == ("over", "LimitExceeded")
    assert "2,500 for one chain's flows × hops" in fault.cause
    assert list(inputs.problem.chains) == ["fits", "video"]


@pytest.mark.parametrize(
    ("more", "told"),
    [
        ("standby: true", "takes 1,252 flows with its standbys"),
        ("returnForecast: {name: day, scale: SCALE}", "return traffic included, takes 1,252 flows"),
    ],
)
def test_standbys_and_return_traffic_count_towards_the_limits(more, told):
    def doubled(name, scale):
        return edited(
            "egress:", f"{more.replace('SCALE', str(scale))}, egress:", chain(name, scale)
        )

    inputs = read(DOMAIN + doubled("fits", 625) + doubled("over", 626))
    (fault,) = inputs.faults
    assert (fault.name, fault.reason) == ("over", "LimitExceeded")
    assert told in fault.cause


def test_directions_that_peak_at_different_times_are_not_added_at_their_peaks():
    night = manifest("TrafficForecast", "night", "{unit: Mbps, peaks: [900, 0]}")
    both = edited("egress:", "returnForecast: {name: night, scale: 900}, egress:", chain("a", 1000))
    inputs = read(DOMAIN + night + both)
    assert (inputs.faults, inputs.problem.demands["a"].flows) == ((), 1012)
