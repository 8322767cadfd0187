"""The map's data: nodes with their places, links with their loads, sites with the cores held."""

from typing import Any

from sfcplan.common.text import counted, printable
from sfcplan.model.plan import LinkUsage, Plan
from sfcplan.model.problem import Problem
from sfcplan.report.page.land import land_path
from sfcplan.report.page.positions import WIDTH, Positions, on_earth, schematic


def network_data(plan: Plan, problem: Problem | None, colours: dict[str, str]) -> dict[str, Any]:
    """`colours` is by provider. Without the problem there are no coordinates and no lengths."""
    pairs: dict[tuple[str, str], list[LinkUsage]] = {}
    for link in plan.usage.links:
        ends = min(link.source, link.target), max(link.source, link.target)
        pairs.setdefault(ends, []).append(link)
    anchors = {site.node for site in plan.usage.sites.values()}
    nodes = sorted(anchors.union(*pairs))
    positions, caption = _positions(nodes, anchors, list(pairs), problem)
    number = {name: index for index, name in enumerate(nodes)}
    return {
        "width": WIDTH,
        "height": positions.height,
        "land": land_path(positions.earth) if positions.earth else "",
        "caption": caption,
        "nodes": [
            {
                "name": printable(name),
                "at": positions.points[name],
                "far": name in positions.off_map,
            }
            for name in nodes
        ],
        "links": [
            [
                {
                    "from": number[way.source],
                    "to": number[way.target],
                    "capacity": way.capacity_kbps,
                    "load": way.load_kbps,
                }
                for way in ways
            ]
            for ways in pairs.values()
        ],
        "sites": [
            {
                "name": printable(name),
                "node": number[site.node],
                "colour": colours[site.provider],
                "capacity": site.capacity,
                "cores": site.held,
            }
            for name, site in sorted(plan.usage.sites.items())
        ],
    }


def _positions(
    nodes: list[str], anchors: set[str], links: list[tuple[str, str]], problem: Problem | None
) -> tuple[Positions, str]:
    if not nodes:
        return Positions({}), ""
    if problem is None:
        return schematic(nodes, dict.fromkeys(links, 1)), "Schematic: a plan holds no coordinates"
    places = {
        name: (node.longitude, node.latitude)
        for name in nodes
        if (node := problem.nodes[name]).longitude is not None and node.latitude is not None
    }
    if len(places) == len(nodes):
        return on_earth(places, anchors), "Land: Natural Earth"
    lengths = {ends: problem.arcs[ends].length_km for ends in links}
    caption = f"Schematic: no coordinates for {counted(len(nodes) - len(places), 'node')}"
    return schematic(nodes, lengths), caption
