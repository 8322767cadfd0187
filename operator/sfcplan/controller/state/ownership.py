"""Who owns a namespace's Pods and revisions: each of its policies, with the oldest in control.

The garbage collector spares an object while any owner is left. So when a policy is renamed, the
new one already holds everything by the time that the old one is pruned.
"""

from collections.abc import Iterable

from sfcplan.controller.kube.client import Client
from sfcplan.controller.kube.resources import POLICIES, Object


def by_age(policies: Iterable[Object]) -> list[Object]:
    """The first one rules, so that a stray policy disturbs nothing."""
    return sorted(
        policies, key=lambda each: (each["metadata"]["creationTimestamp"], each["metadata"]["name"])
    )


def is_deleting(policy: Object) -> bool:
    return "deletionTimestamp" in policy["metadata"]


def lasting(policies: Iterable[Object]) -> list[Object]:
    """Those that are not being deleted, by age."""
    return by_age(each for each in policies if not is_deleting(each))


def reference_to(name: str, uid: str, *, controller: bool = True) -> Object:
    kind = {"apiVersion": POLICIES.api_version, "kind": POLICIES.kind}
    return {**kind, "name": name, "uid": uid, "controller": controller}


def owner_references(policies: Iterable[Object]) -> list[Object]:
    owners = (each["metadata"] for each in lasting(policies))
    return [
        reference_to(owner["name"], owner["uid"], controller=rank == 0)
        for rank, owner in enumerate(owners)
    ]


async def live_owner_references(client: Client, namespace: str) -> list[Object]:
    """Ask before each adoption: an object that is given back to a deleted owner is deleted too."""
    return owner_references((await client.list(POLICIES, namespace)).items)


def is_policy(reference: Object) -> bool:
    group = reference["apiVersion"].partition("/")[0]
    return reference["kind"] == POLICIES.kind and POLICIES.api_version.startswith(f"{group}/")


def reowned(present: list[Object], owners: list[Object]) -> list[Object] | None:
    """An object's references with these policies as its owners, or None if nothing would change."""
    if not owners or present == owners or [each for each in present if is_policy(each)] == owners:
        return None
    return [*(each for each in present if not is_policy(each)), *owners]
