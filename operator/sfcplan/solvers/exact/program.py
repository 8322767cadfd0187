"""The integer program of section V of the paper, and the way from its solution to an embedding.

Numbers in brackets are the paper's equations. Two parts are written more tightly than there,
with the same integer solutions. The ends of a virtual link get one variable per pair of sites,
whose sums over rows and columns equal x; that implies (6) and (7). And z is kept per site, so
that an instance spread over several sites pays for all that arrives.
"""

from collections.abc import Sequence

from sfcplan.model.billing import best_commitment
from sfcplan.model.problem import Site
from sfcplan.solvers.core.data import ProblemData
from sfcplan.solvers.core.embedding import Embedding
from sfcplan.solvers.exact.backend import IntegerModel, Reading, Variable, weighted
from sfcplan.solvers.exact.graph import Graph
from sfcplan.solvers.exact.path_choice import Ends, PathChoice


class Program:
    """Decides the `free` intervals of `cycle`; the others stay as in `start`.

    `cycle` need not be the problem's. Taken as a cycle of its own, an interval pays for no move
    and has its own commitments, so it costs no more than it does in any plan.
    """

    def __init__(
        self,
        data: ProblemData,
        graph: Graph,
        start: Embedding,
        cycle: Sequence[int],
        free: Sequence[int],
    ) -> None:
        self._data, self._graph, self._start = data, graph, start
        self._cycle, self._free = cycle, free
        self.model = IntegerModel()
        self._at = {
            (instance, interval): self._place(instance, interval)
            for instance in (*range(data.points), *graph.sites)
            for interval in cycle
        }
        for number, site in enumerate(data.problem.sites.values()):
            self._rent(number, site)
        for instance in graph.sites:
            self._charge_moves(instance)
        self.model.charge(self.model.true, graph.fees[list(cycle)].sum())
        self._paths = {t: PathChoice(self.model, data, start, t) for t in free}
        for interval in free:
            self._connect(interval)

    def embedding(self, value: Reading) -> Embedding:
        found = self._start.copy()
        for interval in self._free:
            for instance in self._graph.sites:
                at = self._at[instance, interval]
                found.site[instance, interval] = next(s for s, x in at.items() if value(x))
            found.choice[:, interval] = self._paths[interval].choices(value)
        return found

    def _place(self, instance: int, interval: int) -> dict[int, Variable]:
        """x, by site."""
        was = int(self._start.site[instance, interval])
        if instance not in self._graph.sites or interval not in self._free:
            return {was: self.model.true}
        at = {site: self.model.binary(site == was) for site in self._graph.sites[instance]}
        self.model.split(self.model.true, at.values())  # (1)
        return at

    def _rent(self, number: int, site: Site) -> None:
        """(3) and (9), or in place of (9) a commitment and the cores above it."""
        model, cores, hours = self.model, self._graph.cores, self._data.problem.cycle.interval_hours
        price = site.reserved_price * hours
        used, hints = [], []
        for interval in self._cycle:
            guests = [each for each in self._graph.sites if number in self._at[each, interval]]
            terms = [(self._at[each, interval][number], cores[each, interval]) for each in guests]
            used.append(weighted(terms))
            hints.append(int(cores[self._start.site[:, interval] == number, interval].sum()))
            model.require(used[-1] <= site.usable_cores)
            if not site.committed:
                for variable, size in terms:
                    model.charge(variable, size * price)
        if not site.committed:
            return
        most = max(site.committed_cores, min(site.usable_cores, int(cores.sum(axis=0).max())))
        hint = best_commitment(site, hints)
        commitment = model.integer(site.committed_cores, most, hint)
        model.charge(commitment, price * len(self._cycle))
        for in_use, was in zip(used, hints, strict=True):
            if site.on_demand_price is None:
                model.require(in_use <= commitment)
            else:
                above = model.integer(0, most, max(0, was - hint))
                model.require(in_use <= commitment + above)
                model.charge(above, site.on_demand_price * hours)

    def _charge_moves(self, instance: int) -> None:
        """(5) and (11)."""
        cost, sites = self._graph.move_cost[instance], self._start.site[instance]
        for position, interval in enumerate(self._cycle):
            before = self._cycle[position - 1]
            if not cost or before == interval or not {before, interval} & {*self._free}:
                continue
            for site, here in self._at[instance, interval].items():
                arrives = self.model.binary(sites[before] != sites[interval] == site)
                self.model.require(arrives >= here - self._at[instance, before].get(site, 0))
                self.model.charge(arrives, cost)

    def _connect(self, interval: int) -> None:
        """(10) by the cheapest paths. The choice of paths adds what a detour costs."""
        tables, rates = self._data.tables, self._data.tables.rates
        made: dict[tuple[int, int], Ends] = {}
        for (one, other), hops in self._graph.links.items():
            if (other, one) in made:
                ends = {pair[::-1]: both for pair, both in made[other, one].items()}
            else:
                ends = made[one, other] = self._ends(one, other, interval)
            flows = tables.stops["flow"][hops]
            rate, mean = (each[flows, interval].sum() for each in (rates.load, rates.mean_out))
            for pair, both in ends.items():
                egress = mean * tables.egress[pair] if len(tables.egress) else 0
                self.model.charge(both, rate * tables.price[pair] + egress)
            for hop in hops:
                self._paths[interval].add(hop, ends)
        self._paths[interval].limit()

    def _ends(self, one: int, other: int, interval: int) -> Ends:
        here, there = self._at[one, interval], self._at[other, interval]
        if len(here) == 1 or len(there) == 1:
            return {(a, b): there[b] if len(here) == 1 else here[a] for a in here for b in there}
        was = self._start.site[one, interval], self._start.site[other, interval]
        ends = {(a, b): self.model.binary((a, b) == was) for a in here for b in there}
        for a in here:
            self.model.split(here[a], (ends[a, b] for b in there))
        for b in there:
            self.model.split(there[b], (ends[a, b] for a in here))
        return ends
