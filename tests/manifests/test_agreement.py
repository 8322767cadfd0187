"""The command line and `kubectl apply` on a real API server accept the same objects, and read the
same values from them."""

import pytest

from sfcplan.controller.kube.resources import INPUTS
from sfcplan.manifests.document import Document
from sfcplan.manifests.files import read_documents
from sfcplan.manifests.parsing import parse
from tests.manifests.sample import manifest

# Tried in every field below.
SCALARS = """
    0 1 -1 4.0 4.5 1e-05 1e3 1E+3 010 09 0x10 0o17 0b11 1_000 +5 .5 5. 1e999 .inf .nan 1:30
    2026-01-01 "4" '' null ~ y No OFF true yEs !!str@1 !!float@1 [] {} a Ab é 9223372036854775808
"""
ANY_RATE = """
    900Mbps 900@Mbit/s 0.9Gb/s 900Kbps 900MBps 900M 900mbps 900@@Mbps 1e3Mbps .5Gbps -1Mbps 0Mbps
    999bps 1000bps 1000Tbps 1000.1Tbps "1Gbps\\n"
"""
ANY_DURATION = """
    24h 168h 80s 1h30m 1.5h 12@h 5h 0s 500ms 1.5s 1000ms 60m24h 7d 1H -1h 1µs 20000h 20001h
    999999h999999h999999h 1h1m1s1ms
"""
ANY_ZONE = "UTC utc Europe/Rome europe/rome Local localtime '+01:00' CET Etc/GMT-6 Europe ../UTC"
ANY_STEP = "0 0.001 0.0005 0.0004 0.1 0.3 0.7 0.07 1.001 0.30000000000000004 3 21 42 -1 1e30 '1'"
ANY_QUANTITY = """
    0 2 2.0 0.5 -1 1e3 '1e3' '0.5' 500m 4Gi 1.5Gi 4G 4GB 4gi 4K 4k 4@Gi -1Gi '' null true [] {}
    999999999999999999 1000000000000000000 "4Gi\\n"
"""
ANY_RESOURCE = f"""
    memory cpu hugepages-1Gi intel.com/sriov a.com/cpu Intel.com/a a/b/c /a a/ -a a@b '' é
    {"a" * 63} {"a" * 64} {"a" * 253}/a {"a" * 254}/a
"""
SITE = "{node: a, cores: 1, pricing: {reservedPerCoreHour: 1}}"
LINK = "{between: [a, b], lengthKm: 1}"
CHAIN = "ingress: a, egress: b, functions: [f], forecast: {name: t}"

