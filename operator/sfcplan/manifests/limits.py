"""Enforces the limits that no single object breaks, before the work that they guard against."""

import math
import re
from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Mapping
from functools import cache
from operator import add
from typing import NamedTuple

from sfcplan.api import limits
from sfcplan.manifests.faults import Fault
from sfcplan.model.demand import Forecast, fewest_flows
from sfcplan.model.problem import Chain, Function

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


class _Size(NamedTuple):
    """What a chain adds to a plan. The largest sorts last."""

    flows: int
    """Standbys included."""
    minus_priority: int
    chain: str
    hops: int
    peak_kbps: int


def flow_faults(
    chains: Mapping[str, Chain],
    functions: Mapping[str, Function],
    forecasts: Mapping[str, Forecast],
    intervals: int,
) -> Iterator[tuple[str, str]]:
    """The chains to refuse, and why, so that the flows of the rest are within the limits.

    The largest go first: a forecast in the wrong unit then costs its own chains and no others.
    """
    sizes = []
    for size in _sizes(chains.values(), functions, forecasts, intervals):
        if size.hops > limits.CHAIN_HOPS:
            limit = (
                f"{limits.CHAIN_HOPS:,} for one chain's flows × hops. "
                "Check the forecast's unit and the scale, or divide the chain"
            )
            yield size.chain, _too_many(chains[size.chain], size, limit)
        else:
            sizes.append(size)
    all_flows, all_hops = sum(size.flows for size in sizes), sum(size.hops for size in sizes)
    for size in sorted(sizes, reverse=True):
        if all_flows > limits.FLOWS:
            limit = f"{limits.FLOWS:,} flows in all. Check the forecast's unit and the scale"
        elif all_hops * intervals > limits.ROUTE_ENTRIES:
            limit = f"{limits.ROUTE_ENTRIES:,} for flows × hops × intervals. Use fewer intervals"
        else:
            return
        yield size.chain, _too_many(chains[size.chain], size, limit)
        all_flows -= size.flows
        all_hops -= size.hops


def _sizes(
    chains: Iterable[Chain],
    functions: Mapping[str, Function],
    forecasts: Mapping[str, Forecast],
    intervals: int,
) -> Iterator[_Size]:
    peaks = cache(lambda name: forecasts[name].per_interval(intervals))
    highest = cache(lambda name: max(forecasts[name].peaks_kbps))
    rates = cache(lambda name, scale: [math.ceil(each * scale) for each in peaks(name)])
    for chain in chains:
        # Two directions may peak at different times. One alone is split by its highest peak.
        if chain.return_forecast:
            out = rates(chain.forecast, chain.scale)
            back = rates(chain.return_forecast, chain.return_scale)
        else:
            out, back = [math.ceil(highest(chain.forecast) * chain.scale)], [0]
        capacity_kbps = min(functions[name].capacity_kbps for name in chain.functions)
        flows = fewest_flows(out, back, capacity_kbps) * (2 if chain.standby else 1)
        hops = flows * (len(chain.functions) + 1)
        yield _Size(flows, -chain.priority, chain.name, hops, max(map(add, out, back)))


def _too_many(chain: Chain, size: _Size, limit: str) -> str:
    peak = f"{size.peak_kbps / 1e6:,.9g} Gbps"
    peak += ", return traffic included," if chain.return_forecast else ""
    split = f"{size.flows:,} flows" if size.flows > 1 else "1 flow"
    split += " with its standbys" if chain.standby else ""
    return f"its peak of {peak} takes {split}, which passes the limit of {limit}"
