"""What a Pod holds and what a site has, in whole numbers."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from operator import add, sub

MILLICORES_PER_CORE = 1000


@dataclass(frozen=True, slots=True)
class Overhead:
    """What a Pod holds besides its size, and keeps through a resize."""

    millicores: int = 0
    named: Mapping[str, int] = field(default_factory=dict)


NO_OVERHEAD = Overhead()


@dataclass(frozen=True, slots=True)
class ResourceVector:
    """Amounts at one site: millicores, then each named resource that the site limits."""

    amounts: tuple[int, ...]

    def __add__(self, other: "ResourceVector") -> "ResourceVector":
        return ResourceVector(tuple(map(add, self.amounts, other.amounts)))

    def __sub__(self, other: "ResourceVector") -> "ResourceVector":
        return ResourceVector(tuple(map(sub, self.amounts, other.amounts)))

    def least(self, other: "ResourceVector") -> "ResourceVector":
        return ResourceVector(tuple(map(min, self.amounts, other.amounts)))

    def fits(self, free: "ResourceVector") -> bool:
        """A site that is overdrawn in one resource can still give of another."""
        pairs = zip(self.amounts, free.amounts, strict=True)
        return all(amount <= left for amount, left in pairs if amount)
