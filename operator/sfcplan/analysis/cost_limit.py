"""The largest rise in cost that a change may bring."""

import math
import re
from dataclasses import dataclass

from sfcplan.analysis.diff import Amount
from sfcplan.common.text import money

_LIMIT = re.compile(r"\s*\+?(\d+\.?\d*|\.\d+)\s*(%?)\s*", re.ASCII)


@dataclass(frozen=True, slots=True)
class CostLimit:
    """One value of `--fail-above`."""

    size: float
    is_percent: bool
    """Of the old cost. Otherwise `size` is an amount per month."""

    @staticmethod
    def parse(text: str) -> "CostLimit":
        if not (match := _LIMIT.fullmatch(text)):
            raise ValueError(
                f'"{text}" is neither a percentage, such as 2.5%, '
                "nor an amount per month, such as 1500"
            )
        return CostLimit(float(match[1]), bool(match[2]))

    def is_exceeded_by(self, monthly: Amount) -> bool:
        allowed = monthly.old * self.size / 100 if self.is_percent else self.size
        return monthly.change > allowed and not math.isclose(monthly.change, allowed)

    def __str__(self) -> str:
        return f"{self.size:g}%" if self.is_percent else f"{money(self.size)} per month"
