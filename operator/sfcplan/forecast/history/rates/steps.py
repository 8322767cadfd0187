"""The time between samples, which a volume must be divided by to give a rate."""

import numpy as np

from sfcplan.common.arrays import Ints

_SAMPLED = 100_000


def usual_step(seconds: Ints) -> float | None:
    """Gaps and jitter do not move it. None if there is no usual one."""
    steps = _steps(seconds)
    if len(steps) == 0:
        return None
    usual = float(np.quantile(steps, 0.5, method="lower"))
    is_usual = np.abs(steps - usual) <= 0.1 * usual
    # A gap is one long step among usual ones. Many in a row are history kept at a coarser step.
    unusual_runs = np.count_nonzero(
        ~is_usual[2:] & (steps[2:] == steps[1:-1]) & (steps[2:] == steps[:-2])
    )
    if is_usual.mean() < 0.5 or unusual_runs > 0.05 * len(steps):
        return None
    # A poller goes through its ports in seconds, and then rests. Its step is not those seconds.
    rests = steps[steps > 10 * usual]
    comes_in_rounds = usual < 60 and len(rests) >= 5 and rests.sum() > 0.8 * steps.sum()
    return None if comes_in_rounds else usual


def are_crowded(seconds: Ints, step: float) -> bool:
    """Whether samples often follow each other sooner than `step`, and not as a moving window."""
    steps = _steps(seconds)
    if np.count_nonzero(steps < 0.75 * step) <= 0.3 * len(steps):
        return False
    usual = np.median(steps)
    return bool((np.abs(steps - usual) <= 0.1 * usual).mean() < 0.9)


def _steps(seconds: Ints) -> Ints:
    steps = np.diff(seconds[-_SAMPLED:])
    return steps[steps > 0]
