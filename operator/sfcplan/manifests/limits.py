"""Enforces the limits that no single object breaks, before the work that they guard against."""

import math
import re
from collections import Counter
from collections.abc import Collection, Iterator, Mapping

from sfcplan.api import limits
from sfcplan.manifests.faults import Fault
from sfcplan.model.demand import Forecast
from sfcplan.model.problem import Chain, Function
from sfcplan.model.units import ceil_div

_KIND = re.compile(rf"""kind["']?: *["']?({"|".join(limits.OBJECTS)})\b""")
# Comments, and the copy of itself that `kubectl apply` leaves in an object.
_NOT_OBJECTS = re.compile(r"#.*|last-applied-configuration: \|-?\n.*")


def count_faults(counts: Mapping[str, int]) -> Iterator[Fault]:
    for kind, limit in limits.OBJECTS.items():
        if counts.get(kind, 0) > limit:
            cause = (
                f"there are {counts[kind]:,} objects of kind {kind}, and the limit is {limit:,}. "
                "Divide them among namespaces"
            )
            yield Fault(cause=cause, reason="LimitExceeded")


def count_unparsed(texts: Collection[str]) -> Counter[str]:
    """Objects by kind, counted in far less time than they could be parsed."""
    counts: Counter[str] = Counter()
    for text in texts:
        counts.update(match[1] for match in _KIND.finditer(text))
    if any(count_faults(counts)):
        for text in texts:
            if "#" in text or "last-applied" in text:
                passages = "\n".join(match[0] for match in _NOT_OBJECTS.finditer(text))
                counts.subtract(_KIND.findall(passages))
    return counts


def flow_faults(
    chains: Collection[Chain],
    functions: Mapping[str, Function],
    forecasts: Mapping[str, Forecast],
    intervals: int,
) -> Iterator[tuple[str, str]]:
    """The chains to refuse, and why, so that the flows of the rest are within the limits.

    The largest go first: a forecast in the wrong unit then costs its own chains and no others.
    """
    peaks = {name: max(forecast.peaks_kbps) for name, forecast in forecasts.items()}
    sizes = []
    for chain in chains:
        rate_kbps = math.ceil(peaks[chain.forecast] * chain.scale)
        capacity_kbps = min(functions[name].capacity_kbps for name in chain.functions)
        flows = max(1, ceil_div(rate_kbps, capacity_kbps))
        hops = flows * (len(chain.functions) + 1)
        if hops > limits.CHAIN_HOPS:
            limit = (
                f"{limits.CHAIN_HOPS:,} for one chain's flows × hops. "
                "Check the forecast's unit and the scale, or divide the chain"
            )
            yield chain.name, _too_many(rate_kbps, flows, limit)
        else:
            sizes.append((flows, -chain.priority, chain.name, hops * intervals, rate_kbps))
    all_flows, all_entries = sum(size[0] for size in sizes), sum(size[3] for size in sizes)
    for flows, _, name, entries, rate_kbps in sorted(sizes, reverse=True):
        if all_flows > limits.FLOWS:
            limit = f"{limits.FLOWS:,} flows in all. Check the forecast's unit and the scale"
        elif all_entries > limits.ROUTE_ENTRIES:
            limit = f"{limits.ROUTE_ENTRIES:,} for flows × hops × intervals. Use fewer intervals"
        else:
            return
        yield name, _too_many(rate_kbps, flows, limit)
        all_flows -= flows
        all_entries -= entries


def _too_many(rate_kbps: int, flows: int, limit: str) -> str:
    peak = f"{rate_kbps / 1e6:,.9g} Gbps"
    split = f"{flows:,} flows" if flows > 1 else "1 flow"
    return f"its peak of {peak} takes {split}, which passes the limit of {limit}"
