"""Fills the page's template.

Users' text reaches the page in two ways only: escaped by Jinja, or as JSON that the scripts set
as text. The page's content security policy then allows no other script, and no request at all.
"""

import base64
import hashlib
from collections.abc import Sequence
from dataclasses import astuple
from importlib.resources import files

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

from sfcplan.analysis.outage.results import SiteLoss
from sfcplan.analysis.replay.results import Replay
from sfcplan.analysis.reservations import (
    SiteRental,
    held_resources,
    rentals_by_provider,
    rents_idle_cores,
    rents_machines,
    total_cores,
)
from sfcplan.common import text
from sfcplan.common.text import cores_text, money, printable
from sfcplan.model.plan import Plan
from sfcplan.model.problem import Problem
from sfcplan.report.losses import change, consequences
from sfcplan.report.page.charts import Chart, stacked_bars
from sfcplan.report.page.listings import listings
from sfcplan.report.page.map_data import network_data
from sfcplan.report.page.replay import replay_section
from sfcplan.report.reservations import reservations_csv
from sfcplan.report.summary import cost_parts, replan_note

_COLOURS = 8  # the classes c0 to c7 of figures.css
_SCRIPTS = ("elements.js", "lists.js", "map.js", "viewport.js", "clock.js", "replay.js")


def render_page(
    plan: Plan,
    problem: Problem | None,
    title: str,
    replay: Replay | None = None,
    losses: Sequence[SiteLoss] = (),
) -> str:
    providers = rentals_by_provider(plan)
    # A colour follows the name's place in the alphabet, so that it outlasts a change in rent.
    names = sorted(provider.name for provider in providers)
    colours = {name: f"c{n % _COLOURS}" if name else "cores" for n, name in enumerate(names)}
    totals = [sum(astuple(interval)) for interval in plan.usage.intervals]
    network = network_data(plan, problem, colours)
    land = network.pop("land")
    lists = listings(plan, problem)
    script = "\n".join(map(_asset, _SCRIPTS))
    template = _environment().get_template("page.html")
    return template.render(
        title=title,
        plan=plan,
        providers=providers,
        colours=colours,
        site_chart=_site_chart,
        move_count=sum(1 for _ in plan.moves()),
        standby_count=len({flow.chain for flow in plan.flows if flow.standby}),
        replan_note=replan_note(plan),
        cost_parts=cost_parts(plan.cost, with_fees=bool(plan.cost.fees)),
        cores=total_cores(plan),
        with_held=rents_idle_cores(plan),
        with_machines=rents_machines(plan),
        resources=held_resources(plan),
        losses=[(loss, change(plan, loss), list(consequences(loss))) for loss in losses],
        lists=lists,
        network=network,
        land=land,
        replay=replay_section(replay) if replay else None,
        cost_chart=_cost_chart(plan),
        data={
            "times": [plan.cycle.label(t) for t in range(plan.cycle.intervals)],
            "costliest": totals.index(max(totals)),
            "network": network,
            "lists": {name: listing.rows for name, listing in lists.items()},
        },
        csv=base64.b64encode(reservations_csv(plan).encode("utf-8-sig")).decode(),
        style=Markup(_asset("page.css") + _asset("figures.css") + _asset("replay.css")),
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
        signed_money=text.signed_money,
        counted=text.counted,
        duration=text.duration,
        above_best=text.above_best,
        cores=cores_text,
        quantity=text.quantity,
        whole="{:,.0f}".format,
        percent="{:.0%}".format,
    )
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":")}
    return environment


def _asset(name: str) -> str:
    return files(__package__).joinpath("assets", name).read_text(encoding="utf-8")


def _cost_chart(plan: Plan) -> Chart:
    intervals = plan.usage.intervals
    parts = [cost_parts(each, with_fees=bool(plan.cost.fees)) for each in intervals]
    layers = {name: [each[name] for each in parts] for name in parts[0]}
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
        + (f"\nHeld\t{cores_text(site.usage.held[t])}" if site.usage.held_cores else "")
        + (f"\nMachines\t{site.machines[t]:,}" if site.machines else "")
        + ("" if site.commitment is None else f"\nOn demand\t{extra:,}")
        for t, (cores, extra) in enumerate(zip(site.usage.cores, site.on_demand, strict=True))
    ]
    layers = {"reserved": site.reserved_in_use, "on-demand": site.on_demand}
    held = site.usage.held_cores or ()
    return stacked_bars(site.cycle, layers, tips, level=site.commitment, marks=held, least_top=2)
