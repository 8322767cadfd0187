"""A rollout of containers that really crash, through the whole operator and on the real clock."""

from contextlib import closing

from sfcplan.controller.kube.resources import CHAINS, FUNCTIONS, PODS, POLICIES
from tests.controller.enact.audit import Audit
from tests.controller.enact.observing import is_enacted
from tests.controller.enact.recording import stops_of
from tests.controller.manifests import chain, forecast, function, policy, site, topology
from tests.nodes.pods import template
from tests.waiting import eventually

PROBE = {"readinessProbe": {"tcpSocket": {"port": 80}, "periodSeconds": 2, "timeoutSeconds": 5}}
GOOD = template("exec httpd -f", **PROBE)
CRASHING = template("httpd; sleep 10; exit 1", **PROBE)


def test_a_template_that_crashes_after_its_probe_halts_the_rollout(namespace, start_operator):
    def steered():
        return {stop["pod"] for stop in stops_of(namespace.get(CHAINS, "video"))}

    def restarts():
        statuses = (each["status"].get("containerStatuses", [{}])[0] for each in new_pods())
        return [each.get("restartCount", 0) for each in statuses]

    def new_pods():
        return [pod for pod in namespace.list(PODS) if pod["metadata"]["name"] not in good]

    def stuck_for():
        stuck = namespace.status(POLICIES, "default")["enactment"]["stuck"]
        return {each["reason"] for each in stuck}

    with closing(Audit(namespace)) as audit:
        namespace.apply(
            policy(mode="Enact", transition={"settleTime": "0s", "drainTime": "1s"}),
            topology(),
            site("west", 0.03),
            function(template=GOOD, capacity="100Mbps", cores=1),
            forecast(peaks=[400]),
            chain("video"),
        )
        start_operator()
        eventually(lambda: is_enacted(namespace) and len(steered()) == 4)
        good = steered()

        namespace.patch(FUNCTIONS, "firewall", {"spec": {"template": CRASHING}})
        eventually(lambda: "RolloutHalted" in stuck_for() and min(restarts()) and steered() == good)
        halted = len(audit.timeline())
        # The new Pods pass their probes again and crash again, and get no traffic.
        eventually(lambda: min(restarts()) >= 2)

        later = audit.timeline()[halted:]
        assert any(e.kind == "Pod" and e.name not in good and e.facts.ready for e in later)
        assert all({s["pod"] for s in e.facts} == good for e in later if e.kind == CHAINS.kind)
        assert len(audit.pods()) == 6
        assert not is_enacted(namespace)

        namespace.patch(FUNCTIONS, "firewall", {"spec": {"template": GOOD}})
        eventually(lambda: is_enacted(namespace) and namespace.names(PODS) == good)
