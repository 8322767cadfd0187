"""Fills in the manual's tables of fields from the models: `python -m sfcplan.api.reference PAGE`.

A table stands between `<!-- fields of MODULE.MODEL -->` and `<!-- end -->`. The rest of the page is
left as it is.
"""

import json
import pkgutil
import re
import sys
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from sfcplan.api.base import Model
from sfcplan.api.crds import Schema, schema_of
from sfcplan.api.units import DURATION_PATTERN, RATE_PATTERN

_TABLE = re.compile(r"(?s)(?P<start><!-- fields of (?P<model>[\w.]+) -->\n).*?(?=<!-- end -->)")
_WRITTEN_BY_THE_OPERATOR = ("sfcplan.api.status", "sfcplan.api.revision")
_TYPE_OF_PATTERN = {RATE_PATTERN: "rate", DURATION_PATTERN: "duration"}
# A higher maximum only guards against nonsense, and would clutter the table.
_HIGHEST_MAXIMUM_SHOWN = 2_000


@dataclass(frozen=True)
class _Table:
    """A model's table, and the heading that it stands under."""

    model: type[Model]
    schema: Schema
    heading: str

    @property
    def link(self) -> str:
        return f"[{self.heading.lower()}](#{self.heading.lower().replace(' ', '-')})"


def fill(page: str) -> str:
    """The page, with each of its tables made anew."""
    tables = {}
    for found in _TABLE.finditer(page):
        model = pkgutil.resolve_name(f"sfcplan.api.{found['model']}")
        heading = re.findall(r"(?m)^##+ (.*)", page[: found.start()])[-1]
        tables[found["model"]] = _Table(model, schema_of(model), heading)
    every = list(tables.values())
    return _TABLE.sub(lambda found: found["start"] + _markdown(tables[found["model"]], every), page)


def _markdown(table: _Table, tables: list[_Table]) -> str:
    # What a model inherits is in its base's table.
    bases = [each for each in tables if each.model in table.model.__bases__]
    inherited = {name for base in bases for name in base.schema["properties"]}
    own = {name: f for name, f in table.schema["properties"].items() if name not in inherited}
    rows = [["Field", "Type", "Default", "Meaning"], ["---"] * 4]
    rows += _rows(table.schema | {"properties": own}, "", tables)
    if table.model.__module__ in _WRITTEN_BY_THE_OPERATOR:
        rows = [[name, type_, meaning] for name, type_, _, meaning in rows]
    return "".join(f"| {' | '.join(row)} |\n" for row in rows)


def _rows(schema: Schema, prefix: str, tables: list[_Table]) -> Iterator[list[str]]:
    for name, field in schema.get("properties", {}).items():
        meaning, _, in_words = field["description"].partition(" The default is ")
        default = "**required**" if name in schema.get("required", ()) else _default(field)
        yield [f"`{prefix}{name}`", _type(field, tables), in_words[:-1] or default, meaning]

        if "items" in field:
            name, field = f"{name}[]", field["items"]
        elif "additionalProperties" in field:
            name, field = f"{name}.*", field["additionalProperties"]
        if not _table_of(field, tables):
            yield from _rows(field, f"{prefix}{name}.", tables)


def _default(field: Schema) -> str:
    if "default" not in field:
        return "none"
    value = field["default"]
    return f"`{value if isinstance(value, str) else json.dumps(value)}`"


def _type(field: Schema, tables: list[_Table]) -> str:
    if table := _table_of(field, tables):
        return table.link
    if "enum" in field:
        *others, last = (f"`{value}`" for value in field["enum"] if value)
        return f"{', '.join(others)} or {last}"
    if "items" in field:
        return f"list of {_type(field['items'], tables)}"
    if "additionalProperties" in field:
        return f"map of {_type(field['additionalProperties'], tables)}"
    if "x-kubernetes-int-or-string" in field:
        return "quantity"
    if "maximum" in field and field["maximum"] <= _HIGHEST_MAXIMUM_SHOWN:
        above = "above " if field.get("exclusiveMinimum") else ""
        return f"{field['type']}, {above}{field['minimum']} to {field['maximum']}"
    if field.get("format") == "date-time":
        return "time"
    return _TYPE_OF_PATTERN.get(field.get("pattern", "")) or str(field["type"])


def _table_of(field: Schema, tables: list[_Table]) -> _Table | None:
    """An object that has a table of its own is linked to, and not spelt out again."""
    return next((t for t in tables if t.schema["properties"] == field.get("properties")), None)


if __name__ == "__main__":
    path = Path(sys.argv[1])
    path.write_text(fill(path.read_text()))
