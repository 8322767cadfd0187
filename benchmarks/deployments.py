"""Seeded families with the rules of real functions and real bills, as manifests.

Sizes and prices are assumed, of the order that public sizing guides and price lists give.
`python -m benchmarks.deployments NAME [SEED]` prints one as YAML.
"""

import math
import random
from dataclasses import dataclass

import networkx as nx

from benchmarks.scenarios import Generated, backbone, print_one, resource

_MS_PER_KM = 0.005


@dataclass(frozen=True)
class Transit(Generated):
    """Large flows both ways. Clouds charge for egress, and the racks that do not are too small."""

    chains: int = 45
    seed: int = 0

    def manifests(self):
        rng, graph = random.Random(self.seed), backbone("sndlib/geant")
        nodes = rng.sample(sorted(graph), 12)
        rack = {"reservedPerCoreHour": 0.04, "committedCores": 64, "machineCores": 64}
        made = [
            _topology(graph, 0.0004),
            _function(
                "firewall",
                "12Gbps",
                12,
                24,
                coreStep=4,
                overheadCores=1,
                fees={"perCoreHour": 0.06},
            ),
            _function("ids", "2500Mbps", 12, 12, minCores=2, latency="250us"),
            _function("nat", "8Gbps", 4, 12, minCores=4, movable=False),
            *(_site(f"rack-{n}", "own", n, 192, rack, memory="320Gi") for n in nodes[:4]),
            *(_cloud(rng, node, 1024, egress=0.018) for node in nodes[4:]),
        ]
        for number in range(self.chains):
            ingress, egress = rng.sample(sorted(graph), 2)
            mbps, ways = (
                min(20_000, rng.lognormvariate(8.1, 0.9)),
                (f"out-{number}", f"back-{number}"),
            )
            functions = rng.choice([["firewall"], ["firewall", "ids"], ["firewall", "ids", "nat"]])
            made += [_forecast(rng, name, rng.uniform(11, 21), floor=0.55) for name in ways]
            spec = _chain(ingress, egress, functions, ways, mbps, mbps * rng.uniform(0.3, 1))
            spec["standby"] = rng.random() < 0.2
            made.append(resource("ServiceFunctionChain", f"transit-{number}", spec))
        return made


@dataclass(frozen=True)
class Edge(Generated):
    """Fixed-size user planes that cannot move, on small sites with large machines."""

    chains: int = 400
    seed: int = 0

    def manifests(self):
        rng, graph = random.Random(self.seed), backbone("sndlib/germany50")
        nodes, km = rng.sample(sorted(graph), 17), dict(nx.shortest_path_length(graph, weight="km"))
        edge = {"reservedPerCoreHour": 0.055, "machineCores": 24}
        plane = _function("upf", "6Gbps", 6, 6, minCores=6, overheadCores=0.5, movable=False)
        plane["spec"]["resources"]["example.com/vf"] = 2
        made = [
            _topology(graph, 0.0006),
            plane,
            _function("firewall", "3Gbps", 6, 6, minCores=2, latency="100us"),
            _function("cache", "1500Mbps", 4, 4, coreStep=0.5, latency="500us"),
            *(_site(f"edge-{n}", "own", n, 72, edge, **{"example.com/vf": 12}) for n in nodes[:13]),
            *(_cloud(rng, node, 512, egress=0) for node in nodes[13:]),
            _forecast(rng, "evening", 21, floor=0.15),
            _forecast(rng, "daytime", 12, floor=0.1),
        ]
        for number in range(self.chains):
            ingress, mbps = rng.choice(sorted(graph)), min(4000, rng.lognormvariate(5.4, 0.9))
            is_local, ways = rng.random() < 0.3, [rng.choice(["evening", "daytime"])] * 2
            functions = ["upf", "firewall", "cache"][: 1 if is_local else rng.randint(2, 3)]
            egress = ingress if is_local else rng.choice(nodes[13:])
            spec = _chain(ingress, egress, functions, ways, mbps / 8, mbps)
            spec["standby"] = rng.random() < 0.12
            if is_local:
                reach = sorted(km[ingress][node] for node in nodes)[rng.randint(2, 4)]
                spec["maxLatency"] = f"{math.ceil(2000 * reach * _MS_PER_KM) + 50}us"
            made.append(resource("ServiceFunctionChain", f"slice-{number}", spec))
        return made


