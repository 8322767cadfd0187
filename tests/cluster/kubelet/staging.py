"""What a test can do to the stand-in's Nodes and Pods. Each call returns once it is stored."""

from contextlib import contextmanager
from functools import cached_property

from sfcplan.controller.kube.client import MERGE_PATCH, STRATEGIC_PATCH
from sfcplan.controller.kube.resources import PODS
from tests.cluster.api import NODES, Api, RefusedError
from tests.cluster.kubelet import nodes, statuses
from tests.cluster.kubelet.agent import Agent
from tests.waiting import eventually


class Kubelet(Agent):
    """The kubelets of all the stand-in's Nodes. Pods and Nodes are given by name."""

    def add_node(self, name, labels, cores=None, *, devices=None):
        """Returns the Node's whole name. Pods that select it get no Node made for them.

        The label `test` becomes a taint too, which keeps the Pods of other tests away.
        """
        name = nodes.PREFIX + "-".join(filter(None, [self._namespace, name]))
        self._labels[name] = labels
        node = nodes.manifest(name, labels, cores or self.node_cores, devices or {}, self._time)
        self._api.call("POST", NODES.path(None), node)
        own = {"key": "test", "value": labels.get("test"), "effect": "NoSchedule"}
        self._set_taints(name, [own] if own["value"] else [])
        return name

    def node_of(self, pod):
        return eventually(lambda: self._find(pod)["spec"]["nodeName"])

    def lose(self, node):
        """The Node stops answering, and the node lifecycle controller's grace period runs out.

        That controller would hold every test's Nodes to the same few seconds, so its writes are
        made here.
        """
        self._silence(node)
        self._patch_node_status(node, nodes.unknown(self._time))
        self._set_taints(node, self._own_taints(node) + nodes.unreachable_taints(self._time))
        self._rewrite_all(node, lambda pod: statuses.out_of_touch(pod, self._time))

    def evict_from(self, node):
        """The Pods' tolerations of a lost Node run out, which takes five minutes by default."""
        for pod in self._pods_on(node):
            self._rewrite(pod, lambda _: statuses.untolerated(self._time))
            self._api.call(
                "DELETE", PODS.path(pod["metadata"]["namespace"], pod["metadata"]["name"])
            )

    def restore(self, node):
        """Its Pods have run all along. Those that were deleted meanwhile now stop."""
        self._patch_node_status(node, nodes.ready(self._time))
        self._set_taints(node, self._own_taints(node))
        self._resume(node)

    @contextmanager
    def restarting(self, node):
        """A kubelet that starts again calls its Pods not Ready until it has probed them."""
        self._silence(node)
        self._rewrite_all(node, lambda pod: statuses.probed(pod, False, self._time))
        yield
        self._resume(node)

    def crash(self, pod, container=None):
        """A container exits, the first unless named. It restarts as `start_answer` allows."""

        def exit_once_running(found):
            assert statuses.is_running(found)
            name = container or found["spec"]["containers"][0]["name"]
            return statuses.crashed(found, name, self._time)

        self._rewrite(eventually(lambda: self._find(pod)), exit_once_running)

    def probe(self, pod, *, passes):
        """The Pod's readiness probe fails from now on, or passes again."""
        found = eventually(lambda: self._find(pod))
        self._rewrite(found, lambda latest: statuses.probed(latest, passes, self._time))

    @cached_property
    def _api(self):
        return Api(self._kubeconfig)

    def _find(self, name):
        return {pod["metadata"]["name"]: pod for pod in list(self._pods.values())}[name]

    def _silence(self, node):
        self._silent.add(node)
        eventually(lambda: not self._writing[node])

    def _resume(self, node):
        self._rewrite_all(node, lambda pod: statuses.probed(pod, True, self._time))
        self._silent.discard(node)
        self._loop.call_soon_threadsafe(self._review)

    def _pods_on(self, node):
        path = f"{PODS.path(self._namespace)}?fieldSelector=spec.nodeName={node}"
        return self._api.call("GET", path)["items"]

    def _rewrite_all(self, node, change):
        for pod in filter(statuses.containers, self._pods_on(node)):
            self._rewrite(pod, change)

    def _rewrite(self, pod, change):
        path = PODS.path(pod["metadata"]["namespace"], pod["metadata"]["name"], "status")

        def written():
            try:
                latest = self._api.call("GET", path)
                unchanged = {"resourceVersion": latest["metadata"]["resourceVersion"]}
                patch = {"metadata": unchanged, "status": change(latest)}
                return self._api.call("PATCH", path, patch, STRATEGIC_PATCH)
            except RefusedError as error:
                if error.status not in (404, 409):
                    raise
                return error.status == 404

        eventually(written)

    def _patch_node_status(self, node, status):
        path = NODES.path(None, node, "status")
        self._api.call("PATCH", path, {"status": status}, STRATEGIC_PATCH)

    def _own_taints(self, node):
        taints = self._api.call("GET", NODES.path(None, node))["spec"].get("taints", [])
        return [each for each in taints if each["key"] != nodes.UNREACHABLE]

    def _set_taints(self, node, taints):
        self._api.call("PATCH", NODES.path(None, node), {"spec": {"taints": taints}}, MERGE_PATCH)
