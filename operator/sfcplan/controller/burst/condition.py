"""The policy's condition Bursting: whether measured traffic is being followed, or why not."""

from collections.abc import Mapping

from sfcplan.api.units import spell_duration
from sfcplan.common.text import counted
from sfcplan.controller.burst.rates import Grid, RecentRate
from sfcplan.controller.state.conditions import Condition

BURSTING = "Bursting"

NOT_ENACTING = Condition(False, "NotEnacting", "burst does nothing unless the mode is Enact.")
NO_PLAN = Condition(False, "NoPlan", "burst does nothing until there is a plan.")
NO_QUERIES = Condition(
    False, "NoQueries", "burst does nothing, as no placed chain has a forecast from Prometheus."
)


def state_of(rates: Mapping[str, RecentRate], grid: Grid, poll_seconds: int) -> Condition:
    if faulty := sorted(name for name, rate in rates.items() if rate.fault):
        others = f" {len(faulty) - 1} more are not measured either." if faulty[1:] else ""
        message = (
            f"TrafficForecast {faulty[0]} is not measured: {rates[faulty[0]].fault}. After the"
            f" window, its instances go back to the plan's size.{others}"
        )
        return Condition(False, "NotMeasured", message)
    if not all(rate.answered for rate in rates.values()):
        return Condition(None, "Starting", "The forecasts' rates are being read.")
    message = f"Following {counted(len(rates), 'forecast')}, every {spell_duration(grid.step)}."
    if grid.step > poll_seconds:
        message += " The pollInterval would take too many queries or samples."
    return Condition(True, "Measuring", message)
