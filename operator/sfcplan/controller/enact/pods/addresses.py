"""A Pod's addresses: its own, and those that Multus has given it on other networks."""

import ipaddress
import json

from sfcplan.controller.kube.resources import Object

NETWORK_STATUS = "k8s.v1.cni.cncf.io/network-status"
_MOST_ADDRESSES = 8  # each stands in the status of every chain that uses the Pod


def own_addresses(status: Object) -> tuple[str, ...]:
    addresses = [status.get("podIP"), *(each["ip"] for each in status.get("podIPs") or ())]
    return tuple(dict.fromkeys(filter(None, addresses)))


def attached_networks(metadata: Object) -> dict[str, tuple[str, ...]]:
    """Anyone who may edit the Pod can write the annotation, so only addresses are taken from it."""
    networks: dict[str, list[str]] = {}
    try:
        for each in json.loads(metadata.get("annotations", {}).get(NETWORK_STATUS, "[]")):
            addresses = (str(ipaddress.ip_interface(text).ip) for text in each.get("ips") or ())
            networks.setdefault(str(each["name"]), []).extend(addresses)
    except (AttributeError, LookupError, RecursionError, TypeError, ValueError):
        return {}
    return {name: tuple(addresses[:_MOST_ADDRESSES]) for name, addresses in networks.items()}
