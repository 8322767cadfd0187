"""Templates and Pods that run the function image."""

from sfcplan.controller.kube.resources import PODS
from tests.cluster.node import FUNCTION_IMAGE
from tests.waiting import eventually

NET_ADMIN = {"capabilities": {"add": ["NET_ADMIN"]}}
"""A securityContext in which a container can set up its own links, routes and rules."""


def template(script=None, **fields):
    """A function's template. Without a shell script it idles. `fields` are the container's."""
    container = {"name": "nf", "image": FUNCTION_IMAGE, **fields}
    if script:
        container["command"] = ["sh", "-ec", script]
    return {"spec": {"terminationGracePeriodSeconds": 2, "containers": [container]}}


def start_pod(namespace, name, node, script=None, **fields):
    """Run a Pod that is not the operator's, and return its address."""
    spec = (
        template(script, **fields)["spec"] | node.target | {"automountServiceAccountToken": False}
    )
    pod = {"apiVersion": "v1", "kind": "Pod", "metadata": {"name": name}, "spec": spec}
    eventually(lambda: namespace.kubectl("get", "serviceaccount", "default"))
    namespace.apply(pod)
    eventually(lambda: namespace.status(PODS, name)["containerStatuses"][0]["ready"])
    return namespace.status(PODS, name)["podIP"]
