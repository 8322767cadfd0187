"""Waiting on conditions, with deadlines that hold on a loaded machine."""

import time

DEADLINE_SECONDS = 90
POLL_SECONDS = 0.2


def eventually(check, timeout=DEADLINE_SECONDS):
    """Return the first true result of `check`. A failed assertion or lookup means "not yet"."""
    deadline = time.monotonic() + timeout
    while True:
        try:
            if result := check():
                return result
            failure = AssertionError(f"the last result was {result!r}")
        except (AssertionError, LookupError) as error:
            failure = error
        if time.monotonic() > deadline:
            raise AssertionError(f"not within {timeout} s: {failure!r}") from failure
        time.sleep(POLL_SECONDS)