# A kind, its spec with a blank, and what to fill the blank with. "@" stands for a space.
FIELDS = [
    ("NetworkFunction", "{capacity: 1Gbps, cores: %}", SCALARS + "1024 1025"),
    ("NetworkFunction", "{capacity: 1Gbps, cores: 1, deploymentCost: %}", SCALARS + "1e12 2e12"),
    ("NetworkFunction", "{capacity: %, cores: 1}", ANY_RATE + "900"),
    ("NetworkFunction", "{capacity: 1Gbps, cores: 1, template: %}", "{} {any:@{y:@1}} [] a"),
    ("NetworkFunction", "{capacity: 1Gbps, cores: 1, %}", "cors:@1 Cores:@1"),
    ("NetworkFunction", "{capacity: 1Gbps, cores: 21, coreStep: %}", ANY_STEP),
    ("NetworkFunction", "{capacity: 1Gbps, cores: 21, coreStep: 0.1, minCores: %}", ANY_STEP),
    ("NetworkFunction", "{capacity: 1Gbps, cores: 21, coreStep: 0.07, minCores: %}", "0.21 0.57"),
    ("NetworkFunction", "{capacity: 1Gbps, cores: 3, coreStep: 0.3, maxCores: %}", "0 2.7 3 3.3 4"),
    ("NetworkFunction", "{capacity: 1Gbps, cores: 1, overheadCores: %}", ANY_STEP),
    ("NetworkFunction", "{capacity: 1Gbps, cores: 1, resources: {memory: %}}", ANY_QUANTITY),
    (
        "NetworkFunction",
        "{capacity: 1Gbps, cores: 1, %}",
        """latency:@50us latency:@50 movable:@no fees:@{perGB:@1} fees:@{perGb:@1} fees:@null
        fees:@{perCoreHour:@-1} siteSelector:@{} resources:@{} resources:@[]""",
    ),
    ("CloudInfrastructure", SITE.replace("node:", "resources: {%: 1}, node:"), ANY_RESOURCE),
    (
        "CloudInfrastructure",
        "{node: a, cores: 48, pricing: {billing: Committed, reservedPerCoreHour: 1, %}}",
        """machineCores:@0 machineCores:@16 machineCores:@32 machineCores:@0.5
        machineCores:@16,@committedCores:@32 machineCores:@16,@committedCores:@8
        sameProviderEgressPerGB:@0 sameProviderEgressPerGB:@-1""",
    ),
    ("CloudInfrastructure", SITE.replace("node: a", "node: %"), SCALARS),
    ("CloudInfrastructure", SITE.replace("node:", "cordoned: %, node:"), "y off 1 'true' null"),
    (
        "CloudInfrastructure",
        SITE.replace("reservedPerCoreHour: 1", "%"),
        """reservedPerCoreHour:@null reservedPerCoreHour:@1,@committedCores:@1
        reservedPerCoreHour:@1,@committedCores:@1,@billing:@Committed
        reservedPerCoreHour:@1,@billing:@committed""",
    ),
    (
        "CloudInfrastructure",
        SITE.replace("node:", "target: {%}, node:"),
        """nodeSelector:@{a:@1} nodeSelector:@{no:@a,@010:@b} nodeSelector:@{a:@null}
        tolerations:@[{operator:@Exists}] tolerations:@[null] kubeconfigSecretRef:@{key:@a}""",
    ),
    ("PlacementPolicy", "%", "{} null [] {cycle:@null} {mode:@enact} {solver:@{seed:@2147483648}}"),
    ("PlacementPolicy", "{cycle: {period: %}}", ANY_DURATION),
    ("PlacementPolicy", "{solver: {timeLimit: %}}", ANY_DURATION),
    (
        "PlacementPolicy",
        "{burst: {%}}",
        """@ targetUtilization:@0 targetUtilization:@0.8 targetUtilization:@100 window:@0s
        targetUtilization:@101 window:@168@h window:@168h1s pollInterval:@0s""",
    ),
    ("PlacementPolicy", "{cycle: {timeZone: %}}", ANY_ZONE),
    ("PlacementPolicy", "{cycle: {intervals: %}}", "0 336 337"),
    ("TrafficForecast", "{unit: %, peaks: [1]}", "bps Mbit/s MBps M 1Mbps"),
    ("TrafficForecast", "{unit: bps, peaks: %}", "[] [0] [-1] [null] ['1'] [1e18] [1e19] 1 null"),
    (
        "TrafficForecast",
        "{unit: bps, peaks: [1, 2.5], means: %}",
        "[1,@2.5] [0.5,@2] [0,@0] [1.1,@2] [1,@3] [1] [1,@1,@1] [] [-1,@1] null",
    ),
    ("TrafficForecast", "{unit: bps, prometheus: {query: up}, means: %}", "[1] null"),
    ("TrafficForecast", "{unit: bps, peaks: [1], period: %}", "24h 5h 0s"),
    ("TrafficForecast", "{unit: bps, prometheus: {query: up, refresh: %}}", ANY_DURATION),
    ("TrafficForecast", "{unit: bps, prometheus: {query: up, percentile: %}}", "0 0.5 100 101"),
    ("TrafficForecast", "{unit: bps, prometheus: {query: up%}", "},@peaks:@[1] ,@url:@a} }"),
    (
        "NetworkTopology",
        "{pricePerGbpsKmHour: 1, links: [{between: %, lengthKm: 1}]}",
        "[a,@b] [a] [a,@a] [a,@b,@c] [a,@no] [a,@'']",
    ),
    (
        "NetworkTopology",
        f"{{links: [{LINK}], %}}",
        """nodes:@[] pricePerGbpsKmHour:@0 pricePerGbpsKmHour:@1,@nodes:@[{name:@a},@{name:@a}]
        pricePerGbpsKmHour:@1,@nodes:@[{name:@a,@latitude:@91}]""",
    ),
    ("ServiceFunctionChain", f"{{{CHAIN.replace('[f]', '%')}}}", "[] [F] [f,@f] f [f.g] [f_g]"),
    (
        "NetworkTopology",
        "{pricePerGbpsKmHour: 1, links: [{between: [a, b], %}]}",
        """lengthKm:@0 lengthKm:@null latency:@0s pricePerGbpsHour:@0
        latency:@0s,@pricePerGbpsHour:@0""",
    ),
    (
        "ServiceFunctionChain",
        f"{{{CHAIN}, %}}",
        """tenant:@acme tenant:@'' tenant:@1 standby:@yes standby:@1 returnForecast:@{name:@b}
        returnForecast:@{} returnForecast:@{name:@b,@scale:@-1} returnForecast:@b""",
    ),
    ("ServiceFunctionChain", f"{{{CHAIN}, priority: %}}", "-2147483648 2147483647 2147483648"),
    (
        "ServiceFunctionChain",
        f"{{{CHAIN}, siteSelector: {{matchExpressions: [{{key: a, operator: %}}]}}}}",
        "In In,@values:@[b] In,@values:@[] Exists Exists,@values:@[b] Is",
    ),
]
METADATA = """
    labels:@{a:@b} labels:@{a:@1} labels:@{a:@no} labels:@{a:@'b@c'} labels:@{a:@''} lables:@{a:@b}
    labels:@{a:@null} labels:@{a/b/c:@d} labels:@{Example.com/a:@b} labels:@{example.com/A:@b}
    labels:@[a] annotations:@{a:@'b@c'} annotations:@{a:@1} annotations:@{'a@b':@c} labels:@null
"""
NAMES = f"a.b no 'no' 1e3 '1e3' Ab a_b -a a..b {'a' * 253} {'a' * 254}"


