"""An explanation for the terminal."""

from collections.abc import Iterator
from itertools import groupby

from rich.console import Group, RenderableType

from sfcplan.analysis.explain.alternatives import Alternative, Rule
from sfcplan.analysis.explain.explanation import Explanation
from sfcplan.analysis.explain.itinerary import Route
from sfcplan.common.text import counted, duration, latency, money, printable, rate, signed_money
from sfcplan.report.summary import aside, cost_parts, heading, plain_table

_CONDITIONS = {
    Rule.SITE_CORES: "the site had the cores",
    Rule.SITE_RESOURCES: "the site had the resources",
    Rule.TENANT: "the site had room for its own instances",
    Rule.MOVABLE: "its instances could move",
}


def as_table(explanation: Explanation) -> RenderableType:
    return Group(*_chain(explanation), *_stages(explanation), *_alternatives(explanation))


def _chain(explanation: Explanation) -> Iterator[RenderableType]:
    chain, plan, cost = explanation.chain, explanation.plan, explanation.cost
    yield heading(
        f"{chain.name}: from {chain.ingress} to {chain.egress} through {', '.join(chain.functions)}"
    )
    facts = []
    if explanation.flows > 1:
        facts.append(
            f"Split into {explanation.flows:,} equal flows, so that each fits an instance."
        )
    if chain.max_latency_ns is not None:
        facts.append(f"May take {latency(chain.max_latency_ns)}.")
    if chain.allowed_sites is not None:
        sites = counted(len(plan.usage.sites), "site")
        facts.append(f"Its siteSelector matches {len(chain.allowed_sites)} of {sites}.")
    if chain.tenant:
        facts.append(f"Shares instances only within tenant {chain.tenant}.")
    if chain.standby:
        facts.append("Has a standby, which keeps to other sites.")
    if chain.priority:
        facts.append(f"Priority {chain.priority}.")
    if facts:
        yield printable(" ".join(facts))
    if explanation.unplaced is not None:
        yield printable(f"Unplaced: {explanation.unplaced}")
    else:
        fees = f" Fees are {money(explanation.fees)} of it per cycle." if explanation.fees else ""
        yield printable(
            f"Its share of the cost is {money(cost)} {plan.currency} per "
            f"{duration(plan.cycle.period_seconds)} cycle, "
            f"{money(cost * plan.cycle.per_month)} per month.{fees}"
        )


def _stages(explanation: Explanation) -> Iterator[RenderableType]:
    if not explanation.stages:
        return
    numbers = {route: number for number, route in enumerate(explanation.routes, start=1)}
    routes = plain_table("route", "path [site: functions]", "latency", left=2)
    for route, number in numbers.items():
        words = _spell(route, explanation.chain.functions)
        name = f"#{number}{' standby' * route.standby}"
        routes.add_row(name, printable(words), latency(route.latency_ns))
    yield from ("", routes, "")

    split, cycle = explanation.flows > 1, explanation.plan.cycle
    returns, with_fees = bool(explanation.chain.return_forecast), bool(explanation.fees)
    parts = cost_parts(explanation.stages[0].cost, with_fees=with_fees)
    headers = "traffic", *["return"] * returns, *parts, "cost"
    stages = plain_table("from", "flows on route" if split else "route", *headers, left=2)
    for interval, stage in enumerate(explanation.stages):
        taken = sorted((numbers[route], flows) for route, flows in stage.flows_by_route.items())
        stages.add_row(
            cycle.label(interval),
            ", ".join(
                f"{flows} on #{number}" if split else f"#{number}" for number, flows in taken
            ),
            rate(stage.rate_kbps),
            *[rate(stage.return_kbps)] * returns,
            *map(money, cost_parts(stage.cost, with_fees=with_fees).values()),
            money(stage.cost.total),
        )
    yield heading(f"Through the cycle ({cycle.time_zone}; {explanation.plan.currency})")
    yield stages


def _spell(route: Route, functions: tuple[str, ...]) -> str:
    words = [" > ".join(route.paths[0])]
    stops = zip(route.sites, functions, route.paths[1:], strict=True)
    for site, grouped in groupby(stops, key=lambda stop: stop[0]):
        _, names, paths = zip(*grouped, strict=True)
        words.append(f"[{site}: {', '.join(names)}]")
        words += (f"> {node}" for path in paths for node in path[1:])
    return " ".join(words)


def _alternatives(explanation: Explanation) -> Iterator[RenderableType]:
    if not explanation.alternatives:
        return
    per_month = explanation.plan.cycle.per_month
    table = plain_table("site", "why not", "per cycle", "per month", left=2)
    for each in explanation.alternatives:
        costs = ["", ""]
        if each.extra_cost is not None:
            costs = [signed_money(each.extra_cost * cycles) for cycles in (1, per_month)]
        if each.rule and each.extra_cost is not None:
            costs = [f"({cost})" for cost in costs]
        why = _why_not(each, placed=explanation.unplaced is None)
        table.add_row(each.site, printable(why), *costs)
    backed = explanation.chain.standby and explanation.unplaced is None
    subject, rest = ("but its standby", "that and other") if backed else ("of it", "other")
    yield from ("", heading(f"If all {subject} ran at one site, all the time"), table)
    yield aside(f"Amounts are the change in the plan's cost, with {rest} chains left as they are.")
    priced = {each.rule for each in explanation.alternatives if each.extra_cost is not None}
    if conditions := dict.fromkeys(text for rule, text in _CONDITIONS.items() if rule in priced):
        yield aside(f"Those in brackets hold if {' and '.join(conditions)}.")


def _why_not(each: Alternative, *, placed: bool) -> str:
    if each.rule:
        return f"{each.rule}: {each.detail}"
    return _verdict(each, placed=placed) + (f"; {each.detail}" if each.detail else "")


def _verdict(each: Alternative, *, placed: bool) -> str:
    if not placed:
        return "no rule: it fits, and a new plan may place it"
    if not each.extra_cost:
        return "costs the same"
    return "costs more" if each.extra_cost > 0 else "no rule: the solver left this saving"
