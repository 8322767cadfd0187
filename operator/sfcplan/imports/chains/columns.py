"""The headings that people give the columns of a table of chains."""

from sfcplan.imports.ends import end_headings
from sfcplan.imports.units import MILLISECONDS, RATE_UNITS
from sfcplan.tables.headings import Field


def _spelt(spellings: str) -> tuple[str, ...]:
    return tuple(spellings.split(", "))


def _ends(end: str) -> list[str]:
    return [heading for heading in end_headings(end) if len(heading) > 1]


FIELDS = {
    "ingress": Field(("ingress", *_ends("from")), required=True),
    "egress": Field(("egress", *_ends("to")), required=True),
    "functions": Field(
        _spelt("functions, function, network functions, network function, service functions")
        + _spelt("function chain, functions in order, VNFs, VNF, CNFs, CNF, NFs, NF, SFs, SF")
        + _spelt("service function chain, VNF chain, service chain, steps, step, services"),
        required=True,
        repeats=True,
    ),
    "name": Field(_spelt("name, chain name, service name, chain, service, SFC, chain ID, ID")),
    "forecast": Field(
        _spelt("forecast, forecast name, traffic forecast, traffic profile, traffic, profile"),
        is_number=True,
        units=RATE_UNITS,
    ),
    "rate": Field(
        _spelt("rate, peak, peak rate, peak traffic, peak bandwidth, bandwidth, throughput"),
        is_number=True,
        units=RATE_UNITS,
    ),
    "scale": Field(_spelt("scale, forecast scale, factor, multiplier, share"), is_number=True),
    "returnForecast": Field(
        _spelt("return forecast, return forecast name, return traffic, reverse forecast, return"),
        is_number=True,
        units=RATE_UNITS,
    ),
    "returnScale": Field(_spelt("return scale, return forecast scale"), is_number=True),
    "tenant": Field(_spelt("tenant, customer, client")),
    "standby": Field(_spelt("standby, HA, high availability, redundant, protected")),
    "maxLatency": Field(
        _spelt("max latency, maximum latency, latency limit, latency budget, latency SLA")
        + _spelt("max delay, latency, delay"),
        is_number=True,
        is_limit=True,
        units=tuple(MILLISECONDS),
    ),
    "siteSelector": Field(_spelt("site selector, selector, site labels")),
    "priority": Field(_spelt("priority, prio"), is_number=True),
}
