"""A table with a row for each link, which may also give the coordinates of its ends."""

from dataclasses import replace

from sfcplan.common.names import resource_name
from sfcplan.common.reading import InputError, Notes, raise_all
from sfcplan.common.text import quoted, quoted_list
from sfcplan.imports.ends import SIDES, end_headings, joined
from sfcplan.imports.topology.figures import LINK_FIELDS, LinkReader, place_of
from sfcplan.imports.topology.lengths import great_circle_km
from sfcplan.imports.topology.names import is_placeholder
from sfcplan.imports.topology.network import MOST_LISTED_LINKS, Link, Network, Node
from sfcplan.imports.topology.options import TopologyOptions
from sfcplan.imports.units import speed_in
from sfcplan.tables.headings import Field, heading_key
from sfcplan.tables.records import Record, Records
from sfcplan.tables.source import TableText

_COORDINATES = {"latitude": ("latitude", "lat"), "longitude": ("longitude", "lon", "lng", "long")}
_SAME_PLACE_KM = 1


def _fields() -> dict[str, Field]:
    fields = {}
    for end, sides in SIDES.items():
        fields[end] = Field(end_headings(end), required=True)
        owners = (*sides, *joined(sides, ("node", "site")), *(["end"] if end == "to" else []))
        for name, nouns in _COORDINATES.items():
            fields[f"{end}-{name}"] = Field(joined(owners, nouns), is_number=True)
    return fields | LINK_FIELDS


FIELDS = _fields()


def read(text: TableText, options: TopologyOptions, notes: Notes) -> Network:
    if unknown := options.columns.keys() - FIELDS.keys():
        raise InputError(f"--column {min(unknown)} is for graphs, and this file is a table")
    table = Records(text, FIELDS, options.columns)
    headings = {name: columns[0].heading for name, columns in table.header.columns.items()}
    if [len(heading) for heading in headings.values()] == [1, 1] and not options.columns:
        raise InputError(
            "this row may be the headings, or a link between nodes with short names. Head the ends "
            '"from" and "to", or name their columns with --column from=HEADING --column to=HEADING',
            table.header.line,
        )
    records = table.read(MOST_LISTED_LINKS)
    table.describe(records, notes)
    reader, nodes = LinkReader(headings, options, notes), _Nodes()
    links: list[Link] = []
    faults: list[InputError] = []
    for record in _with_units(records):
        if not record.text("to") and _is_footer(record):
            notes.understood.append(f"Skipped line {record.line}, which names no link")
            continue
        try:
            links.append(
                _link(record, (nodes.add(record, "from"), nodes.add(record, "to")), reader)
            )
        except InputError as fault:
            faults.append(fault)
            if "--capacity-unit" in str(fault):  # that mends the other rows too
                break
    raise_all(faults)
    notes.warnings += nodes.warnings()
    return Network(list(nodes.by_name.values()), links, None)


def _with_units(records: list[Record]) -> list[Record]:
    """The row under the headings may give the columns' units."""
    units, *rest = records
    if units.amounts or not all(is_placeholder(units.text(end)) for end in SIDES):
        return records
    for record in rest:
        for name, amount in record.amounts.items():
            if not amount.unit and not is_placeholder(unit := units.text(name).strip("()[]")):
                record.amounts[name] = amount._replace(unit=unit)
    return rest


def _is_footer(record: Record) -> bool:
    first = next(filter(None, map(heading_key, record.cells)), "")
    return first.startswith(("total", "subtotal", "grandtotal")) or first in ("sum", "")


def _link(record: Record, ends: tuple[str, str], reader: LinkReader) -> Link:
    words = record.text("capacity")
    amount = record.amounts.get("capacity")
    is_plain = amount is not None and " " not in amount.unit
    bps = None if is_plain else speed_in(words, circuits=True)
    if bps or words.casefold() == "unlimited":
        columns = {name: each for name, each in record.header.columns.items() if name != "capacity"}
        amounts = {name: each for name, each in record.amounts.items() if name != "capacity"}
        record = replace(record, header=replace(record.header, columns=columns), amounts=amounts)
    return reader.link(record, ends, bps)


class _Nodes:
    """The nodes that the rows name. Spellings that give the same name are one node."""

    def __init__(self) -> None:
        self.by_name: dict[str, Node] = {}
        self._respelt: dict[str, str] = {}
        self._moved: dict[str, None] = {}

    def add(self, record: Record, end: str) -> str:
        label = record.text(end)
        if is_placeholder(label):
            raise record.fault(end, "names no node")
        name = resource_name(label, "node")
        node = self.by_name.setdefault(name, Node(name, label))
        if label.casefold() != node.label.casefold():
            self._respelt[label] = node.label
        if place := place_of(record, f"{end}-latitude", f"{end}-longitude"):
            node.place = node.place or place
            if place != node.place and great_circle_km(node.place, place) > _SAME_PLACE_KM:
                self._moved[node.label] = None
        return name

    def warnings(self) -> list[str]:
        found = [f"{quoted(own)} was taken for {quoted(its)}" for own, its in self._respelt.items()]
        if self._moved:
            places = quoted_list(list(self._moved))
            found.append(f"rows disagree on the coordinates of {places}. The first were kept")
        return found
