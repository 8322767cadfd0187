"""The CRDs follow the models, and with them the API server refuses bad input itself."""

from copy import deepcopy
from functools import reduce

import pytest

from sfcplan.api import limits
from sfcplan.api.crds import render
from sfcplan.controller.kube.resources import CHAINS, POLICIES
from sfcplan.manifests.document import Document
from sfcplan.manifests.parsing import parse
from tests.cluster.api import RefusedError
from tests.cluster.base import ROOT
from tests.controller.manifests import chain, forecast, function, policy, site, topology

SITE = site("west", 0.03)
LINK = {"between": ["a", "b"], "lengthKm": 1}

BAD = [
    (SITE, "pricing.reservedPerCoreHour", -0.01, "greater than or equal to 0"),
    (SITE, "pricing.reservedPerCoreHour", None, "Required value"),
    (SITE, "pricing.committedCores", 8, "needs billing: Committed"),
    (SITE, "pricing.billing", "Spot", "Unsupported value"),
    (SITE, "cores", -1, "greater than or equal to 0"),
    (SITE, "cores", 1.5, "int"),
    (SITE, "corse", 4, "not declared"),
    (function(), "capacity", "900", "should match"),
    (function(), "capacity", 900, "string"),
    (function(), "capacity", "900MBps", "should match"),
    (function(), "capacity", "0Mbps", "from 1kbps"),
    (function(), "cores", 0, "greater than or equal to 1"),
    (function(), "coreStep", 0.0005, "three decimals"),
    (function(), "overheadCores", 0.1234, "three decimals"),
    (function(), "coreStep", 0.7, "cores must be a multiple of coreStep"),
    (function(), "minCores", 1.5, "minCores must be a multiple of coreStep"),
    (function(), "minCores", 1000, "not be above cores"),
    (function(), "resources", {"cpu": 1}, "counted in cores"),
    (function(), "resources", {"huge pages": 1}, "as in a Pod"),
    (function(), "resources", {"memory": "4GB"}, "should match"),
    (SITE, "resources", {"memory": -1}, "greater than or equal to 0"),
    (SITE, "pricing.machineCores", 997, "multiples of pricing.machineCores"),
    (forecast("day", [1, 2]), "means", [1], "one entry for each"),
    (forecast("day", [1, 2]), "means", [1, 2.5], "above its peak"),
    (topology(), "links", [{"between": ["a", "b"], "latency": "1ms"}], "lengthKm is needed"),
    (forecast(), "peaks", [1, -1], "greater than or equal to 0"),
    (forecast(), "peaks", None, "either peaks or prometheus"),
    (forecast(), "prometheus", {"query": "up"}, "either peaks or prometheus"),
    (chain("video"), "functions", [], "at least 1 items"),
    (chain("video"), "maxLatency", "12", "should match"),
    (
        chain("video"),
        "siteSelector",
        {"matchExpressions": [{"key": "a", "operator": "In"}]},
        "need",
    ),
    (topology(), "pricePerGbpsKmHour", None, "unless every link"),
    (topology(), "links", [LINK | {"between": ["a", "a"]}], "two different nodes"),
    (policy(), "cycle.period", "5h", "divide 168h"),
    (policy(), "cycle.period", "1.5s", "divide 168h"),
    (policy(), "cycle.period", "0s", "divide 168h"),
    (policy(), "cycle.intervals", 0, "greater than or equal to 1"),
    (policy(), "cycle.timeZone", "Europe/Atlantis", "IANA"),
    (policy(), "solver.timeLimit", "0s", "longer than zero"),
]
GOOD = [
    (SITE, "cores", 0),
    (function(), "capacity", "1.5 Gbit/s"),
    (function(), "template", {"spec": {"containers": [{"name": "nf", "image": "nf:1"}]}}),
    (topology(), "links", [LINK | {"capacity": "10Gbps", "latency": "1.5ms"}]),
    (policy(), "cycle.period", "80s"),
    (policy(), "cycle.period", "1h30m"),
    (policy(), "cycle.timeZone", "America/St_Johns"),
]


def changed(body, path, value):
    body = deepcopy(body)
    *parents, field = path.split(".")
    holder = reduce(dict.__getitem__, parents, body["spec"])
    holder[field] = value
    if value is None:
        del holder[field]
    return body


def test_the_committed_crds_are_what_make_crds_writes():
    committed = {file.name: file.read_text() for file in (ROOT / "crds").iterdir()}
    assert committed == render()


def test_the_server_refuses_what_the_file_reader_refuses(namespace, subtests):
    for body, path, value, complaint in BAD:
        bad = changed(body, path, value)
        with subtests.test(kind=body["kind"], field=path, value=repr(value)):
            assert isinstance(parse(Document(bad)), list)
            with pytest.raises(RefusedError, match=complaint):
                namespace.apply(bad)


def test_the_server_keeps_what_the_file_reader_accepts(namespace):
    for body, path, value in GOOD:
        good = changed(body, path, value)
        stored = namespace.cluster.api.apply(good, namespace.name)
        assert parse(Document(stored)).spec == parse(Document(good)).spec


def test_the_largest_objects_are_within_the_servers_budget_for_rules(namespace):
    peaks = [n + 0.5 for n in range(limits.PEAKS)]
    links = [
        {"between": [f"a{n}", f"b{n}"], "latency": "1ms", "pricePerGbpsHour": 1}
        for n in range(limits.LINKS)
    ]
    names = [f"{'a' * 253}/{n:063}" for n in range(limits.RESOURCES)]
    for largest in (
        changed(forecast("day", peaks), "means", peaks),
        changed(changed(topology(), "links", links), "pricePerGbpsKmHour", None),
        changed(function(), "resources", dict.fromkeys(names, 1)),
    ):
        stored = namespace.cluster.api.apply(largest, namespace.name)
        assert parse(Document(stored)).spec == parse(Document(largest)).spec


def test_the_server_compares_means_at_the_edges_of_its_rules_loops(namespace):
    peaks = [1] * limits.PEAKS
    for index in (0, 21, 22, 483, 484, limits.PEAKS - 1):
        means = [1 + (n == index) for n in range(limits.PEAKS)]
        with pytest.raises(RefusedError, match="above its peak"):
            namespace.apply(changed(forecast("day", peaks), "means", means))


def test_the_server_fills_in_the_defaults(namespace):
    bare = {key: value for key, value in policy().items() if key != "spec"}
    namespace.apply(bare, chain("video"))

    spec = namespace.get(POLICIES, "default")["spec"]
    assert spec["cycle"] == {"period": "24h", "intervals": 8, "timeZone": "UTC"}
    assert (spec["solver"]["algorithm"], spec["mode"]) == ("Search", "Plan")
    assert namespace.status(CHAINS, "video") == {"observedGeneration": -1}


def test_kubectl_explains_a_field(cluster):
    explained = cluster.kubectl("explain", "ci.spec.pricing.reservedPerCoreHour").stdout
    assert "reserved ahead" in explained
