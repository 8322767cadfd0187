"""Revisions as PlanRevision objects, in several parts where one would be too large for etcd.

The first part bears the revision's name. It is written last and deleted first, and every part
carries a checksum of the whole, so nobody ever reads half a revision.
"""

import base64
import binascii
import hashlib
from dataclasses import dataclass
from http import HTTPStatus

from sfcplan.common.text import money
from sfcplan.controller.kube.client import Client
from sfcplan.controller.kube.errors import ApiError
from sfcplan.controller.kube.resources import REVISIONS, Object
from sfcplan.controller.revisions.names import name_stem
from sfcplan.controller.revisions.revision import (
    FORMAT,
    Revision,
    UnreadableRevisionError,
)
from sfcplan.controller.state.ownership import reference_to, reowned
from sfcplan.model.plan import COMPONENTS, Plan

PART_BYTES = 600_000  # 800 kB in base64, well under etcd's 1.5 MiB

POLICY_LABEL = "sfcplan.dev/policy"
REVISION_LABEL = "sfcplan.dev/revision"
CHECKSUM = "sfcplan.dev/checksum"
INPUT_DIGEST = "sfcplan.dev/input-digest"
PARTS = "sfcplan.dev/parts"
SEQUENCE = "sfcplan.dev/sequence"


@dataclass(frozen=True)
class Parts:
    """What is there of one revision: the metadata of its objects, by name."""

    name: str
    metadata: dict[str, Object]

    def annotation(self, key: str) -> str:
        return str(self.metadata.get(self.name, {}).get("annotations", {}).get(key, ""))

    @property
    def sequence(self) -> int:
        """Later revisions have higher numbers. Creation times are too coarse for this."""
        return self._number(SEQUENCE)

    @property
    def whole(self) -> bool:
        names = [_part_name(self.name, part + 1) for part in range(self._number(PARTS))]
        found = {self.metadata.get(name, {}).get("annotations", {}).get(CHECKSUM) for name in names}
        return found == {self.annotation(CHECKSUM)}

    def is_held_by(self, owners: list[Object]) -> bool:
        parts = self.metadata.values()
        return not any(reowned(each.get("ownerReferences", []), owners) for each in parts)

    def _number(self, key: str) -> int:
        return int(text) if (text := self.annotation(key)).isdecimal() else 0


class RevisionStore:
    """Reads, writes and deletes the PlanRevisions of one namespace."""

    def __init__(self, client: Client, namespace: str) -> None:
        self._client, self._namespace = client, namespace

    async def read(self, name: str) -> bytes:
        first = await self._client.get(REVISIONS, self._namespace, name)
        if first is None or first["spec"]["part"] != 1:
            raise UnreadableRevisionError("there is no such revision")
        if (found := first["spec"]["format"]) != FORMAT:
            raise UnreadableRevisionError(f"its format, {found}, needs a later sfcplan")
        chunks = [first["spec"]["data"]]
        for number in range(2, first["spec"]["parts"] + 1):
            part = await self._client.get(REVISIONS, self._namespace, _part_name(name, number))
            if part is None:
                raise UnreadableRevisionError(f"its part {number} is missing")
            chunks.append(part["spec"]["data"])
        try:
            payload = b"".join(map(base64.b64decode, chunks))
        except binascii.Error:
            payload = b""
        if _checksum(payload) != first["metadata"].get("annotations", {}).get(CHECKSUM):
            raise UnreadableRevisionError("its data does not match its checksum")
        return payload

    async def write(
        self, revision: Revision, policy: Object, input_digest: str, sequence: int
    ) -> None:
        """Create the parts that are missing, and replace those that are not this revision's."""
        for part in reversed(_parts(revision, policy, input_digest, sequence)):
            try:
                await self._client.create(REVISIONS, self._namespace, part)
            except ApiError as error:
                if error.status != HTTPStatus.CONFLICT:
                    raise
                await self._replace_if_other(part)

    async def hand_to(self, stored: Parts, owners: list[Object]) -> None:
        for name, metadata in stored.metadata.items():
            if references := reowned(metadata.get("ownerReferences", []), owners):
                patch = {"metadata": {"uid": metadata["uid"], "ownerReferences": references}}
                await self._client.patch(REVISIONS, self._namespace, name, patch)

    async def delete(self, stored: Parts) -> None:
        for name in sorted(stored.metadata):
            await self._client.delete(REVISIONS, self._namespace, name)

    async def _replace_if_other(self, part: Object) -> None:
        name, checksum = part["metadata"]["name"], part["metadata"]["annotations"][CHECKSUM]
        found = await self._client.get(REVISIONS, self._namespace, name)
        if not (
            found
            and found["spec"]["data"] == part["spec"]["data"]
            and found["metadata"].get("annotations", {}).get(CHECKSUM) == checksum
        ):
            await self._client.delete(REVISIONS, self._namespace, name)
            await self._client.create(REVISIONS, self._namespace, part)


def group_parts(objects: list[Object]) -> dict[str, Parts]:
    """The revisions by name. Objects that the operator did not write are left out."""
    revisions: dict[str, Parts] = {}
    for each in objects:
        if name := each["metadata"].get("labels", {}).get(REVISION_LABEL):
            stored = revisions.setdefault(name, Parts(name, {}))
            stored.metadata[each["metadata"]["name"]] = each["metadata"]
    return revisions


def cost_fields(plan: Plan) -> Object:
    """The same in a revision's spec and in the policy's status."""
    cost = plan.cost
    parts = {
        "total": cost.total,
        **{part: getattr(cost, part) for part in COMPONENTS},
        "lowerBound": cost.lower_bound,
    }
    return {"cost": parts, "costText": cost_text(plan)}


def cost_text(plan: Plan) -> str:
    return f"{money(plan.cost.total)} {plan.currency}"


def _parts(revision: Revision, policy: Object, input_digest: str, sequence: int) -> list[Object]:
    payload, plan = revision.payload, revision.plan
    chunks = [payload[start : start + PART_BYTES] for start in range(0, len(payload), PART_BYTES)]
    owner = {key: policy["metadata"][key] for key in ("name", "uid")}
    metadata = {
        "labels": {POLICY_LABEL: name_stem(owner["name"]), REVISION_LABEL: revision.name},
        "annotations": {
            CHECKSUM: _checksum(payload),
            INPUT_DIGEST: input_digest,
            PARTS: str(len(chunks)),
            SEQUENCE: str(sequence),
        },
        "ownerReferences": [reference_to(owner["name"], owner["uid"])],
    }
    return [
        {
            "metadata": {"name": _part_name(revision.name, number), **metadata},
            "spec": {
                "format": FORMAT,
                "part": number,
                "parts": len(chunks),
                "algorithm": plan.algorithm,
                **cost_fields(plan),
                "data": base64.b64encode(chunk).decode(),
            },
        }
        for number, chunk in enumerate(chunks, start=1)
    ]


def _part_name(revision: str, number: int) -> str:
    return revision if number == 1 else f"{revision}.part-{number}"


def _checksum(payload: bytes) -> str:
    return hashlib.sha256(payload).hexdigest()
