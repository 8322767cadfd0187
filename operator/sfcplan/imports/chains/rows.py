"""One row of a table to a chain."""

import re
from dataclasses import dataclass, field

from sfcplan.api import limits
from sfcplan.common.reading import InputError
from sfcplan.common.text import quoted
from sfcplan.imports.chains import cells
from sfcplan.imports.chains.selectors import parse_selector
from sfcplan.imports.references import Noun, References, UnknownNameError
from sfcplan.manifests.writing import OneLine
from sfcplan.tables.records import Record

_RATE = re.compile(r"(?i)\d ?[kmgt]?b(?:ps|(?:it)?/s)$")


@dataclass
class Chain:
    """What a row says."""

    name: str
    spec: dict[str, object] = field(default_factory=dict)
    constant_bps: dict[str, float] = field(default_factory=dict)
    """The forecasts to write with it, where the row gives a rate in place of a forecast."""


class RowReader:
    """Reads the rows of one table."""

    def __init__(self, references: References, separator: str | None) -> None:
        """`separator` is what `cells.weak_separator` found."""
        self._references = references
        self._separator = separator

    def chain(self, record: Record, label: str) -> Chain:
        chain = Chain(self._references.name("chain", label))
        functions = cells.functions_in(record, self._separator)
        forward = "forecast" if record.is_gap("rate") or names_forecast(record) else "rate"
        chain.spec = {
            "ingress": self._node(record, "ingress"),
            "egress": self._node(record, "egress"),
            "functions": [self._named(record, "function", name) for name in functions],
            "forecast": OneLine(
                name=self._forecast(record, forward, chain, chain.name)
                or self._named(record, "forecast", label),
                scale=cells.scale_in(record, "scale"),
            ),
            "returnForecast": self._return_forecast(record, chain),
            "tenant": _tenant(record),
            "standby": cells.is_yes(record, "standby") or None,
            "maxLatency": cells.latency_in(record),
            "siteSelector": _selector(record),
            "priority": cells.priority_in(record) or None,
        }
        return chain

    def _node(self, record: Record, end: str) -> str:
        text = record.text(end)
        if not text.isalpha() and (record.is_gap(end) or text == "*"):  # a node may be "Nil"
            raise InputError(f"the {end} is missing", record.line)
        return self._named(record, "node", text)

    def _forecast(self, record: Record, column: str, chain: Chain, own_name: str) -> str | None:
        """A rate in the cell becomes a forecast of its own, at that rate all day."""
        if record.is_gap(column):
            return None
        if column == "rate" or _states_a_rate(record, column):
            chain.constant_bps[own_name] = cells.rate_in(record, column)
            return own_name
        if record.text(column).casefold() in ("yes", "no", "true", "false"):
            raise record.fault(column, "is no forecast or rate. Give one, or empty the cell")
        return self._named(record, "forecast", record.text(column))

    def _return_forecast(self, record: Record, chain: Chain) -> OneLine | None:
        name = self._forecast(record, "returnForecast", chain, f"{chain.name[:246]}-return")
        scale = cells.scale_in(record, "returnScale")
        if name is None and scale:
            raise record.fault("returnScale", "scales nothing, as the row has no return forecast")
        return OneLine(name=name, scale=scale) if name else None

    def _named(self, record: Record, noun: Noun, label: str) -> str:
        try:
            return self._references.name(noun, label)
        except UnknownNameError as error:
            raise InputError(f"{quoted(label)} {error}", record.line) from None


def names_forecast(record: Record) -> bool:
    return not record.is_gap("forecast") and not _states_a_rate(record, "forecast")


def _states_a_rate(record: Record, column: str) -> bool:
    """A forecast may be called 5G, so the unit must say that it is one of bits."""
    if (amount := record.amounts.get(column)) is None:
        return _RATE.search(record.text(column)) is not None
    if not amount.unit:
        return record.heading(column).casefold().endswith("traffic")
    return amount.unit.lower().endswith(("bps", "/s", "bit"))


def _tenant(record: Record) -> str | None:
    if len(record.text("tenant")) > limits.NAME_LENGTH:
        raise record.fault("tenant", f"is longer than {limits.NAME_LENGTH} characters, the limit")
    return None if record.is_gap("tenant") else record.text("tenant")


def _selector(record: Record) -> OneLine | None:
    if record.is_gap("siteSelector") or record.text("siteSelector").lower() in (
        "any",
        "all",
    ):
        return None
    selector = parse_selector(record.texts("siteSelector")[0])
    if selector is None:
        raise record.fault("siteSelector", "is not a selector, such as region=eu, tier in (a, b)")
    return selector
