"""What a Pod holds and what a site has, in whole numbers."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from itertools import compress
from operator import add, le, sub


@dataclass(frozen=True, slots=True)
class Overhead:
    """What a Pod holds besides its size, and keeps through a resize."""

    millicores: int = 0
    named: Mapping[str, int] = field(default_factory=dict)
    """Each in thousandths of its unit, as are a site's limits."""

    def at_least(self, other: "Overhead") -> "Overhead":
        if other is NO_OVERHEAD:
            return self
        more = {name: n for name, n in other.named.items() if n > self.named.get(name, 0)}
        return Overhead(max(self.millicores, other.millicores), {**self.named, **more})


NO_OVERHEAD = Overhead()


class ResourceVector(tuple[int, ...]):
    """Amounts at one site: millicores, then each named resource that the site limits."""

    __slots__ = ()

    def __add__(self, other: "ResourceVector") -> "ResourceVector":  # type: ignore[override]
        return ResourceVector(map(add, self, other))

    def __sub__(self, other: "ResourceVector") -> "ResourceVector":
        return ResourceVector(map(sub, self, other))

    def least(self, other: "ResourceVector") -> "ResourceVector":
        return ResourceVector(map(min, self, other))

    def fits(self, free: "ResourceVector") -> bool:
        """Only the amounts above zero count: a site short of memory can still give cores."""
        return all(compress(map(le, self, free), self))
