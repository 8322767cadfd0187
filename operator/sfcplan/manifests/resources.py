"""The resources of one planning domain, each with the document that it came from."""

from collections.abc import Iterator
from typing import TypeVar, cast

from sfcplan.api.base import Manifest
from sfcplan.api.kinds import INPUT_KINDS
from sfcplan.manifests.document import Document
from sfcplan.manifests.faults import Fault, FieldPath
from sfcplan.manifests.parsing import parse

_R = TypeVar("_R", bound=Manifest)


class Resources:
    """Objects by kind and name, each checked as it is added."""

    def __init__(self) -> None:
        self._valid: dict[str, dict[str, Manifest]] = {kind: {} for kind in INPUT_KINDS}
        self._documents: dict[tuple[str, str], Document] = {}
        self._namespace: str | None = None

    def __len__(self) -> int:
        return sum(map(len, self._valid.values()))

    def of(self, kind: type[_R]) -> dict[str, _R]:
        """The valid objects of a kind, by name."""
        return cast(dict[str, _R], self._valid[kind.__name__])

    def declares(self, kind: type[Manifest], name: str) -> bool:
        """Whether there is such an object, valid or not."""
        return (kind.__name__, name) in self._documents

    def fault(self, resource: Manifest, path: FieldPath, cause: str, reason: str) -> Fault:
        return self._documents[resource.kind, resource.name].fault(path, cause, reason)

    def add(self, document: Document) -> Iterator[Fault]:
        first = self._documents.setdefault((document.kind, document.name), document)
        parsed = parse(document)
        if isinstance(parsed, list):
            yield from parsed
            return
        namespace = parsed.metadata.namespace
        self._namespace = self._namespace or namespace
        if namespace and namespace != self._namespace:
            cause = f'the objects above are in "{self._namespace}". Plan one namespace at a time'
            yield document.fault(["metadata", "namespace"], cause)
        elif first is not document:
            cause = f"the name is already used at {first.file}:{first.line}. Rename or remove one"
            yield document.fault(["metadata", "name"], cause)
        else:
            self._valid[parsed.kind][parsed.name] = parsed
