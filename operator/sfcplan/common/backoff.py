"""How long to wait before trying again."""

from dataclasses import dataclass

_MAX_DOUBLINGS = 64  # a long outage must not overflow a float


@dataclass(frozen=True)
class Backoff:
    """A delay in seconds that starts at `first`, and doubles with each failure up to `longest`."""

    first: float
    longest: float

    def delay(self, failures: int) -> float:
        """The seconds to wait after this many failures in a row. None at all counts as one."""
        doublings = min(max(failures - 1, 0), _MAX_DOUBLINGS)
        return min(self.first * 2.0**doublings, self.longest)
