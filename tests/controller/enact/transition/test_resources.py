"""What a Pod takes of a site, and when that fits."""

from sfcplan.controller.enact.transition.resources import Overhead, ResourceVector
from sfcplan.controller.enact.transition.state import TargetSite

SITE = TargetSite(4000, "rome", limits={"memory": 8, "gpu": 1})


def test_a_pod_takes_only_the_resources_that_its_site_limits():
    overhead = Overhead(250, {"memory": 3, "hugepages": 2})

    assert SITE.demand(1500, overhead) == (1750, 3, 0)
    assert SITE.capacity - SITE.demand(1500, overhead) == (2250, 5, 1)


def test_a_site_that_is_overdrawn_in_memory_lets_pods_grow_but_takes_no_new_one():
    free = ResourceVector((1000, -2, 1))

    assert SITE.demand(1000).fits(free)
    assert not SITE.demand(1001).fits(free)
    assert not SITE.demand(1, Overhead(named={"memory": 1})).fits(free)
