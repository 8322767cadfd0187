"""How far `import topology` is off where it estimates a length, and how many real files it reads.

Hides the coordinates of some nodes in each of TopoHub's networks from the Topology Zoo, and
compares the estimates for their links with the lengths that the coordinates give.

Given files, it imports and validates each of those instead.

python -m benchmarks.topologies [FILE...]
"""

import random
import sys
from collections import Counter
from importlib.resources import files

import numpy as np
import topohub
from typer.testing import CliRunner

from sfcplan.cli.app import app
from sfcplan.common.reading import InputError, Notes
from sfcplan.imports.topology.lengths import fill_lengths
from sfcplan.imports.topology.network import Link, Node, Place
from sfcplan.imports.topology.options import TopologyOptions

HIDDEN_SHARES = (0.1, 0.3, 0.5)
SEEDS = range(3)


def lengths(network, hidden):
    nodes = [
        Node(node["id"], "", None if node["id"] in hidden else Place(*node["pos"][::-1]))
        for node in network["nodes"]
    ]
    links = [Link((edge["source"], edge["target"])) for edge in network["edges"]]
    fill_lengths(nodes, links, TopologyOptions(), Notes())
    return links


def estimates(network, share):
    """Pairs of an estimated and a true length. A true length of 0 has no relative error."""
    ids = [node["id"] for node in network["nodes"]]
    truth = lengths(network, ())
    for seed in SEEDS:
        hidden = set(random.Random(seed).sample(ids, max(1, round(share * len(ids)))))
        try:
            guessed = lengths(network, hidden)
        except InputError:  # too little is left to estimate from
            continue
        for guess, true in zip(guessed, truth, strict=True):
            if true.km and hidden.intersection(true.ends):
                yield guess.km, true.km


def outcome(file):
    def run(*words, stdin=None):
        return CliRunner().invoke(app, words, stdin, catch_exceptions=False)

    for options in ((), ("--default-length-km=100",)):
        imported = run("import", "topology", file, "--price-per-gbps-km-hour=0.001", *options)
        if imported.exit_code == 0:
            checked = run("validate", "--partial", "-", stdin=imported.stdout_bytes)
            validity = "valid" if checked.exit_code == 0 else "NOT VALID"
            return f"imported with {' '.join(options) or 'the price alone'}, and {validity}"
    return f"refused: {imported.stderr}"


def count_outcomes(paths):
    for text, count in Counter(map(outcome, paths)).most_common():
        print(count, text)


def measure_estimates():
    names = sorted(each.name for each in (files(topohub) / "data" / "topozoo").iterdir())
    networks = [topohub.get(f"topozoo/{name.removesuffix('.json')}") for name in names]
    print(f"{len(networks)} networks, {len(SEEDS)} draws of each")
    print("| Nodes hidden | Links | Median error | Within a factor of 2 | Error of their sum |")
    for share in HIDDEN_SHARES:
        guess, true = np.array([pair for each in networks for pair in estimates(each, share)]).T
        ratio = guess / true
        error, close = np.median(abs(ratio - 1)), np.mean((ratio >= 0.5) & (ratio <= 2))
        total = guess.sum() / true.sum() - 1
        print(f"| {share:.0%} | {len(ratio):,} | {error:.0%} | {close:.0%} | {total:+.0%} |")


if __name__ == "__main__":
    if sys.argv[1:]:
        count_outcomes(sys.argv[1:])
    else:
        measure_estimates()
