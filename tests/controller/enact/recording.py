"""Every event of the Pods or the chains in a namespace, as a watch delivers it."""

import json
import threading
import time
from contextlib import suppress
from dataclasses import dataclass

import urllib3
from kubernetes.utils.quantity import parse_quantity

from sfcplan.controller.kube.resources import PODS
from tests.waiting import eventually


@dataclass(frozen=True)
class Event:
    """One change of a Pod or a chain, or of the cores that instances need."""

    version: int
    arrived: float
    kind: str
    change: str
    name: str
    facts: object
    pods: frozenset = frozenset()
    """Those that a chain names, as serving or as draining."""


@dataclass(frozen=True)
class PodFacts:
    """What tests look at in a Pod. Sizes are in cores."""

    uid: str
    instance: str
    site: str
    ready: bool
    address: str | None
    requested: float
    allocated: float
    ended: bool
    terminating: bool = False
    node: str | None = None
    evicted: bool = False

    @classmethod
    def of(cls, pod):
        metadata, status = pod["metadata"], pod["status"]
        requested = _cpu(pod["spec"]["containers"][0])
        conditions = {each["type"]: each["status"] for each in status.get("conditions", [])}
        allocated = _cpu(status.get("containerStatuses", [{}])[0]) or requested
        refused = any(each.get("reason") == "Infeasible" for each in status.get("conditions", []))
        return cls(
            uid=metadata["uid"],
            instance=metadata["labels"]["sfcplan.dev/instance"],
            site=metadata["labels"]["sfcplan.dev/site"],
            ready=conditions.get("Ready") == "True" and "deletionTimestamp" not in metadata,
            address=status.get("podIP"),
            requested=allocated if refused else requested,  # as the scheduler counts it
            allocated=allocated,
            ended=status["phase"] in ("Failed", "Succeeded"),
            terminating="deletionTimestamp" in metadata,
            node=pod["spec"].get("nodeName"),
            evicted="DisruptionTarget" in conditions,
        )


def _cpu(container):
    return float(parse_quantity(container.get("resources", {}).get("requests", {}).get("cpu", 0)))


def stops_of(chain):
    flows = chain.get("status", {}).get("flows", [])
    return [stop for flow in flows for stop in flow["instances"]]


def named_pods(chain):
    status = chain.get("status", {})
    flows = status.get("flows", []) + status.get("draining", [])
    return frozenset(stop["pod"] for flow in flows for stop in flow["instances"] if "pod" in stop)


class Recorder:
    """Follows one kind in one namespace, from before its first object."""

    def __init__(self, namespace, resource, read=None):
        """`read` gives the facts that are kept of each version of an object."""
        self._read = read or (PodFacts.of if resource == PODS else stops_of)
        self._api, self._resource = namespace.cluster.api, resource
        selector = "sfcplan.dev/instance" if resource == PODS else ""
        self._path = f"{resource.path(namespace.name)}?labelSelector={selector}"
        self._version = self._api.call("GET", self._path)["metadata"]["resourceVersion"]
        self.events, self.stopped = [], False
        threading.Thread(target=self._follow, daemon=True).start()

    def catch_up(self):
        def seen_all():
            listed = self._api.call("GET", self._path)["items"]
            last = {event.name: event for event in list(self.events)}
            seen = {name: e.version for name, e in last.items() if e.change != "DELETED"}
            metadata = [each["metadata"] for each in listed]
            return all(
                last[m["name"]].version >= int(m["resourceVersion"]) for m in metadata
            ) and seen.keys() <= {m["name"] for m in metadata}

        eventually(seen_all)

    def _follow(self):
        while not self.stopped:
            query = f"&watch=1&timeoutSeconds=10&resourceVersion={self._version}"
            with suppress(urllib3.exceptions.HTTPError):
                for line in self._api.stream(self._path + query):
                    self._record(json.loads(line))
            time.sleep(0.05)

    def _record(self, event):
        body = event["object"]
        self._version = body["metadata"]["resourceVersion"]
        facts = self._read(body)
        kind, name = self._resource.kind, body["metadata"]["name"]
        when = int(self._version), time.time()
        self.events.append(Event(*when, kind, event["type"], name, facts, named_pods(body)))
