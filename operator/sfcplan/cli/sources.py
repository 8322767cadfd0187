"""For the commands that show a plan: it may be given as a document, or be made from manifests."""

import re
import sys
from contextlib import nullcontext
from dataclasses import replace
from math import isclose
from pathlib import Path
from typing import Annotated

import typer

from sfcplan.cli import planning
from sfcplan.cli.console import BAD_INPUT, fail, say
from sfcplan.cli.options import parsed
from sfcplan.common.decoding import MIB, DecodingError, decode
from sfcplan.model.plan import Layout, Plan
from sfcplan.model.problem import Problem
from sfcplan.model.settings import Settings

STANDARD_INPUT = Path("-")
_LARGEST_DOCUMENT = 512 * MIB
_PLAN = re.compile(r'"kind"\s*:\s*"Plan"')
_TOPOLOGY = re.compile(r"""kind["']?\s*:\s*["']?NetworkTopology""")

PlanOption = Annotated[
    Path | None,
    typer.Option(
        "--plan", metavar="PLAN.json", help="Use this plan of the manifests, rather than make one."
    ),
]


def read_plan_or_problem(path: Path) -> Plan | tuple[Problem, Settings]:
    """The content tells which it is, as a pipe has no name to go by."""
    if path.is_dir():
        return planning.read_problem([path])
    data, text = _read(path)
    if _PLAN.search(text) and not _TOPOLOGY.search(text):
        return _as_plan(path, text)
    if path != STANDARD_INPUT and path.is_file():
        return planning.read_problem([path])
    return planning.read_problem([STANDARD_INPUT], piped=data)


def read_plan_of(problem: Problem, path: Path) -> Plan:
    """The plan in a document, checked and priced by the problem. It has no lower bound."""
    from sfcplan.model.appraisal import InvalidPlanError, appraise

    plan = _as_plan(path, _read(path)[1])
    try:
        appraisal = appraise(problem, plan)
    except InvalidPlanError as error:
        remedy = "`sfcplan plan --from` repairs a plan."
        fail(BAD_INPUT, f"{path}: does not fit the manifests: {error}", remedy)
    cost = appraisal.cost
    if not isclose(cost.total, plan.cost.total, rel_tol=1e-9):
        say(f"Warning: {path} was made at other prices or traffic. Costs follow the manifests.")
    return replace(
        plan, cost=cost, usage=appraisal.usage, cycle=problem.cycle, currency=problem.currency
    )


def read_layout(path: Path) -> Layout:
    """A whole Plan, unless the document holds only the decisions."""
    from sfcplan.api.document import load_layout

    return parsed(str(path), _read(path)[1], load_layout)


def refuse_two_pipes(*paths: Path | None) -> None:
    if paths.count(STANDARD_INPUT) > 1:
        fail(BAD_INPUT, "Standard input can be read only once, so give - only once.")


def _read(path: Path) -> tuple[bytes, str]:
    try:
        with nullcontext(sys.stdin.buffer) if path == STANDARD_INPUT else path.open("rb") as file:
            data = file.read(_LARGEST_DOCUMENT + 1)
        return data, decode(data, limit=_LARGEST_DOCUMENT)
    except OSError as error:
        fail(BAD_INPUT, f"{path}: cannot be read: {error.strerror}")
    except DecodingError as error:
        fail(BAD_INPUT, f"{path}: {error}")


def _as_plan(path: Path, text: str) -> Plan:
    from sfcplan.analysis.consistency import contradictions
    from sfcplan.api.document import load_plan

    plan = parsed(str(path), text, load_plan)
    for contradiction in contradictions(plan):
        fail(BAD_INPUT, f"{path}: {contradiction}")
    return plan
