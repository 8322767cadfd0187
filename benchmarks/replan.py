"""How long the operator takes to replan one edited chain, on a real API server.

    python -m benchmarks.replan [FAMILY | PATH]

PATH is a YAML file of manifests, which may be gzipped. The default is the family `continent`.
"""

import argparse
import gzip
import time
from pathlib import Path

import yaml

from benchmarks.operator import DEADLINE_SECONDS, at_rest, compile_solver, running_operator, show
from benchmarks.scenarios import FAMILIES
from sfcplan.controller.kube.resources import CHAINS, POLICIES
from tests.cluster import rights
from tests.cluster.backends import temporary_cluster
from tests.cluster.namespace import Namespace
from tests.waiting import eventually

EDITS = 3
GROWTH = 1.2


def manifests_of(source):
    if source in FAMILIES:
        return FAMILIES[source].manifests()
    data = Path(source).read_bytes()
    text = gzip.decompress(data) if source.endswith(".gz") else data
    return list(filter(None, yaml.load_all(text, yaml.CSafeLoader)))


def planned_input(namespace):
    """The digest of the input that the policy is Ready for."""
    (status,) = (policy["status"] for policy in namespace.list(POLICIES))
    ready = next((each for each in status.get("conditions", ()) if each["type"] == "Ready"), {})
    return status["inputDigest"] if ready.get("status") == "True" else None


def edit(namespace, operator, chain):
    eventually(lambda: planned_input(namespace) and at_rest(operator), DEADLINE_SECONDS)
    before, solving = planned_input(namespace), operator.metric("sfcplan_solver_seconds_total")
    name, scale = chain["metadata"]["name"], chain["spec"]["forecast"].get("scale", 1)

    started = time.monotonic()
    namespace.patch(CHAINS, name, {"spec": {"forecast": {"scale": scale * GROWTH}}})
    eventually(lambda: planned_input(namespace) not in (None, before), DEADLINE_SECONDS)
    seconds = time.monotonic() - started

    solving = operator.metric("sfcplan_solver_seconds_total") - solving
    shares = f"{solving:.1f} s in the solver, {seconds - solving:.1f} s around it"
    show(f"Ready after an edit of {name}", f"{seconds:.1f} s: {shares}")


def main():
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("source", nargs="?", default="continent", metavar="FAMILY | PATH")
    manifests = manifests_of(parser.parse_args().source)
    chains = [each for each in manifests if each["kind"] == CHAINS.kind]
    compile_solver()
    with temporary_cluster() as cluster:
        rights.grant(cluster)
        namespace = Namespace(cluster)
        namespace.apply(manifests)
        with running_operator(cluster, "--resync=24h") as operator:
            for chain in chains[:EDITS]:
                edit(namespace, operator, chain)


if __name__ == "__main__":
    main()
