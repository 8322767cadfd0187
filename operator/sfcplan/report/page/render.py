"""Fills the page's template.

Users' text reaches the page in two ways only: escaped by Jinja, or as JSON that the scripts set
as text. The page's content security policy then allows no other script, and no request at all.
"""

import base64
import hashlib
from collections.abc import Sequence
from dataclasses import astuple
from importlib.resources import files
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

from sfcplan.analysis.moves import move_groups
from sfcplan.analysis.placements import Placements
from sfcplan.analysis.reservations import SiteRental, rentals_by_provider, total_cores
from sfcplan.common import text
from sfcplan.common.text import money, printable
from sfcplan.model.plan import Plan
from sfcplan.model.problem import Problem
from sfcplan.report.page.charts import Chart, stacked_bars
from sfcplan.report.page.map_data import network_data
from sfcplan.report.reservations import reservations_csv

_COLOURS = 8  # the classes c0 to c7 of figures.css
_SCRIPTS = ("elements.js", "lists.js", "map.js", "viewport.js", "clock.js")


def render_page(plan: Plan, problem: Problem | None, title: str) -> str:
    providers = rentals_by_provider(plan)
    # A colour follows the name's place in the alphabet, so that it outlasts a change in rent.
    names = sorted(provider.name for provider in providers)
    colours = {name: f"c{n % _COLOURS}" if name else "cores" for n, name in enumerate(names)}
    totals = [sum(astuple(interval)) for interval in plan.usage.intervals]
    network = network_data(plan, problem, colours)
    land = network.pop("land")
    script = "\n".join(map(_asset, _SCRIPTS))
    template = _environment().get_template("page.html")
    return template.render(
        title=title,
        plan=plan,
        providers=providers,
        colours=colours,
        site_chart=_site_chart,
        move_count=sum(1 for _ in plan.moves()),
        cores=total_cores(plan),
        network=network,
        land=land,
        cost_chart=_cost_chart(plan),
        data={
            "times": [plan.cycle.label(t) for t in range(plan.cycle.intervals)],
            "costliest": totals.index(max(totals)),
            "network": network,
            "lists": _lists(plan),
        },
        csv=base64.b64encode(reservations_csv(plan).encode("utf-8-sig")).decode(),
        style=Markup(_asset("page.css") + _asset("figures.css")),
        script=Markup(script),
        script_hash=base64.b64encode(hashlib.sha256(script.encode()).digest()).decode(),
    )


def _environment() -> Environment:
    environment = Environment(
        loader=PackageLoader(__package__, "assets"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
        finalize=lambda value: printable(value) if type(value) is str else value,
    )
    environment.filters.update(
        money=money,
        counted=text.counted,
        duration=text.duration,
        above_best=text.above_best,
        whole="{:,.0f}".format,
        percent="{:.0%}".format,
    )
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":")}
    return environment


def _asset(name: str) -> str:
    return files(__package__).joinpath("assets", name).read_text(encoding="utf-8")


def _cost_chart(plan: Plan) -> Chart:
    intervals = plan.usage.intervals
    layers = {
        "cores": [each.cores for each in intervals],
        "bandwidth": [each.bandwidth for each in intervals],
        "moves": [each.deployment for each in intervals],
    }
    tips = [
        plan.cycle.label(t)
        + "".join(f"\n{name.title()}\t{money(costs[t])}" for name, costs in layers.items())
        + f"\nTotal\t{money(sum(astuple(interval)))}"
        for t, interval in enumerate(intervals)
    ]
    return stacked_bars(plan.cycle, layers, tips, labels=8)


def _site_chart(site: SiteRental) -> Chart:
    tips = [
        f"{site.cycle.label(t)}\nCores\t{cores:,}"
        + ("" if site.commitment is None else f"\nOn demand\t{extra:,}")
        for t, (cores, extra) in enumerate(zip(site.usage.cores, site.on_demand, strict=True))
    ]
    layers = {"reserved": site.reserved_in_use, "on-demand": site.on_demand}
    return stacked_bars(site.cycle, layers, tips, level=site.commitment, least_top=2)


def _lists(plan: Plan) -> dict[str, Any]:
    """The long tables, of which the page draws only what is asked for."""
    where, total = Placements(plan), plan.cost.total or 1
    moves = (
        (plan.cycle.label(g.interval), g.source, g.target, g.instances, f"{g.cores:,}")
        for g in move_groups(plan)
    )
    chains = (
        (
            name,
            where.sites(name),
            f"{len(where.flows.get(name, ())):,}",
            f"{cost / total:.2%}",
            money(cost * plan.cycle.per_month),
        )
        for name, cost in sorted(plan.usage.chains.items(), key=lambda each: (-each[1], each[0]))
    )
    unplaced = ((entry.chain, entry.reason) for entry in plan.unplaced)
    lists = {"moves": moves, "chains": chains, "unplaced": unplaced}
    return {name: [list(map(_cell, row)) for row in rows] for name, rows in lists.items()}


def _cell(content: Sequence[str]) -> str | list[str]:
    return printable(content) if isinstance(content, str) else list(map(printable, content))
