"""Seeded families of planning problems on real backbones, as manifests.

The functions, rates and daily curve are those of section VII-B of the paper; the topologies come
from TopoHub. `python -m benchmarks.scenarios NAME [SEED]` prints one scenario as YAML.
"""

import argparse
import math
import random
from dataclasses import dataclass, replace
from pathlib import Path

import networkx as nx
import topohub
import yaml

from sfcplan.manifests.assembly import assemble
from sfcplan.manifests.document import Document

FUNCTIONS = {"firewall": (900, 4), "ids": (600, 8), "nat": (900, 2), "proxy": (900, 4)}
PEAK_MBPS = (100, 150, 200, 250, 300)
ZIPF_WEIGHTS = tuple(1 / rank for rank in range(1, 6))


def resource(kind, name, spec, labels=None):
    metadata = {"name": name} | ({"labels": labels} if labels else {})
    return {"apiVersion": "sfcplan.dev/v1alpha1", "kind": kind, "metadata": metadata, "spec": spec}


def backbone(key):
    """A TopoHub network whose nodes are named as Kubernetes objects can be."""
    data = topohub.get(key)
    names = {node["id"]: f"n{node['id']}" for node in data["nodes"]}
    graph = nx.Graph()
    for node in data["nodes"]:
        graph.add_node(names[node["id"]], longitude=node["pos"][0], latitude=node["pos"][1])
    for edge in data["edges"]:
        graph.add_edge(names[edge["source"]], names[edge["target"]], km=round(edge["dist"]))
    return graph


def to_problem(manifests):
    inputs = assemble([Document(body) for body in manifests])
    if inputs.faults:
        raise ValueError(str(inputs.faults[0]))
    return inputs.problem


def to_yaml(manifests):
    return yaml.dump_all(
        manifests, Dumper=yaml.CSafeDumper, default_flow_style=None, sort_keys=False
    )


class Generated:
    """A problem that its `manifests` method draws from a seed."""

    def problem(self):
        return to_problem(self.manifests())

    def write(self, path):
        Path(path).write_text(to_yaml(self.manifests()))
        return Path(path)


