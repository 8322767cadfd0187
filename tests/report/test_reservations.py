import csv
import io
from dataclasses import replace

import pytest

from sfcplan.report.reservations import reservations_csv
from tests.report.plans import (
    CHEAP,
    COMMITTED,
    DEAR,
    VIDEO,
    VOICE,
    plan_of,
    real_problem,
    small_problem,
)


def test_a_commitment_is_reserved_all_day_and_scheduled_cores_as_they_are_used():
    plan = plan_of(small_problem([COMMITTED, DEAR], [VIDEO, VOICE]), video="cheap", voice="dear")
    assert reservations_csv(plan).splitlines() == [
        "provider,site,interval,start,cores,reserved_cores,on_demand_cores,rent,currency",
        "acme,cheap,0,00:00,1,1,0,12.0,USD",
        "acme,cheap,1,12:00,3,1,2,48.0,USD",
        "globex,dear,0,00:00,1,1,0,24.0,USD",
        "globex,dear,1,12:00,3,3,0,72.0,USD",
    ]


def test_held_cores_machines_and_resources_get_columns_after_the_others():
    rows = reservations_csv(plan_of(real_problem(), video="cheap")).splitlines()
    assert rows[0].endswith(",currency,held_cores,machines,resource:memory")
    assert rows[1:4] == [
        "acme,cheap,0,00:00,4,4,0,48.0,USD,1.2,1,2147483648",
        "acme,cheap,1,12:00,4,4,0,48.0,USD,3.4,1,2147483648",
        "globex,dear,0,00:00,2,2,0,48.0,USD,1.2,,",
    ]


@pytest.mark.parametrize(
    ("provider", "cell"),
    [
        ("=1+1", "'=1+1"),
        (" @SUM(A1)", "' @SUM(A1)"),
        ("-1", "'-1"),
        ("\t+1", "'\t+1"),
        ('a,"b"\nc', 'a,"b"\nc'),
    ],
)
def test_a_spreadsheet_reads_users_text_as_one_cell_of_text(provider, cell):
    plan = plan_of(small_problem([replace(CHEAP, provider=provider)]), video="cheap")
    rows = csv.DictReader(io.StringIO(reservations_csv(plan)))
    assert [row["provider"] for row in rows] == [cell, cell]
