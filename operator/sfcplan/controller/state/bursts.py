"""What the burst loop and the other loops of a namespace tell each other."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from sfcplan.model.plan import Layout, Plan
from sfcplan.model.problem import Problem
from sfcplan.model.settings import Bursting


@dataclass(frozen=True)
class Bursts:
    """The sizes above the plan that measured traffic calls for, in millicores."""

    sizes: Mapping[int, Mapping[str, int]] = field(default_factory=dict)
    """For the present and the next interval, by instance. Higher priorities come first."""
    unknown: frozenset[str] = frozenset()
    """Instances whose traffic has not been read since the operator started. They do not shrink."""
    steps: Mapping[str, int] = field(default_factory=dict)
    """By function, what its sizes are multiples of. Without it, a burst is whole or nothing."""
    above: Layout | None = None
    """The plan that the sizes were worked out for."""


NO_BURSTS = Bursts()


@dataclass(frozen=True)
class Running:
    """What the Pods really have, in millicores."""

    sizes: Mapping[str, int]
    """By instance, the size of the Pod that chains point at."""
    held: Mapping[str, int]
    """By site, with overheads and with Pods that start or drain. Absent where it cannot be seen."""
    taken_over: frozenset[tuple[str, int]] = frozenset()
    """The chain and id of each working flow whose twin carries its traffic."""


@dataclass(frozen=True, eq=False)
class PlanInput:
    """The active plan with the problem that it was made for, and today's settings for bursts.

    It is the same object until one of them changes.
    """

    plan: Plan
    problem: Problem
    bursting: Bursting
