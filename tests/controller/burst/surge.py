"""Two chains on a stage with the planner, whose traffic a real Prometheus has recorded."""

from datetime import timedelta

from sfcplan.controller.burst import loop
from sfcplan.controller.forecasts import refresher
from sfcplan.controller.kube.resources import FORECASTS, POLICIES
from sfcplan.forecast.prometheus.server import PrometheusServer
from tests.controller.enact.plans import MONDAY
from tests.controller.enact.sites.stage import PlannedStage
from tests.controller.enact.stage import TEMPLATE
from tests.controller.manifests import chain, function, manifest, policy, site, topology
from tests.prometheus import openmetrics
from tests.waiting import eventually

POLL, WINDOW = timedelta(seconds=30), timedelta(minutes=2)
START = MONDAY + timedelta(minutes=10)
CALM_MBPS = 100
"""It takes one core of the firewall, which carries 250 Mbit/s on each."""


def history(**polls):
    """For each forecast, a calm day, and then these rates at each poll from START on."""
    start, step = int(START.timestamp()), POLL.seconds
    calm = [(time, CALM_MBPS) for time in range(start - 86400, start, step)]
    return openmetrics(
        {
            f'mbps{{chain="{name}"}}': calm + [(start + n * step, r) for n, r in enumerate(rates)]
            for name, rates in polls.items()
        }
    )


def manifests(target, names, *, most=4, template=TEMPLATE, mode="Enact"):
    """Each chain is a tenant, and so has an instance to itself."""
    burst = {"window": f"{WINDOW.seconds}s", "pollInterval": f"{POLL.seconds}s"}
    cycle = {"period": "24h", "intervals": 1}
    objects = [
        policy(burst=burst, cycle=cycle, transition={"settleTime": "0s"}, mode=mode),
        topology(),
        site("west", 0.03, target=target),
        function(template=template, maxCores=most),
    ]
    for name in names:
        source = {"query": f'mbps{{chain="{name}"}}', "lookback": "24h"}
        objects.append(manifest(FORECASTS, name, {"unit": "Mbps", "prometheus": source}))
        objects.append(chain(name, name, tenant=name))
    return objects


class SurgeStage(PlannedStage):
    """Set `prometheus` before it starts."""

    prometheus = None

    def other_loops(self):
        server = self.prometheus and PrometheusServer(self.prometheus.url)
        return refresher.run(self.domain, server), loop.run(self.domain, server)

    def begin(self, prometheus, objects, *chains):
        self.prometheus, self.clock.time = prometheus, START - POLL / 10
        self.namespace.apply(objects)
        self.start()
        eventually(lambda: all("peaks" in f["status"] for f in self.namespace.list(FORECASTS)))
        self.refresh()
        self.wait_for_sizes(**dict.fromkeys(chains, 1))
        eventually(lambda: self.bursting()["reason"] in ("Starting", "Measuring"))
        self.clock.time += timedelta(seconds=1)  # the first queries are spread out too
        eventually(lambda: self.bursting()["status"] == "True")

    def poll(self, number):
        """Go to the end of that poll's interval, by when every forecast has been asked for."""
        self.clock.time = START + (number + 0.9) * POLL

    def wait_for_sizes(self, **cores):
        def reached():
            pods = self.pods()
            found = {name: pods[self.stops(name)[0]["pod"]].allocated for name in cores}
            assert found == cores
            return True

        eventually(reached)

    def bursting(self):
        return self.namespace.condition(POLICIES, "default", "Bursting")

    def sample(self, name, **labels):
        found = (r.get_sample_value(f"sfcplan_{name}", labels) for r in self.domain.registries)
        return next((value for value in found if value is not None), None)
