"""The garbage collector's pace, for processes that hold large plans."""

import gc

_ALLOCATIONS_BETWEEN_COLLECTIONS = 50_000


def collect_less_often() -> None:
    """A plan is millions of objects with no cycles. By default they are all scanned many times."""
    gc.set_threshold(_ALLOCATIONS_BETWEEN_COLLECTIONS)
