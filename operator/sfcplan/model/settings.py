"""How a problem is to be solved, and how its instances may grow above the plan."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import StrEnum

from sfcplan.model.digest import added


class Algorithm(StrEnum):
    """docs/internals/algorithms.md describes each."""

    SEARCH = "Search"
    LCBC_DCA = "LcbcDca"
    EXACT = "Exact"


class Effort(StrEnum):
    """Counts work, not seconds, so the same input and seed give the same plan."""

    QUICK = "Quick"
    NORMAL = "Normal"
    THOROUGH = "Thorough"


@dataclass(frozen=True, slots=True)
class Settings:
    """A policy's `solver`, in the model's units."""

    algorithm: Algorithm = Algorithm.SEARCH
    effort: Effort = Effort.NORMAL
    seed: int = 0
    time_limit_seconds: float = 300.0
    candidate_paths: int = 3
    replace_above_percent: float = 2.0
    keep_free_percent: int = added(0)


@dataclass(frozen=True, slots=True)
class Bursting:
    """A policy's `burst` and the functions' `maxCores`. No plan depends on either."""

    target_percent: int = 80
    window_seconds: int = 30 * 60
    max_millicores: Mapping[str, int] = field(default_factory=dict)
    """By function. One that is not listed may grow to its `cores`."""
