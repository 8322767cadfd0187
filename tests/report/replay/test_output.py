"""Users' text stays text in a replay's table and spreadsheet."""

import csv
import io
from dataclasses import replace

from sfcplan.report.replay.document import as_csv
from sfcplan.report.replay.terminal import as_table
from tests.analysis.replay.histories import replayed, series
from tests.report.plans import MARKUP, MARKUP_SHOWN, plan_of, small_problem
from tests.report.reading import printed


def test_a_currency_and_an_instances_name_are_neither_formulas_nor_escapes():
    problem = small_problem(currency=MARKUP)
    plan = plan_of(problem, video="cheap")
    plan = replace(
        plan,
        instances=(replace(plan.instances[0], name=MARKUP),),
        flows=(replace(plan.flows[0], instances=(MARKUP,)),),
    )
    replay = replayed(problem, plan, series("day", [400] * 4))

    cells = {cell for row in csv.reader(io.StringIO(as_csv(replay))) for cell in row}
    assert {cell for cell in cells if "leak" in cell} == {f"'{MARKUP}"}
    assert sum(MARKUP_SHOWN in line for line in printed(as_table(replay))) == 2
