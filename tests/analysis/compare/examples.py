"""Problems small enough to price by hand, and the reactive solution in one call."""

from fractions import Fraction

from sfcplan.model.cycle import Cycle
from sfcplan.model.demand import Forecast
from sfcplan.model.problem import Chain, Function, Node, Problem, Site
from sfcplan.solvers.core.data import prepare
from sfcplan.solvers.core.deadline import Deadline
from sfcplan.solvers.paper.reactive import Reactive
from sfcplan.solvers.paper.srcba import srcba

HOUR = 3600


def one_site(cores, intervals=2, repeats=1, **billing):
    """One chain that needs these cores through the day. A reserved core costs 1 an hour."""
    return Problem(
        sites={"x": Site("x", "a", 10, 1, **billing)},
        functions={"fw": Function("fw", 10_000, 10)},
        nodes={"a": Node("a")},
        links=(),
        forecasts={"day": Forecast(tuple(Fraction(1000 * each) for each in cores), repeats)},
        chains={"web": Chain("web", "a", "a", ("fw",), "day")},
        cycle=Cycle(intervals=intervals),
    )


def react(problem, hours, ratio):
    data = prepare(problem, 3)
    prices = {name: ratio * site.reserved_price for name, site in problem.sites.items()}
    return Reactive(data, srcba(data), Fraction(hours) * HOUR).react(prices, Deadline(300))
