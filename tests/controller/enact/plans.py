"""Small plans for the transition step, written by hand or drawn at random."""

from collections import Counter
from datetime import UTC, datetime, timedelta

from sfcplan.controller.enact.transition.state import DesiredState, TargetSite
from sfcplan.controller.state.steering import HOME
from sfcplan.model.cycle import Cycle
from sfcplan.model.plan import Flow, Instance, Layout

CORE = 1000
"""In millicores."""
MONDAY = datetime(2026, 1, 5, tzinfo=UTC)
LEAD = timedelta(minutes=2)
DRAIN = timedelta(seconds=30)
MIN_READY = timedelta(minutes=1)


def desired_state(schedules, cores=None, *, chains=None, cycle=None, remote=(), version="v1"):
    """`schedules` reads {"fw-0": "a2 b3"}: two cores at site a, then three at b.

    Intervals last an hour, sites have room to spare and each instance has a chain of its name,
    unless told otherwise. `chains` maps a name to the instances of each of its flows.
    """
    instances = {
        name: Instance(
            name,
            name.rsplit("-", 1)[0],
            tuple(word[0] for word in text.split()),
            tuple(int(word[1:]) for word in text.split()),
        )
        for name, text in schedules.items()
    }
    intervals = max((len(i.sites) for i in instances.values()), default=1)
    paths, flows = {}, []
    for chain, members in (chains or {name: [[name]] for name in instances}).items():
        for names in members:
            routes = []
            for interval in range(intervals):
                nodes = ["in", *(instances[name].sites[interval] for name in names), "out"]
                hops = [(nodes[k], "planned", nodes[k + 1]) for k in range(len(nodes) - 1)]
                routes.append(tuple(paths.setdefault(hop, len(paths)) for hop in hops))
            flows.append(Flow(chain, tuple(names), tuple(routes)))
    sites = {
        name: TargetSite(
            CORE * (cores or {}).get(name, 1000), name, name if name in remote else HOME
        )
        for name in "abcd"
    }
    return DesiredState(
        layout=Layout(instances=tuple(instances.values()), flows=tuple(flows), paths=tuple(paths)),
        cycle=cycle or Cycle(3600 * intervals, intervals),
        sites=sites,
        versions={(i.function, site): version for i in instances.values() for site in sites},
        lead=LEAD,
        drain=DRAIN,
        min_ready=MIN_READY,
        detour=lambda source, target: (source, "detour", target),
    )


def random_schedules(rng, intervals):
    schedules = {}
    for number in range(rng.randint(1, 9)):
        site, words = rng.choice("abc"), []
        for _ in range(intervals):
            site = rng.choice("abc") if rng.random() < 0.5 else site
            words.append(f"{site}{rng.randint(1, 4)}")
        schedules[f"{rng.choice(['fw', 'ids'])}-{number}"] = " ".join(words)
    return schedules


def random_chains(rng, schedules):
    """Chains of one or two flows that share instances and leave none unused."""
    names, chains = list(schedules), {}
    for number, name in enumerate(names):
        first = [name, *rng.sample(names, rng.randint(0, min(2, len(names))))]
        twin = [rng.choice([n for n in names if n[0] == stop[0]]) for stop in first]
        chains[f"chain-{number}"] = [first, twin] if rng.random() < 0.3 else [first]
    return chains


def peak_cores(*all_schedules):
    """The least that each site must have for all of these to be valid plans."""
    peaks = Counter(dict.fromkeys("abcd", 0))
    for schedules in all_schedules:
        for words in zip(*(text.split() for text in schedules.values()), strict=True):
            used = Counter()
            for word in words:
                used[word[0]] += int(word[1:])
            peaks |= used
    return {site: peaks[site] for site in "abcd"}
