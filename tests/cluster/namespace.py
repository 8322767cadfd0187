"""One test's own namespace, and shorthand for the objects in it."""

import secrets
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from pathlib import Path

from sfcplan.controller.kube.resources import EVENTS, NAMESPACES, PODS
from tests.cluster.api import RefusedError
from tests.waiting import eventually


class Namespace:
    def __init__(self, cluster, name=None, labels=None):
        self.cluster = cluster
        self.name = name or f"test-{secrets.token_hex(4)}"
        self._api = cluster.api
        metadata = {"name": self.name, "labels": labels or {}}
        self._api.apply({"apiVersion": "v1", "kind": "Namespace", "metadata": metadata})

    def apply(self, *sources):
        """Apply objects, lists of objects, and files or folders of manifests."""
        for source in sources:
            if isinstance(source, Path):
                self.kubectl("apply", "-f", source)
            elif isinstance(source, dict):
                self._api.apply(source, self.name)
            else:
                with ThreadPoolExecutor(8) as pool:
                    list(pool.map(lambda body: self._api.apply(body, self.name), source))

    def kubectl(self, *words, **options):
        return self.cluster.kubectl("--namespace", self.name, *words, **options)

    def get(self, resource, name):
        """The object. If there is none, a LookupError, on which `eventually` tries again."""
        try:
            return self._api.call("GET", resource.path(self.name, name))
        except RefusedError as error:
            if error.status == 404:
                raise LookupError(f"no {resource.kind} {name}") from None
            raise

    def list(self, resource):
        return self._api.call("GET", resource.path(self.name))["items"]

    def names(self, resource):
        return {item["metadata"]["name"] for item in self.list(resource)}

    def status(self, resource, name):
        return self.get(resource, name).get("status", {})

    def condition(self, resource, name, kind="Ready"):
        """The condition as of the object's present generation, or else a LookupError."""
        found = self.get(resource, name)
        if found["status"]["observedGeneration"] != found["metadata"]["generation"]:
            raise LookupError(f"the status of {name} is of an older generation: {found['status']}")
        return {each["type"]: each for each in found["status"]["conditions"]}[kind]

    def events(self, reason):
        return [event for event in self.list(EVENTS) if event["reason"] == reason]

    def patch(self, resource, name, patch, subresource=""):
        path = resource.path(self.name, name, subresource)
        return self._api.call("PATCH", path, patch, "application/merge-patch+json")

    def delete(self, resource, name):
        self._api.call("DELETE", resource.path(self.name, name))

    def run_in(self, pod, script, stdin=None):
        """Run a shell script in a real Pod, and return its output. It must succeed."""
        words = ("exec", f"--stdin={stdin is not None}", pod, "--", "sh", "-ec", script)
        return self.kubectl(*words, stdin=stdin).stdout

    def remove_pods(self):
        self._api.call("DELETE", PODS.path(self.name), {"gracePeriodSeconds": 1})
        eventually(lambda: not self.list(PODS))

    def remove(self):
        """Start deleting the namespace itself."""
        with suppress(RefusedError):
            self._api.call("DELETE", NAMESPACES.path(None, self.name))
