"""A scrape may come at any moment, also between a read of the input and its report."""

from prometheus_client import CollectorRegistry

from sfcplan.controller.planning.debouncer import Debouncer
from sfcplan.controller.planning.metrics import PlanMetrics
from sfcplan.controller.planning.planner import Planner
from sfcplan.controller.planning.reporting import Report
from sfcplan.controller.planning.snapshot import Snapshot
from sfcplan.controller.planning.solver_pool import SolverPool
from sfcplan.controller.state.clock import Clock
from sfcplan.controller.state.domain import Domain, View
from tests.controller.manifests import policy


def test_a_policy_that_came_after_the_last_report_is_scraped_as_having_no_plan():
    domain, registry = Domain("network", None, Clock()), CollectorRegistry()
    planner = Planner(domain, Debouncer(), SolverPool(1), registry, resync_seconds=600)
    registry.register(PlanMetrics(domain, planner, per_chain=False))
    planner.report = Report(domain.view, Snapshot(), history=None, blocked_by=None)

    domain.publish(View(policy_object=policy()))

    assert registry.get_sample_value("sfcplan_plan_valid") == 0
