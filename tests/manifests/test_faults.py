"""A mistake is told with its file, its line and a way out."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.manifests.sample import CHAIN, DOMAIN, LINK, chain, edited, line_of, read

# What was written, what is written in its place, and the end of the message.
MISTAKES = [
    ("capacity:", "capcity:", 'spec.capcity: unknown field. Did you mean "capacity"?'),
    ("  name: edge", "  lables: {}\n  name: edge", 'Did you mean "labels"?'),
    ("900Mbps", "900MBps", 'counts bytes, and rates are in bits. Did you mean "900Mbps"?'),
    ("900Mbps", "900M", 'has no known unit. Did you mean "900Mbps"?'),
    ("900Mbps", "900", "needs one of the units bps, kbps, Mbps, Gbps or Tbps"),
    ("unit: Mbps", "unit: MB/s", 'Did you mean "Mbps"?'),
    ("name: video", "name: no", "as true or false. Put it in quotes"),
    ("ingress: west", "ingress: y", "as true or false. Put it in quotes"),
    ("name: video", "name: 1e3", "reads this as a number. Put it in quotes"),
    ("name: video", "name: Video", 'use lower-case letters, digits, "-" and "."'),
    ("cores: 4", 'cores: "4"', 'must be a number, not the text "4". Remove the quotes'),
    ("cores: 4", "cores: 1,024", "no separator between thousands"),
    ("cores: 4", "cores: 4.5", "spec.cores: must be a whole number"),
    ("0.05", "$0.05", "Leave out the unit or currency"),
    ("reservedPerCoreHour: 0.05", "egressPerGB: 0", "reservedPerCoreHour: is missing"),
    ("  cores: 4", "  capacity: 1Gbps\n  cores: 4", '"capacity" is already on line 25. Remove one'),
    ("intervals: 2", "timeZone: Europe/Roma", 'Did you mean "Europe/Rome"?'),
    ("intervals: 2", "period: 7d", 'Did you mean "168h"?'),
    ("cores: 4", "coreStep: 0.0001\n  cores: 4", "spec.coreStep: must have at most three decimals"),
    ("cores: 64", "cores: 64, resources: {memory: 4GB}", 'as in a Pod: 2, "512Mi" or "1.5Gi"'),
    ("cores: 64", "cores: 64, resources: {cpu: 4}", "it is counted in cores"),
    ("[100, 900]", "[100, 900], means: [50]", "it has 1, and peaks has 2"),
    ("[100, 900]", "[100, 900], means: [50, 901]", "means[1] is 901, and peaks[1] is 900"),
    (
        "egress: east",
        "egress: east, returnForecast: {name: dai}",
        'spec.returnForecast.name: no TrafficForecast "dai". Did you mean "day"?',
    ),
    ("[firewall]", "[firewal]", 'no NetworkFunction "firewal". Did you mean "firewall"?'),
    ("egress: east", "egress: East", 'in the topology. Did you mean "east"?'),
    (LINK, f"{LINK}, {{between: [East, far], lengthKm: 1}}", "list the nodes in spec.nodes"),
    (LINK, f"{LINK}, {LINK}", "already joins these nodes. A link carries both directions"),
    ("peaks: [100, 900]", "peaks: [1], period: 168h", "does not divide the policy's cycle of 24h"),
    ("peaks: [100, 900]", "prometheus: {query: up}", "use the output of `kubectl get tf -o yaml`"),
    ("kind: TrafficForecast", "kind: Forecast", 'Did you mean "TrafficForecast"?'),
    ("apiVersion: sfcplan.dev/v1alpha1", "apiVersion: v1", "must be sfcplan.dev/v1alpha1"),
    ("apiVersion: sfcplan.dev", "apiVersion: sfcplan.io", "must be sfcplan.dev/v1alpha1"),
    ("apiVersion:", "apiversion:", 'unknown field. Did you mean "apiVersion"?'),
    ("  cores: 4", "\tcores: 4", "Indent with spaces, not tabs"),
    ("capacity: 900Mbps", "capacity: {{ .Values.rate }}", "render it first"),
    ("cores: 4", "cores: *many", "no anchor &many ends above here"),
]


@pytest.mark.parametrize(("old", "new", "ending"), MISTAKES, ids=[new for _, new, _ in MISTAKES])
def test_a_mistake_is_one_fault_on_its_line_with_the_way_out(old, new, ending):
    line = line_of(old, DOMAIN)
    fault, *others = read(edited(old, new)).faults
    assert all(other.reason.startswith("Missing") for other in others)  # chains that needed it
    assert str(fault).startswith(f"{fault.file}:{line}: ")
    assert str(fault).endswith(ending)


def test_a_repeated_name_points_at_both_places():
    (fault,) = read(DOMAIN + CHAIN).faults
    assert fault.line == line_of("name: video", DOMAIN) + CHAIN.count("\n")
    assert f"in.yaml:{line_of(CHAIN, DOMAIN) + 1}. Rename or remove one" in fault.cause


def test_a_missing_separator_is_named_as_such():
    faults = read(DOMAIN + edited("---\n", "", chain("voice"))).faults
    assert faults[0].cause.endswith("Put --- between objects")


def test_a_no_break_space_is_named_as_such():
    (fault,) = read(edited("cores: 4", "cores:\u00a04")).faults
    assert fault.cause.endswith("There is a no-break space here: type a plain one")


def test_a_repeated_key_does_not_hide_the_faults_after_it():
    text = edited("intervals: 2", "intervals: 2, intervals: 3", edited("scale: 1", "scale: -1"))
    assert [fault.name for fault in read(text).faults] == ["default", "video"]


def test_a_fault_in_a_chain_leaves_the_others_planned_and_one_in_a_site_does_not():
    assert list(read(DOMAIN + chain("voice", -1)).problem.chains) == ["video"]
    assert read(edited("cores: 64", "cores: -1")).problem is None


def test_a_long_value_makes_no_long_message():
    fault, *_ = read(edited("900Mbps", "9" * 100_000 + "x")).faults
    assert len(fault.cause) < 500


SCRAPS = st.sampled_from(
    [
        *"\"',:{}[]#&*!|>-?%\n\t é\x07",
        ": ",
        "null",
        "1e999",
        ".nan",
        "<<: ",
        "!!int ",
        "9" * 5000,
        "",
    ]
)
EDITS = st.lists(st.tuples(st.integers(0, len(DOMAIN)), st.integers(0, 12), SCRAPS), max_size=3)


@settings(derandomize=True, max_examples=200, deadline=None)
@given(EDITS)
def test_damaged_manifests_give_a_problem_or_a_fault(edits):
    text = DOMAIN
    for start, length, scrap in edits:
        text = text[:start] + scrap + text[start + length :]
    inputs = read(text)
    assert inputs.faults or inputs.problem.sites
