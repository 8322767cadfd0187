"""Whole runs of `sfcplan plan`, from start-up to the printed plan."""

import json
import os
import tempfile
from dataclasses import replace
from unittest.mock import patch

from benchmarks.command import run_sfcplan
from benchmarks.deployments import DEPLOYMENTS
from benchmarks.paper.output import print_table
from benchmarks.scenarios import FAMILIES

ALL = FAMILIES | DEPLOYMENTS


def warm_up(folder):
    _plan(FAMILIES["small"].write(folder / "small.yaml"), "--effort", "Quick")
    _plan(replace(FAMILIES["small"], rules=True).write(folder / "rules.yaml"), "--effort", "Quick")


def start_up(folder):
    manifests = FAMILIES["small"].write(folder / "small.yaml")
    with patch.dict(os.environ, SFCPLAN_CACHE_DIR=tempfile.mkdtemp(dir=folder)):
        rows = [
            (title, f"{run_sfcplan(*words).seconds:.2f} s")
            for title, words in (
                ("`--help`", ["--help"]),
                ("a first plan, which compiles", ["plan", manifests]),
                ("the same plan again", ["plan", manifests]),
            )
        ]
    print_table("Start-up", ["command", "time"], rows)


def families(folder, names, efforts, seed):
    rows = []
    for name in names:
        manifests = replace(ALL[name], seed=seed).write(folder / f"{name}.yaml")
        run, papers = _plan(manifests, "--algorithm", "LcbcDca")
        rows.append((name, "LcbcDca", *_figures(run, papers, papers)))
        for effort in efforts:
            rows.append(("", effort, *_figures(*_plan(manifests, "--effort", effort), papers)))
    headers = ["family", "solver", "cost", "saving", "above the bound", "time", "memory"]
    print_table(f"Cost and time, seed {seed}", headers, rows)


def growth(folder, seed):
    base, rows = replace(FAMILIES["nsfnet-14"], seed=seed), []
    for factor in (1, 10):
        scaled = replace(base, chains=base.chains * factor, site_cores=base.site_cores * factor)
        run, plan = _plan(scaled.write(folder / "scaled.yaml"))
        rows.append((f"{scaled.chains:,}", *_figures(run, plan, plan)[2:]))
    print_table("Ten times the chains", ["chains", "above the bound", "time", "memory"], rows)


def tenants(folder, seed):
    rows = []
    for count in (100, 1000):
        scaled = replace(DEPLOYMENTS["managed"], tenants=count, seed=seed)
        run, plan = _plan(scaled.write(folder / "scaled.yaml"))
        rows.append((f"{count:,}", *_figures(run, plan, plan)[2:]))
    print_table("Ten times the tenants", ["tenants", "above the bound", "time", "memory"], rows)


def _plan(manifests, *options):
    output = manifests.with_suffix(".json")
    run = run_sfcplan("plan", manifests, "-o", "json", *options, output=output)
    if run.status not in (0, 3):
        raise SystemExit(run.messages)
    return run, json.loads(output.read_text())


def _figures(run, plan, papers):
    cost, missing = plan["cost"], len(plan["unplaced"])
    comparable = plan is not papers and plan["unplaced"] == papers["unplaced"]
    return (
        f"{cost['total']:,.0f}" + (f" ({missing} unplaced)" if missing else ""),
        f"{1 - cost['total'] / papers['cost']['total']:.1%}" if comparable else "",
        f"{cost['total'] / cost['lowerBound'] - 1:.1%}",
        f"{run.seconds:.1f} s",
        f"{run.peak_mib:.0f} MiB",
    )
