"""Prints the tables of docs/internals/performance.md. All parts together take about 15 minutes."""

import argparse
import tempfile
from pathlib import Path

from benchmarks.search import commands, solving
from sfcplan.model.settings import Effort

parser = argparse.ArgumentParser(prog="python -m benchmarks.search", description=__doc__)
parser.add_argument(
    "parts", nargs="*", help="start-up heuristic families growth tenants replanning race"
)
parser.add_argument("--families", nargs="+", choices=commands.ALL, default=list(commands.ALL))
parser.add_argument("--efforts", nargs="+", choices=list(Effort), default=["Quick", "Normal"])
parser.add_argument("--seed", type=int, default=7, help="the search was tuned on seeds 0 to 2")
parser.add_argument("--exact-seconds", type=float, default=60)
parser.add_argument("--picture", type=Path, default=Path("docs/images/cost-against-time.png"))
options = parser.parse_args()

with tempfile.TemporaryDirectory() as name:
    folder, seed = Path(name), options.seed
    parts = {
        "start-up": lambda: commands.start_up(folder),
        "heuristic": lambda: solving.heuristic(seed),
        "families": lambda: commands.families(folder, options.families, options.efforts, seed),
        "growth": lambda: commands.growth(folder, seed),
        "tenants": lambda: commands.tenants(folder, seed),
        "replanning": lambda: solving.replanning(seed),
        "race": lambda: solving.race(seed, options.exact_seconds, options.picture),
    }
    if unknown := set(options.parts) - parts.keys():
        parser.error(f"no such part: {', '.join(sorted(unknown))}")
    commands.warm_up(folder)
    for part in options.parts or parts:
        parts[part]()