def texts():
    """Objects with distinct names, each of them valid or not for one reason."""
    for number, (kind, spec, values) in enumerate(FIELDS):
        for index, value in enumerate(values.split()):
            yield manifest(kind, f"f{number}-{index}", spec.replace("%", value.replace("@", " ")))
    for index, field in enumerate(METADATA.split()):
        yield manifest("PlacementPolicy", f"m{index}\n  {field.replace('@', ' ')}", "{}")
    for name in NAMES.split():
        yield manifest("CloudInfrastructure", name, SITE)


def as_we_read(path):
    found = read_documents([path])
    parsed = None if found.faults else parse(found.documents[0])
    return None if isinstance(parsed, list) else parsed


@pytest.fixture
def verdicts(namespace, tmp_path):
    """Per object: its text, our reading of it, and the server's. None is a refusal."""
    ours = {}
    for number, text in enumerate(texts()):
        (path := tmp_path / f"{number}.yaml").write_text(text)
        ours[text] = (read_documents([path]).documents, as_we_read(path))
    namespace.kubectl("apply", "-f", tmp_path, check=False)
    served = [each for resource in INPUTS for each in namespace.list(resource)]
    theirs = {(each["kind"], each["metadata"]["name"]): parse(Document(each)) for each in served}
    return [
        (text, reading, theirs.get((documents[0].kind, documents[0].name)))
        for text, (documents, reading) in ours.items()
    ]


def test_both_accept_the_same_objects_and_read_the_same_values(verdicts):
    def meaning(resource):
        if resource is None or isinstance(resource, list):
            return resource
        return resource.spec, resource.metadata.labels

    disagreements = [
        f"{text.partition('name: ')[2]!r}: we read {meaning(ours)}, the server {meaning(theirs)}"
        for text, ours, theirs in verdicts
        if meaning(ours) != meaning(theirs)
    ]
    assert not disagreements, "\n".join(disagreements)
    accepted = sum(ours is not None for _, ours, _ in verdicts)
    assert len(verdicts) / 4 < accepted < len(verdicts) * 3 / 4
