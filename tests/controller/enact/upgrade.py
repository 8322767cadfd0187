"""What an upgrade must leave alone, and how to store and restore a namespace to try one."""

import json

from sfcplan.controller.kube.resources import CHAINS, INPUTS, PODS, POLICIES, REVISIONS
from tests.cluster.api import resource_of
from tests.controller.enact.observing import is_enacted
from tests.controller.enact.recording import PodFacts
from tests.controller.observing import planned
from tests.waiting import eventually

_SET_BY_THE_SERVER = ("uid", "resourceVersion", "generation", "creationTimestamp", "managedFields")


def stored_objects(namespace):
    """The policy comes first, and the Pods last."""
    objects = []
    for resource in (*INPUTS, REVISIONS, PODS):
        for each in namespace.list(resource):
            each["metadata"].pop("managedFields", None)
            objects.append({"apiVersion": resource.api_version, "kind": resource.kind} | each)
    return objects


def restore(namespace, objects):
    """The policy gets a new UID and namespace, so all that names the old ones is rewritten."""
    old = objects[0]["metadata"]
    text = json.dumps(objects).replace(old["namespace"], namespace.name)
    uid = create_again(namespace, json.loads(text)[0])["metadata"]["uid"]
    objects = json.loads(text.replace(old["uid"], uid))
    for each in objects[1:]:
        create_again(namespace, each)
    eventually(lambda: all(PodFacts.of(pod).ready for pod in namespace.list(PODS)))
    for each in objects:
        if status := each.get("status"):
            name = each["metadata"]["name"]
            if "observedGeneration" in status:
                status["observedGeneration"] = 1  # generations start again
            namespace.patch(resource_of(each), name, {"status": status}, "status")


def create_again(namespace, stored):
    metadata = {k: v for k, v in stored["metadata"].items() if k not in _SET_BY_THE_SERVER}
    body = {key: value for key, value in stored.items() if key != "status"}
    if stored["kind"] == PODS.kind:  # the scheduler binds it again
        body["spec"] = {key: value for key, value in body["spec"].items() if key != "nodeName"}
    path = resource_of(stored).path(namespace.name) + "?fieldValidation=Strict"
    return namespace.cluster.api.call("POST", path, body | {"metadata": metadata})


def what_must_stay(namespace):
    status = namespace.status(POLICIES, "default")
    keys = ("activeRevision", "pendingRevision", "inputDigest", "enactment")
    return {
        **{key: status.get(key) for key in keys},
        "revisions": {each["metadata"]["uid"] for each in namespace.list(REVISIONS)},
        "pods": {pod["metadata"]["name"]: PodFacts.of(pod) for pod in namespace.list(PODS)},
        "steering": {c["metadata"]["name"]: _as_released(c) for c in namespace.list(CHAINS)},
    }


def _as_released(chain):
    """Its flows, without the fields that have been added since."""

    def strip(fields):
        return {k: v for k, v in fields.items() if k not in ("id", "version", "addresses")}

    return json.loads(json.dumps(chain["status"]["flows"]), object_hook=strip)


def assert_takes_over(namespace, start_operator):
    """Start today's operator on what a release has enacted, and see that it changes nothing."""
    before = what_must_stay(namespace)
    operator = start_operator()

    # The statuses already say that all is well, so they prove nothing until a change is answered.
    eventually(lambda: operator.metric("sfcplan_pods", state="ready") == len(before["pods"]))
    namespace.patch(POLICIES, "default", {"spec": {"revisionHistoryLimit": 11}})
    planned(namespace)
    eventually(lambda: is_enacted(namespace))

    for series in ("solves_total", "solving", "late_instances", "pod_calls_total"):
        assert operator.metric(f"sfcplan_{series}") == 0, series
    assert what_must_stay(namespace) == before
    for status in (chain["status"] for chain in namespace.list(CHAINS)):
        assert all(flow["version"] for flow in status["flows"])
        assert "draining" not in status