@dataclass(frozen=True)
class Scenario(Generated):
    network: str = "sndlib/nobel-us"
    chains: int = 1500
    sites: int = 14
    site_cores: int = 3072
    intervals: int = 8
    price_spread: float = 1.1
    """The dearest core over the cheapest, which costs 5 an hour."""
    km_price: float = 0.01
    move_cost: float = 1
    time_zones: bool = False
    """Whether a chain's peak follows the longitude of its ingress."""
    rate_scale: float = 1
    ragged: bool = False
    """Whether each chain has a noisy forecast of its own."""
    committed: bool = False
    rules: bool = False
    """Egress fees, link capacities, latency limits, selectors and priorities."""
    seed: int = 0

    def manifests(self):
        rng, graph = random.Random(self.seed), backbone(self.network)
        site_nodes = rng.sample(sorted(graph), self.sites)
        policy = {"cycle": {"intervals": self.intervals}}
        functions = [
            resource(
                "NetworkFunction",
                name,
                {"capacity": f"{mbps}Mbps", "cores": cores, "deploymentCost": self.move_cost},
            )
            for name, (mbps, cores) in FUNCTIONS.items()
        ]
        sites = [self._site(rng, number, node) for number, node in enumerate(site_nodes)]
        distance = dict(nx.all_pairs_dijkstra_path_length(graph, weight="km"))
        forecasts, chains = {}, []
        for number in range(self.chains):
            spec = self._chain(rng, graph, number, forecasts)
            if self.rules:
                spec |= self._rules(rng, spec, site_nodes, distance)
            chains.append(resource("ServiceFunctionChain", f"chain-{number}", spec))
        return [
            resource("PlacementPolicy", "default", policy),
            self._topology(rng, graph, chains, forecasts),
            *functions,
            *sites,
            *(
                resource("TrafficForecast", name, {"unit": "Mbps", "peaks": peaks})
                for name, peaks in forecasts.items()
            ),
            *chains,
        ]

    def _site(self, rng, number, node):
        price = round(5 * rng.uniform(1, self.price_spread), 2)
        pricing = {"reservedPerCoreHour": price}
        if self.committed:
            pricing |= {"billing": "Committed", "onDemandPerCoreHour": round(1.6 * price, 2)}
        if self.rules:
            pricing["egressPerGB"] = rng.choice((0.02, 0.03))
        spec = {"provider": f"provider-{number % 3}", "node": node, "cores": self.site_cores}
        labels = {"certified": "yes" if number % 3 else "no"}
        return resource(
            "CloudInfrastructure", f"site-{number}", spec | {"pricing": pricing}, labels
        )

    def _chain(self, rng, graph, number, forecasts):
        ingress, egress = rng.sample(sorted(graph), 2)
        hour = round(graph.nodes[ingress]["longitude"] / 15) if self.time_zones else 0
        name = f"chain-{number}" if self.ragged else f"peak-at-{-hour % 24}"
        if name not in forecasts:
            noise = 0.15 if self.ragged else 0
            curve = (1.1 + math.cos(2 * math.pi * (slot / 6 + hour) / 24) for slot in range(144))
            hourly = [rng.uniform(1 - noise, 1 + noise) for _ in range(24)]
            forecasts[name] = [round(y * hourly[slot // 6], 4) for slot, y in enumerate(curve)]
        (peak,) = rng.choices(PEAK_MBPS, ZIPF_WEIGHTS)
        return {
            "ingress": ingress,
            "egress": egress,
            "functions": list(FUNCTIONS)[: rng.randint(1, len(FUNCTIONS))],
            "forecast": {"name": name, "scale": round(peak * self.rate_scale, 3)},
        }

    @staticmethod
    def _rules(rng, chain, site_nodes, distance):
        rules = {"priority": rng.choice((0, 0, 0, 10))}
        if rng.random() < 0.3:
            rules["siteSelector"] = {"matchLabels": {"certified": "yes"}}
            site_nodes = [node for number, node in enumerate(site_nodes) if number % 3]
        if rng.random() < 0.4:
            km = sorted(
                distance[chain["ingress"]][n] + distance[n][chain["egress"]] for n in site_nodes
            )
            rules["maxLatency"] = f"{math.ceil(km[len(km) // 3] * 1.2 * 0.005) + 1}ms"
        return rules

    def _topology(self, rng, graph, chains, forecasts):
        links = [{"between": [a, b], "lengthKm": km} for a, b, km in graph.edges(data="km")]
        if self.rules:
            # Near what the traffic would need on direct paths, so that detours have to compete.
            load = nx.DiGraph(graph)
            for spec in (chain["spec"] for chain in chains):
                mbps = max(forecasts[spec["forecast"]["name"]]) * spec["forecast"]["scale"]
                path = nx.shortest_path(graph, spec["ingress"], spec["egress"], weight="km")
                for arc in nx.utils.pairwise(path):
                    load.edges[arc]["mbps"] = load.edges[arc].get("mbps", 0) + mbps
            mean = load.size("mbps") / load.size()
            for link in links:
                a, b = link["between"]
                direct = max(load[a][b].get("mbps", 0), load[b][a].get("mbps", 0))
                link["capacity"] = f"{math.ceil(direct * rng.uniform(0.8, 1.2) + mean / 2)}Mbps"
        nodes = [{"name": name, **place} for name, place in graph.nodes(data=True)]
        spec = {"pricePerGbpsKmHour": self.km_price, "nodes": nodes, "links": links}
        return resource("NetworkTopology", "backbone", spec)


_EUROPE = Scenario(
    network="sndlib/nobel-eu",
    chains=100,
    sites=9,
    site_cores=900,
    price_spread=1.25,
    km_price=0.03,
    rate_scale=8,
    ragged=True,
    committed=True,
)
FAMILIES = {
    "small": Scenario("sndlib/abilene", chains=30, sites=4, site_cores=64, price_spread=2),
    "nsfnet-4": Scenario(sites=4),
    "nsfnet-14": Scenario(),
    "nsfnet-zones": Scenario(site_cores=1024, price_spread=2, time_zones=True),
    "europe": _EUROPE,
    "europe-rules": replace(_EUROPE, site_cores=750, rules=True),
    "continent": Scenario(
        "backbone/north_america_nosc",
        chains=15_000,
        sites=50,
        intervals=24,
        price_spread=1.4,
        time_zones=True,
    ),
}


def print_one(families):
    parser = argparse.ArgumentParser(description="Prints a generated problem as YAML.")
    parser.add_argument("name", choices=families)
    parser.add_argument("seed", type=int, nargs="?", default=0)
    options = parser.parse_args()
    print(to_yaml(replace(families[options.name], seed=options.seed).manifests()), end="")


if __name__ == "__main__":
    print_one(FAMILIES)
