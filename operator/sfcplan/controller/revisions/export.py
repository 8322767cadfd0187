"""Fetches a cluster's plan, for `sfcplan export`."""

from sfcplan.controller.kube.client import Client
from sfcplan.controller.kube.credentials import Login
from sfcplan.controller.kube.resources import POLICIES
from sfcplan.controller.revisions.revision import UnreadableRevisionError, plan_document
from sfcplan.controller.revisions.store import RevisionStore
from sfcplan.controller.state.conditions import READY, find


class NothingToExportError(Exception):
    """The message says why."""


async def export_plan(login: Login, namespace: str | None, revision: str | None) -> str:
    """The plan document of a revision, by default the active one."""
    async with Client(login) as client:
        namespace = namespace or client.default_namespace
        name = revision or await _active_revision(client, namespace)
        try:
            return plan_document(await RevisionStore(client, namespace).read(name))
        except UnreadableRevisionError as error:
            raise NothingToExportError(f"{namespace}: PlanRevision/{name}: {error}") from None


async def _active_revision(client: Client, namespace: str) -> str:
    statuses = [each["status"] for each in (await client.list(POLICIES, namespace)).items]
    if not statuses:
        raise NothingToExportError(
            f"{namespace}: there is no PlacementPolicy. Choose the namespace with -n."
        )
    for status in statuses:
        if name := status.get("activeRevision"):
            return str(name)
    cause = find(statuses[0].get("conditions", []), READY).get(
        "message", "Is the operator running?"
    )
    raise NothingToExportError(f"{namespace}: no plan is active. {cause}")
