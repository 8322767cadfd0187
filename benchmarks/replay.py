"""What `sfcplan replay` finds on generated traffic, and the time and memory that it takes.

python -m benchmarks.replay [SEED]

The `europe` family is planned from one week of traffic, and replayed on the weeks after it.
"""

import json
import math
import sys
import tempfile
from dataclasses import replace
from datetime import UTC, datetime, timedelta
from pathlib import Path

import numpy as np

from benchmarks.command import run_sfcplan
from benchmarks.scenarios import FAMILIES, to_yaml

START = datetime(2026, 2, 2, tzinfo=UTC)
STEP = timedelta(minutes=5)
WEEK = timedelta(weeks=1) // STEP
SINCE = f"--since={START + timedelta(weeks=1):%F}"
MAX_UNSERVED, KEEP_FREE = 0.1, 15
SECONDS_ALLOWED, GROWTH_ALLOWED, MIB_ALLOWED = 10, 12, 1024


def wander(rng, shape, spread, hours):
    """A factor around 1 whose logarithm has that deviation, and forgets over so many hours."""
    keep = math.exp(-STEP / timedelta(hours=hours))
    logs = rng.normal(0, spread, shape)
    for step in range(1, len(logs)):
        logs[step] = keep * logs[step - 1] + math.sqrt(1 - keep**2) * logs[step]
    return np.exp(logs)


def traffic(curves, steps, seed):
    """Each daily curve at half its height, with slow drift, quick swings and a surge a week."""
    rng, shape = np.random.default_rng(seed), (steps, len(curves))
    daily = np.array(curves).T
    rates = daily[np.arange(steps) * 7 * len(daily) // WEEK % len(daily)] / 2
    rates *= wander(rng, shape, 0.2, hours=72) * wander(rng, shape, 0.15, hours=1)
    for step, series in np.argwhere(rng.random(shape) < 1 / WEEK):
        rates[step : step + rng.integers(6, 48), series] *= rng.uniform(1.5, 3)
    return rates


def write_history(path, names, rates):
    with path.open("w") as file:
        print("time", *(f"{name} (Mbps)" for name in names), sep=",", file=file)
        for step, row in enumerate(rates.round(4).tolist()):
            print(f"{START + step * STEP:%FT%TZ}", *row, sep=",", file=file)


def sfcplan(*words, output):
    run = run_sfcplan(*words, output=output)
    if run.status:
        sys.exit(f"sfcplan {words[0]} failed:\n{run.messages}")
    return run


def prepare(folder, seed):
    """Writes the manifests with forecasts from the first week, and two plans of them."""
    curves, others = {}, []
    for each in replace(FAMILIES["europe"], seed=seed).manifests():
        if each["kind"] == "NetworkFunction":
            each["spec"]["maxCores"] = 2 * each["spec"]["cores"]
        if each["kind"] == "TrafficForecast":
            curves[each["metadata"]["name"]] = each["spec"]["peaks"]
        else:
            others.append(each)
    rates = traffic(list(curves.values()), 20 * WEEK, seed)
    for weeks in (1, 2, 20):
        write_history(folder / f"{weeks}.csv", curves, rates[: weeks * WEEK])
    (manifests := folder / "manifests").mkdir()
    (manifests / "network.yaml").write_text(to_yaml(others))
    sfcplan("forecast", folder / "1.csv", output=manifests / "forecasts.yaml")
    for free in (0, KEEP_FREE):
        options = "--effort=Quick", f"--keep-free={free}", "-o", "json"
        sfcplan("plan", manifests, *options, output=folder / f"plan-{free}.json")


def replay(folder, weeks, *options, free=0):
    output, history = folder / "replay.json", f"--history={folder / f'{weeks}.csv'}"
    words = folder / "manifests", history, f"--plan={folder / f'plan-{free}.json'}", *options
    return sfcplan("replay", *words, "-o", "json", output=output), json.loads(output.read_text())


def print_outcome(name, outcome):
    cost = outcome["cost"]
    figures = f"{outcome['unservedPercent']:.2g}% | {cost['cores']:,.0f} | {cost['total']:,.0f}"
    print(f"| {name} | {figures} |")


def main(seed=7):
    with tempfile.TemporaryDirectory() as name:
        prepare(folder := Path(name), int(seed))
        advising, result = replay(folder, 2, SINCE, f"--max-unserved={MAX_UNSERVED}")
        _, roomy = replay(folder, 2, SINCE, free=KEEP_FREE)
        short, long = (replay(folder, weeks)[0] for weeks in (2, 20))

    print("| Strategy | Unserved | Rent a day | Total a day |\n|---|---:|---:|---:|")
    for outcome in result["strategies"]:
        print_outcome(outcome["name"], outcome)
    for outcome in roomy["strategies"]:
        print_outcome(f"{outcome['name']}, with {KEEP_FREE}% kept free", outcome)
    for choice in filter(None, map(result["advice"].get, ("cheapest", "cheapestPlanAlone"))):
        target = f" at {choice['targetUtilization']}%" if choice["targetUtilization"] else ""
        headroom = f" plus {choice['headroomPercent']}%" if choice["headroomPercent"] else ""
        free = f", {choice['keepFreePercent']}% kept free" if choice["keepFreePercent"] else ""
        method = f"percentile {choice['percentile']}{headroom}{free}"
        print_outcome(f"Advised: {choice['name']}{target}, from {method}", choice)

    print("\n| Replay | Seconds | CPU seconds | Peak MiB |\n|---|---:|---:|---:|")
    for label, run in (("2 weeks", short), ("20 weeks", long), ("2 weeks, advised", advising)):
        print(f"| {label} | {run.seconds:.1f} | {run.cpu_seconds:.1f} | {run.peak_mib:.0f} |")
    in_time = short.cpu_seconds < SECONDS_ALLOWED
    if not in_time or long.cpu_seconds > GROWTH_ALLOWED * short.cpu_seconds:
        sys.exit(f"Past the target of {SECONDS_ALLOWED} s, and {GROWTH_ALLOWED} times that for ten")
    if long.peak_mib > MIB_ALLOWED:
        sys.exit(f"Past the target of {MIB_ALLOWED} MiB")


if __name__ == "__main__":
    main(*sys.argv[1:])