@dataclass(frozen=True)
class Managed(Generated):
    """Many customers who share no instance, with small flows, tenths of a core and licences."""

    tenants: int = 100
    seed: int = 0

    def manifests(self):
        rng, graph = random.Random(self.seed), backbone("sndlib/nobel-eu")
        licence, metered = {"perInstanceHour": 0.015}, {"perGB": 0.0004}
        cores = 16 * max(4, self.tenants // 5)
        made = [
            _topology(graph, 0.0003),
            _function("vpn", "1500Mbps", 3, 1, coreStep=0.1, fees=licence),
            _function(
                "firewall",
                "1Gbps",
                4,
                1,
                coreStep=0.1,
                minCores=0.4,
                overheadCores=0.15,
                fees=metered,
            ),
            _function("proxy", "800Mbps", 4, 2, coreStep=0.5),
            *(_cloud(rng, node, cores, egress=0.001) for node in rng.sample(sorted(graph), 10)),
            *(_forecast(rng, f"day-{hour}", hour, floor=0.15) for hour in range(8, 22)),
        ]
        for tenant in range(self.tenants):
            office, ways = rng.choice(sorted(graph)), [f"day-{rng.randrange(8, 22)}"] * 2
            functions, standby = (
                ["vpn", "firewall", "proxy"][: rng.randint(2, 3)],
                rng.random() < 0.2,
            )
            for branch in range(rng.randint(3, 27)):
                mbps = min(600, rng.lognormvariate(3.6, 0.8))
                spec = _chain(rng.choice(sorted(graph)), office, functions, ways, mbps / 3, mbps)
                spec |= {"tenant": f"tenant-{tenant}", "standby": standby}
                made.append(resource("ServiceFunctionChain", f"branch-{tenant}-{branch}", spec))
        return made


def _topology(graph, km_price):
    links = [{"between": [a, b], "lengthKm": km} for a, b, km in graph.edges(data="km")]
    return resource("NetworkTopology", "backbone", {"pricePerGbpsKmHour": km_price, "links": links})


def _function(name, capacity, cores, gibibytes, **rules):
    spec = {"capacity": capacity, "cores": cores, "deploymentCost": 0.05}
    return resource(
        "NetworkFunction", name, spec | {"resources": {"memory": f"{gibibytes}Gi"}} | rules
    )


def _site(name, provider, node, cores, pricing, **resources):
    spec = {"provider": provider, "node": node, "cores": cores, "resources": resources}
    return resource(
        "CloudInfrastructure", name, spec | {"pricing": {"billing": "Committed"} | pricing}
    )


def _cloud(rng, node, cores, egress):
    price = round(rng.uniform(0.025, 0.033), 4)
    pricing = {
        "reservedPerCoreHour": price,
        "onDemandPerCoreHour": round(1.6 * price, 4),
        "machineCores": 16,
        "egressPerGB": egress,
        "sameProviderEgressPerGB": egress / 2,
    }
    return _site(f"cloud-{node}", rng.choice(["blue", "green"]), node, cores, pricing)


def _forecast(rng, name, peak_hour, floor):
    """Its peak is about 1 Mbit/s, so that a chain's scale is its rate."""
    waves = ((1 + math.cos(2 * math.pi * (hour - peak_hour) / 24)) / 2 for hour in range(24))
    peaks = [round((floor + (1 - floor) * wave) * rng.uniform(0.85, 1), 3) for wave in waves]
    means = [round(peak * rng.uniform(0.55, 0.75), 3) for peak in peaks]
    return resource("TrafficForecast", name, {"unit": "Mbps", "peaks": peaks, "means": means})


def _chain(ingress, egress, functions, forecasts, mbps, return_mbps):
    return {
        "ingress": ingress,
        "egress": egress,
        "functions": list(functions),
        "forecast": {"name": forecasts[0], "scale": round(mbps, 1)},
        "returnForecast": {"name": forecasts[1], "scale": round(return_mbps, 1)},
    }


DEPLOYMENTS = {"transit": Transit(), "edge": Edge(), "managed": Managed()}

if __name__ == "__main__":
    print_one(DEPLOYMENTS)
