"""What a user would look at: conditions, revisions and the exported plan."""

import json
import subprocess

from typer.testing import CliRunner

from sfcplan.cli.app import app
from sfcplan.controller.kube.resources import POLICIES
from tests.cluster.operator import SFCPLAN
from tests.waiting import eventually

# As the planning loop asks for it. kopf's lists have no selector.
LIST_OF_CHAINS = r"/servicefunctionchains\?limit=\d+&labelSelector"


def wait_for(namespace, resource, name, reason):
    """The Ready condition, once it has this reason."""

    def condition():
        found = namespace.condition(resource, name)
        assert found["reason"] == reason, found
        return found

    return eventually(condition)


def policy_status(namespace):
    return namespace.status(POLICIES, "default")


def planned(namespace, *, after=None, reason="Planned"):
    """The policy's status, once it has settled on other input than that of the status `after`."""

    def settled():
        found = namespace.get(POLICIES, "default")
        status = found["status"]
        assert status["observedGeneration"] == found["metadata"]["generation"]
        assert [each["reason"] for each in status["conditions"] if each["type"] == "Ready"] == [
            reason
        ]
        assert status["inputDigest"] != (after or {}).get("inputDigest")
        return status

    return eventually(settled)


def run_sfcplan(cluster, *words):
    return subprocess.run([SFCPLAN, *words], env=cluster.env, capture_output=True, text=True)


def export(namespace, *revision):
    words = ["export", "-n", namespace.name, *revision]
    done = CliRunner().invoke(app, words, env=namespace.cluster.env, catch_exceptions=False)
    assert done.exit_code == 0, done.stderr
    return json.loads(done.stdout)
