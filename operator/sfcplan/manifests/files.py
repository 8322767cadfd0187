"""Finds our objects in files, folders and standard input."""

import io
import os
import sys
from collections.abc import Iterable, Iterator
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, BinaryIO

from sfcplan.api.base import API_VERSION, GROUP
from sfcplan.api.kinds import INPUT_KINDS
from sfcplan.common.decoding import (
    MAX_MANIFEST_BYTES,
    MIB,
    DecodingError,
    TextBlocks,
    TooLargeError,
)
from sfcplan.manifests.assembly import Inputs, assemble
from sfcplan.manifests.document import Document, MarkedList
from sfcplan.manifests.faults import Fault, suggestion
from sfcplan.manifests.limits import count_faults, count_unparsed
from sfcplan.manifests.syntax import MalformedError, read_values

STANDARD_INPUT = "-"
_SUFFIXES = (".yaml", ".yml", ".json")
_OUR_OUTPUTS = ("Plan", "PlanRevision")
_OUR_WORDS = {word.lower() for word in (API_VERSION, *INPUT_KINDS)}


@dataclass
class FoundDocuments:
    """Our objects in some files, and what went wrong in reading them."""

    documents: list[Document] = field(default_factory=list)
    faults: list[Fault] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


def read_manifests(paths: Iterable[str | Path], *, piped: bytes | None = None) -> Inputs:
    """`piped` stands for standard input, where that has already been read."""
    paths = list(paths)
    found = read_documents(paths, piped)
    if not found.documents and not found.faults:
        cause = f"holds no objects of {API_VERSION}"
        found.faults += (Fault(file=_shown(path), cause=cause) for path in paths)
    return replace(assemble(found.documents, found.faults), warnings=tuple(found.warnings))


def read_documents(paths: Iterable[str | Path], piped: bytes | None = None) -> FoundDocuments:
    """Our objects as they are written, not yet checked against their kinds or one another."""
    found = FoundDocuments()
    texts = _texts(_files(paths), piped, found)
    if excess := list(count_faults(count_unparsed(texts.values()))):
        found.faults += excess
        return found
    for name, text in texts.items():
        for each in _parsed(text, name):
            if isinstance(each, Fault):
                found.faults.append(each)
            else:
                found.documents.append(each)
    return found


def _files(paths: Iterable[str | Path]) -> list[Path]:
    """Each file once, however often it is named."""
    files: dict[Path, Path] = {}
    for path in map(Path, paths):
        for file in _manifests_in(path) if path.is_dir() else [path]:
            files.setdefault(Path(os.path.realpath(file)), file)
    return list(files.values())


def _manifests_in(folder: Path) -> list[Path]:
    return sorted(
        file
        for file in folder.rglob("*")
        if file.name.lower().removesuffix(".gz").endswith(_SUFFIXES)
        and not file.is_dir()
        and not any(part.startswith(".") for part in file.relative_to(folder).parts)
    )


def _texts(files: list[Path], piped: bytes | None, found: FoundDocuments) -> dict[str, str]:
    """By the name that messages give each file. The limit on size holds for all together."""
    texts: dict[str, str] = {}
    room = MAX_MANIFEST_BYTES
    for file in files:
        name = _shown(file)
        try:
            with _opened(file, piped) as stream:
                blocks = TextBlocks(stream, limit=room)
                texts[name] = "".join(blocks)
        except OSError as error:
            found.faults.append(Fault(file=name, cause=f"cannot be read: {error.strerror}"))
        except TooLargeError:
            cause = f"the manifests hold more than {MAX_MANIFEST_BYTES // MIB} MiB, the limit"
            found.faults.append(Fault(file=name, cause=cause, reason="LimitExceeded"))
            return {}
        except DecodingError as error:
            found.faults.append(Fault(file=name, cause=str(error)))
        else:
            room -= len(texts[name])
            if blocks.assumed_code_page:
                found.warnings += _code_page_warning(name, texts[name])
    return texts


def _shown(path: str | Path) -> str:
    return "<stdin>" if str(path) == STANDARD_INPUT else str(path)


def _opened(file: Path, piped: bytes | None) -> AbstractContextManager[BinaryIO]:
    if str(file) != STANDARD_INPUT:
        return file.open("rb")
    return nullcontext(sys.stdin.buffer if piped is None else io.BytesIO(piped))


def _code_page_warning(name: str, text: str) -> Iterator[str]:
    for number, line in enumerate(text.split("\n"), start=1):
        if not (content := line.partition("#")[0].strip()).isascii():
            yield (
                f'{name}:{number}: not UTF-8, so read as Windows-1252: "{content[:80]}". '
                "Save the file as UTF-8, which kubectl needs"
            )
            return


def _parsed(text: str, file: str) -> Iterator[Document | Fault]:
    try:
        for value, line, repeated_keys in read_values(text):
            if repeated_keys:
                whole = Document(value if isinstance(value, dict) else {}, file)
                yield from (replace(whole.fault((), str(e)), line=e.line) for e in repeated_keys)
            yield from _objects(value, file, line)
    except MalformedError as error:
        yield Fault(file=file, line=error.line, cause=str(error))


def _objects(value: Any, file: str, line: int) -> Iterator[Document | Fault]:
    if isinstance(value, MarkedList):
        for item, item_line in zip(value, value.lines, strict=True):
            yield from _objects(item, file, item_line)
    elif isinstance(value, dict):
        document = Document(value, file, line)
        if document.kind.endswith("List") and "items" in value:
            yield from _objects(value["items"], file, line)
        else:
            yield from _if_ours(document)
    elif value is not None:
        cause = f"expected an object with apiVersion and kind, not {str(value)[:40]!r}"
        yield Fault(file=file, line=line, cause=cause)


def _if_ours(document: Document) -> Iterator[Document | Fault]:
    """Objects of other groups are skipped, but not what is plainly ours and misspelt."""
    api_version = str(document.body.get("apiVersion") or "")
    if api_version == API_VERSION:
        if document.kind in INPUT_KINDS:
            yield document
        elif document.kind not in _OUR_OUTPUTS:
            cause = f'there is no kind "{document.kind}"' if document.kind else "is missing"
            yield document.fault(["kind"], cause + suggestion(document.kind, INPUT_KINDS))
    elif _is_meant_as_ours(document, api_version):
        misspelt = [key for key in document.body if suggestion(key, ["apiVersion"])]
        if misspelt and "apiVersion" not in misspelt:
            yield document.fault(misspelt[:1], 'unknown field. Did you mean "apiVersion"?')
        else:
            yield document.fault(["apiVersion"], f"must be {API_VERSION}")


def _is_meant_as_ours(document: Document, api_version: str) -> bool:
    if not api_version:  # a chart's values or a kustomization has none, and is not an object
        texts = (value for value in document.body.values() if isinstance(value, str))
        return "spec" in document.body or any(text.strip().lower() in _OUR_WORDS for text in texts)
    group, _, version = api_version.strip().lower().rpartition("/")
    could_be_ours = not group or bool(suggestion(group, [GROUP]))
    return GROUP in (group, version) or (document.kind in INPUT_KINDS and could_be_ours)
