"""What one turn of the burst loop tells the other loops, without a server."""

from dataclasses import replace

from prometheus_client import CollectorRegistry

from sfcplan.controller.burst.loop import _Follower
from sfcplan.controller.burst.metrics import TrafficMetrics
from sfcplan.controller.burst.polling import Poller
from sfcplan.controller.kube.resources import FORECASTS
from sfcplan.controller.state.bursts import PlanInput, Running
from sfcplan.controller.state.domain import Domain, View
from sfcplan.manifests.document import Document
from sfcplan.manifests.parsing import parse
from sfcplan.model.settings import Bursting
from tests.controller.burst.test_polling import JumpingClock
from tests.controller.manifests import policy
from tests.report.plans import plan_of, real_problem


def just_started(problem, plan):
    domain = Domain("default", None, JumpingClock())
    day = {"spec": {"unit": "Mbps", "prometheus": {"query": "rate"}}}
    view = View(policy=parse(Document(policy(mode="Enact", burst={}))))
    domain.view = replace(view, objects={**view.objects, FORECASTS: {"day": day}})
    domain.plan_input = PlanInput(plan, problem, Bursting())
    poller = Poller(None, domain.clock, lambda: None)
    return domain, _Follower(domain, poller, TrafficMetrics(CollectorRegistry()))


async def test_after_a_restart_no_size_is_given_until_it_is_known_whether_a_twin_is_at_work():
    problem = real_problem()
    plan = plan_of(problem, video="cheap")
    domain, follower = just_started(problem, plan)
    await follower.take_turn()
    assert domain.bursts is None

    domain.running = Running({}, {}, taken_over=frozenset({("video", 0)}))
    await follower.take_turn()
    assert domain.bursts.unknown == {"video-standby-0"}
    assert (domain.bursts.above, domain.bursts.steps) == (plan, {"firewall": 100})


async def test_no_forecast_is_refreshed_early_once_there_is_no_plan_to_enact():
    problem = real_problem()
    domain, follower = just_started(problem, plan_of(problem, video="cheap"))
    domain.exceeded, domain.plan_input = frozenset({"day"}), None
    await follower.take_turn()
    assert not domain.exceeded


async def test_sizes_are_worked_out_afresh_for_a_new_plan():
    problem = real_problem()
    plan = plan_of(problem, video="cheap")
    domain, follower = just_started(problem, plan)
    domain.running = Running({}, {})
    await follower.take_turn()
    assert domain.bursts.unknown == {"video-0"}

    swapped = tuple(replace(flow, standby=not flow.standby) for flow in plan.flows)
    domain.plan_input = replace(domain.plan_input, plan=replace(plan, flows=swapped))
    await follower.take_turn()
    assert domain.bursts.unknown == {"video-standby-0"}
