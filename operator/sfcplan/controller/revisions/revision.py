"""A revision in memory, and the bytes in which it is stored.

Format 1 is gzip of one line of JSON, the specs that were planned, followed by the plan document.
"""

import gzip
import json
import zlib
from dataclasses import dataclass, field

from sfcplan.api.document import DocumentError, dump_plan, load_plan
from sfcplan.controller.kube.resources import Object
from sfcplan.controller.revisions.names import revision_name
from sfcplan.model.plan import Plan

FORMAT = 1

Specs = dict[str, dict[str, Object]]
"""The objects behind a plan, by kind and name. Earlier releases stored no sites or topology."""


class UnreadableRevisionError(Exception):
    """The message says why, and names no revision."""


@dataclass(frozen=True, eq=False)
class Revision:
    """A named plan, with the bytes that store it."""

    name: str
    plan: Plan = field(repr=False)
    payload: bytes = field(repr=False)

    @staticmethod
    def pack(policy: str, declared: str, plan: Plan, specs: Specs) -> "Revision":
        document = dump_plan(plan)
        text = f"{json.dumps(specs, sort_keys=True)}\n{document}"
        payload = gzip.compress(text.encode(), compresslevel=6, mtime=0)
        return Revision(revision_name(policy, declared, document), plan, payload)

    @staticmethod
    def unpack(name: str, payload: bytes) -> "Revision":
        try:
            return Revision(name, load_plan(plan_document(payload)), payload)
        except DocumentError as error:
            raise UnreadableRevisionError(str(error)) from None

    def specs(self) -> Specs:
        specs: Specs = json.loads(_text(self.payload).partition("\n")[0])
        return specs


def plan_document(payload: bytes) -> str:
    return _text(payload).partition("\n")[2]


def _text(payload: bytes) -> str:
    try:
        return gzip.decompress(payload).decode()
    except (OSError, EOFError, zlib.error, UnicodeError):
        raise UnreadableRevisionError("its data is damaged") from None
