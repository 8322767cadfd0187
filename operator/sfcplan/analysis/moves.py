"""A plan's moves, gathered by when they happen and between which sites."""

from collections import defaultdict
from dataclasses import dataclass

from sfcplan.model.plan import Instance, Layout
from sfcplan.model.units import Cores, to_cores, to_millicores


@dataclass(frozen=True, slots=True, order=True)
class MoveGroup:
    """The instances that move between the same two sites at the same boundary."""

    interval: int
    source: str
    target: str
    instances: tuple[str, ...]
    cores: Cores
    """What the instances hold on arrival."""


def move_groups(layout: Layout) -> list[MoveGroup]:
    """In the order of the cycle."""
    groups: defaultdict[tuple[int, str, str], list[Instance]] = defaultdict(list)
    for move in layout.moves():
        groups[move.interval, move.source, move.target].append(move.instance)
    return sorted(
        MoveGroup(
            interval,
            source,
            target,
            instances=tuple(instance.name for instance in instances),
            cores=to_cores(sum(to_millicores(each.cores[interval]) for each in instances)),
        )
        for (interval, source, target), instances in groups.items()
    )
