"""A whole table of chains to manifests, or to every fault in it."""

from collections.abc import Iterator, Mapping
from typing import IO

from sfcplan.api import limits
from sfcplan.common.decoding import MAX_MANIFEST_BYTES
from sfcplan.common.names import resource_names
from sfcplan.common.reading import InputError, Notes, raise_all
from sfcplan.common.text import counted, listed, quoted, quoted_list
from sfcplan.imports.chains import cells
from sfcplan.imports.chains.columns import FIELDS
from sfcplan.imports.chains.rows import Chain, RowReader, names_forecast
from sfcplan.imports.references import References
from sfcplan.manifests.writing import comment_lines, manifest
from sfcplan.tables.headings import heading_key
from sfcplan.tables.options import TableOptions
from sfcplan.tables.records import Record, Records
from sfcplan.tables.source import TableText


def import_chains(
    file: IO[bytes],
    source: str,
    options: TableOptions,
    headings: Mapping[str, str],
    references: References,
    notes: Notes,
) -> str:
    """`headings` has the user's own for some fields."""
    text = TableText(file, options, notes, limit=MAX_MANIFEST_BYTES)
    table = Records(text, FIELDS, headings)
    records = table.read(limits.OBJECTS["ServiceFunctionChain"])
    table.describe(records, notes)
    text.check_names([cell for r in records for name in FIELDS for cell in r.texts(name)])
    records = _without_captions(records, notes)
    chains = _chains(records, references, notes)
    _describe(records, chains, references, notes)
    documents = (document for chain in chains for document in _manifests(chain))
    return comment_lines([f"From {source}."]) + "---\n".join(documents)


def _without_captions(records: list[Record], notes: Notes) -> list[Record]:
    """A section's title fills one cell, and a total has neither ends nor functions."""

    def is_chain(record: Record) -> bool:
        has_a_part = any(map(record.text, ("ingress", "egress", "functions")))
        # A function alone may go on from the row above, and must not be lost.
        goes_on = bool(record.text("functions")) and not record.cells[0]
        return goes_on or (has_a_part and sum(map(bool, record.cells)) > 1)

    if captions := [record for record in records if not is_chain(record)]:
        shown = [f"line {r.line}, {quoted(next(filter(None, r.cells)))}" for r in captions]
        notes.warnings.append(f"left out, as they hold no chain: {listed(shown, 10)}")
    if len(captions) == len(records):
        raise InputError("no row has an ingress, an egress and functions", records[0].line)
    return list(filter(is_chain, records))


def _chains(records: list[Record], references: References, notes: Notes) -> list[Chain]:
    separator = cells.weak_separator(records)
    if separator and (parted := [r for r in records if separator in r.text("functions")]):
        notes.warnings.append(
            f"{quoted(parted[0].text('functions'))} is read as a function for each word. "
            "If it is one function, write it with hyphens"
        )
    reader = RowReader(references, separator)
    chains, faults = [], list(_lookalike_tenants(records))
    first_lines: dict[tuple[str, str], int] = {}
    for record, label in zip(records, _labels(records), strict=True):
        try:
            chains.append(reader.chain(record, label))
        except InputError as fault:
            faults.append(fault)
            continue
        chain = chains[-1]
        for noun, name in (("chain", chain.name), *(("forecast", n) for n in chain.constant_bps)):
            if (first := first_lines.setdefault((noun, name), record.line)) != record.line:
                cause = f"line {first} already has a {noun} named {quoted(name)}"
                faults.append(InputError(cause, record.line))
                break
    raise_all(faults)
    return chains


def _labels(records: list[Record]) -> list[str]:
    """A chain with no name is called by its tenant and its ends."""
    unnamed = [record for record in records if not record.text("name")]
    ends = [" ".join(map(record.text, ("tenant", "ingress", "egress"))) for record in unnamed]
    made_up = iter(resource_names(ends, "chain"))
    return [record.text("name") or next(made_up) for record in records]


def _lookalike_tenants(records: list[Record]) -> Iterator[InputError]:
    """Two spellings would be two tenants, who share no instance."""
    first_rows: dict[str, Record] = {}
    for record in records:
        if key := heading_key(record.text("tenant")):
            first = first_rows.setdefault(key, record)
            if (known := first.text("tenant")) != record.text("tenant"):
                cause = f"looks like {quoted(known)} on line {first.line}. Spell both alike"
                yield record.fault("tenant", cause)


def _describe(
    records: list[Record], chains: list[Chain], references: References, notes: Notes
) -> None:
    say = notes.understood.append
    say(f"Found {counted(len(chains), 'chain')}")
    if references.renamed:
        pairs = [f"{quoted(label)} is {name}" for label, name in references.renamed.items()]
        say(f"Names: {listed(pairs, 5)}")
    if unnamed := [c.name for r, c in zip(records, chains, strict=True) if not r.text("name")]:
        say(f"Chains with no name are called by their ends: {listed(unnamed)}")
    if own := sum(r.is_gap("forecast") and r.is_gap("rate") for r in records):
        say(f"Traffic: the forecast of the chain's own name, in {counted(own, 'row')} with none")
    if any(chain.spec["priority"] for chain in chains):
        say("Priority: a higher number goes first where not all chains fit")
    if unused := sum(names_forecast(r) and not r.is_gap("rate") for r in records):
        notes.warnings.append(f"a forecast takes the rate's place in {counted(unused, 'row')}")
    if constant := [chain.name for chain in chains if chain.constant_bps]:
        notes.warnings.append(
            f"{quoted_list(constant)}: the table gives one rate, which is planned all day. "
            "A forecast from `sfcplan forecast` lets the plan save in quiet hours"
        )


def _manifests(chain: Chain) -> Iterator[str]:
    yield manifest("ServiceFunctionChain", chain.name, chain.spec)
    for name, bps in chain.constant_bps.items():
        yield manifest("TrafficForecast", name, {"unit": "Mbps", "peaks": [round(bps / 1e6, 6)]})
