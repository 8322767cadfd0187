"""A namespace's plan as metrics. They are read off at each scrape, so none outlives its object."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence

from prometheus_client.core import GaugeMetricFamily, Metric
from prometheus_client.registry import Collector

from sfcplan.controller.planning.figures import function_cores
from sfcplan.controller.planning.planner import Planner
from sfcplan.controller.state.domain import Domain
from sfcplan.model.plan import COMPONENTS, Disturbance, Plan

BYTES_PER_KBIT = 125


def gauge(name: str, documentation: str, value: float) -> Metric:
    return GaugeMetricFamily(f"sfcplan_{name}", documentation, value=float(value))


def gauges(
    name: str,
    documentation: str,
    labels: Sequence[str],
    rows: Iterable[tuple[Sequence[str], float]],
) -> Metric:
    family = GaugeMetricFamily(f"sfcplan_{name}", documentation, labels=labels)
    for values, value in rows:
        family.add_metric(values, value)
    return family


class PlanMetrics(Collector):
    """The series of one namespace: its health, its whole cycle and its current interval."""

    def __init__(self, domain: Domain, planner: Planner, *, per_chain: bool) -> None:
        self._domain, self._planner, self._per_chain = domain, planner, per_chain

    def collect(self) -> Iterator[Metric]:
        yield from self._health()
        view, timeline = self._domain.view, self._planner.timeline
        if not (plan := view.plan):
            return
        identity = (view.revision or "", plan.algorithm, plan.currency)
        labels = ("revision", "algorithm", "currency")
        yield gauges("plan_info", "The active plan.", labels, [(identity, 1)])
        yield from _whole_cycle(plan)
        if timeline.interval is not None and timeline.interval < plan.cycle.intervals:
            yield from _current(plan, timeline.interval)
        if boundary := timeline.next_boundary:
            text = "When the next interval begins."
            yield gauge("next_transition_timestamp_seconds", text, boundary.timestamp())
        if self._per_chain:
            rows = (([name], cost) for name, cost in plan.usage.chains.items())
            yield gauges("chain_cycle_cost", "A chain's share of a cycle's cost.", ["chain"], rows)

    def _health(self) -> Iterator[Metric]:
        view, report = self._domain.view, self._planner.report
        refused = bool(report and report.blocked_by and report.blocked_by.ready is False)
        pending = bool(report and report.history and report.history.pending)
        faulty = {(fault.kind, fault.name) for fault in report.snapshot.faults} if report else ()
        text = "1 if a plan is active, and neither the input nor the solver has failed since."
        yield gauge("plan_valid", text, view.plan is not None and not refused)
        yield gauge("revision_pending", "1 while a revision waits for approval.", pending)
        yield gauge(
            "suspended", "1 while the policy is suspended.", bool(view.policy and view.frozen)
        )
        yield gauge("faulty_objects", "Objects whose spec cannot be planned.", len(faulty))
        yield gauge(
            "status_backlog", "Statuses that wait to be written.", self._domain.statuses.backlog
        )


def _whole_cycle(plan: Plan) -> Iterator[Metric]:
    costs = (([part], getattr(plan.cost, part)) for part in COMPONENTS)
    yield gauges("cycle_cost", "The cost of one cycle.", ["component"], costs)
    yield gauge("cycle_cost_lower_bound", "No plan costs less per cycle.", plan.cost.lower_bound)
    yield gauge("cycle_period_seconds", "The length of the cycle.", plan.cycle.period_seconds)
    yield gauge("cycle_intervals", "The intervals in a cycle.", plan.cycle.intervals)
    yield gauge("cycle_moves", "The moves planned in a cycle.", sum(1 for _ in plan.moves()))
    yield gauge("placed_chains", "Chains that the plan serves.", len(plan.usage.chains))
    yield gauge("unplaced_chains", "Chains that the plan leaves out.", len(plan.unplaced))
    yield gauge("plan_cut_short", "1 if the time limit ended the solve.", plan.solver.cut_short)
    change = plan.solver.disturbance or Disturbance(0, 0, 0)
    text = "that the change to this plan disturbs."
    yield gauge("plan_disturbed_instances", f"Instances {text}", change.instances)
    yield gauge("plan_disturbed_flows", f"Flows {text}", change.flows)

    labels = ("site", "provider")
    sites = [((name, usage.provider), usage) for name, usage in plan.usage.sites.items()]
    rent = ((key, sum(usage.rent)) for key, usage in sites)
    yield gauges("site_cycle_cost", "The rent of a site's cores for one cycle.", labels, rent)
    capacity = ((key, usage.capacity) for key, usage in sites)
    yield gauges("site_capacity_cores", "The most cores that a site offers.", labels, capacity)
    committed = ((key, plan.commitments.get(key[0], 0)) for key, _ in sites)
    yield gauges("site_committed_cores", "The cores that the plan commits to.", labels, committed)
    counts = Counter(instance.function for instance in plan.instances)
    instances = (([name], count) for name, count in counts.items())
    yield gauges("function_instances", "The instances of a function.", ["function"], instances)


def _current(plan: Plan, interval: int) -> Iterator[Metric]:
    hours, cost = plan.cycle.interval_hours, plan.usage.intervals[interval]
    yield gauge("current_interval", "The interval that is running, from 0.", interval)
    hourly = (([part], getattr(cost, part) / hours) for part in COMPONENTS)
    yield gauges("hourly_cost", "The cost per hour in this interval.", ["component"], hourly)

    labels = ("site", "provider")
    sites = [((name, usage.provider), usage) for name, usage in plan.usage.sites.items()]
    cores = ((key, usage.cores[interval]) for key, usage in sites)
    yield gauges("site_cores", "The cores planned at a site in this interval.", labels, cores)
    rent = ((key, usage.rent[interval] / hours) for key, usage in sites)
    yield gauges("site_hourly_cost", "A site's rent per hour in this interval.", labels, rent)
    held = ((key, usage.held[interval]) for key, usage in sites)
    yield gauges("site_held_cores", "What instances hold of a site's cores.", labels, held)

    by_resource = (*labels, "resource")
    named = [((*key, name), each) for key, usage in sites for name, each in usage.resources.items()]
    held_now = ((key, each.held[interval]) for key, each in named)
    yield gauges("site_resource_held", "What instances hold of a resource.", by_resource, held_now)
    offered = ((key, each.limit) for key, each in named)
    yield gauges("site_resource_capacity", "A site's amount of a resource.", by_resource, offered)

    sizes = (([name], total) for name, total in function_cores(plan, interval).items())
    yield gauges("function_cores", "A function's cores in this interval.", ["function"], sizes)

    ends = ("source", "target")
    links = [((link.source, link.target), link) for link in plan.usage.links]
    load = ((key, link.load_kbps[interval] * BYTES_PER_KBIT) for key, link in links)
    yield gauges(
        "link_load_bytes_per_second", "A link's planned peak in this interval.", ends, load
    )
    limits = (
        (key, link.capacity_kbps * BYTES_PER_KBIT) for key, link in links if link.capacity_kbps
    )
    yield gauges("link_capacity_bytes_per_second", "A link's limit, if it has one.", ends, limits)
