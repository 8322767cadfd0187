"""Each worker's own random numbers (SplitMix64), so that threads cannot disturb the sequence."""

import math

import numpy as np

from sfcplan.common.arrays import Array
from sfcplan.solvers.core.jit import inlined

_STRIDE = np.uint64(0x9E3779B97F4A7C15)
_FIRST_MIX, _SECOND_MIX = np.uint64(0xBF58476D1CE4E5B9), np.uint64(0x94D049BB133111EB)


@inlined
def uniform(counters: Array) -> float:
    """From [0, 1)."""
    counters[0].random += _STRIDE
    bits = counters[0].random
    bits = (bits ^ (bits >> np.uint64(30))) * _FIRST_MIX
    bits = (bits ^ (bits >> np.uint64(27))) * _SECOND_MIX
    return float(np.int64(bits >> np.uint64(11))) * 2.0**-53


@inlined
def below(counters: Array, count: int) -> int:
    return int(uniform(counters) * count)


@inlined
def tolerance(counters: Array, temperature: float) -> float:
    """How much dearer a move may make the plan: the Metropolis rule, drawn ahead of the move."""
    return -temperature * math.log(1.0 - uniform(counters))
