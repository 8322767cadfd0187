"""Numbers, their units, and the way from them to bit/s."""

from datetime import timedelta

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from sfcplan.common.reading import InputError, Notes
from tests.forecast.running import rates, read, table


def column(*cells, unit="bps", heading="a", **options):
    (values,) = rates(table(heading, *cells, separator=";"), unit, **options).values()
    return values


@pytest.mark.parametrize(
    "cell",
    [
        *("1234567.5", "1234567,5", "1,234,567.5", "1.234.567,5", "1 234 567,5", "1'234'567.5"),
        *("1\u202f234\u00a0567,5", "12,34,567.5", "1.2345675e6", "1,2345675E+06", " +1234567.50 "),
        *("1234.5675 kbit/s", "1.2345675Mbps", "1234,5675 Kb/s", "154320.9375 B/s", "1.2345675 M"),
        "\uff11234567.5",
    ],
)
def test_each_spelling_is_the_same_rate(cell):
    assert column(cell) == [pytest.approx(1_234_567.5, rel=1e-12)]


@settings(derandomize=True, max_examples=50, deadline=None)
@given(st.lists(st.floats(1e-9, 1e17), min_size=1, max_size=15))
def test_numbers_as_programs_print_them_are_read_back(values):
    assert column(*map(repr, values), decimal_mark=".") == pytest.approx(values, rel=1e-14)


@pytest.mark.parametrize("gap", ["", "NaN", "-nan", "null", "N/A", "-", "U", "#DIV/0!", "+Inf"])
def test_a_gap_is_left_out_and_is_not_zero(gap):
    assert column("5", gap, "7") == [5, 7]


@pytest.mark.parametrize(
    ("evidence", "meaning"),
    [("2,5", 1.234), ("0,125", 1.234), ("1234,567", 1.234), ("2.5", 1234), ("1,000,000", 1234)],
)
def test_another_cell_settles_whether_a_comma_marks_decimals(evidence, meaning):
    assert column("1,234", evidence)[0] == meaning


@pytest.mark.parametrize(("cell", "mark"), [("1,234", ","), ("1.234", ".")])
def test_a_mark_that_nothing_settles_asks_for_the_option(cell, mark):
    with pytest.raises(InputError, match="Pass --decimal"):
        column(cell, "567")
    assert column(cell, decimal_mark=mark) == [1.234]
    assert column(cell, decimal_mark={",": ".", ".": ","}[mark]) == [1234]


def test_between_commas_a_point_marks_decimals():
    assert rates(table("a", "1.234"), "bps") == {"a": [1.234]}


@pytest.mark.parametrize(
    ("unit", "bps"),
    [
        *(("Mbps", 3e6), ("mbps", 3e6), ("Mbit/s", 3e6), ("Mb/s", 3e6), ("MB/s", 24e6)),
        *(("KiB/s", 24 * 1024), ("bytes/sec", 24), ("bytes", 0.08), ("MB", 80_000), ("bits", 0.01)),
    ],
)
def test_bytes_are_eight_bits_and_a_volume_is_spread_over_its_step(unit, bps):
    assert column("3", "3", unit=unit) == pytest.approx([bps, bps])


@pytest.mark.parametrize("heading", ["in (kbit/s)", "in [kbps]", "in_kbps", "kbits_per_sec_in"])
def test_a_heading_may_give_the_unit(heading):
    assert rates(table(heading, "2")) == {"in": [2000]}


def test_a_row_or_a_column_may_give_the_unit():
    assert rates(table("a,b", "1,2").replace("\n", "\n,kbps,B/s\n", 1)) == {"a": [1000], "b": [16]}
    assert rates(table("a,Unit", "1,kbps", ",kbps", "2,Mbps")) == {"a": [1000, 2e6]}


@pytest.mark.parametrize(
    "heading",
    [
        *("value", "bytes", "in (Mb)", "in (MBps)", "IN (MBPS)", "rate(bytes_per_second[5m]) * 8"),
        *("uplink (10 Gbps)", "link10Gbps"),
    ],
)
def test_a_heading_that_leaves_doubt_asks_for_the_unit(heading):
    with pytest.raises(InputError, match="Pass --unit"):
        column("1", "2", unit=None, heading=heading)


def test_a_bare_number_among_cells_with_units_asks_for_the_unit_unless_it_is_zero():
    assert column("2 Mb/s", "0", unit=None) == [2e6, 0]
    with pytest.raises(InputError, match="Pass --unit"):
        column("2 Mb/s", "5", unit=None)


def test_cells_in_bits_do_not_say_per_what():
    with pytest.raises(InputError, match="not per what"):
        column("3 Mb", "3 Mb", unit=None)
    assert column("3 Mb", "3 Mb", unit="bps") == [3e6, 3e6]


def test_the_option_beats_the_heading_with_a_warning():
    notes = Notes()
    assert column("1", unit="kbps", heading="a (Mbps)", notes=notes) == [1000]
    assert "the file says megabits per second" in notes.warnings[0]


def test_a_gap_does_not_stretch_the_step_of_the_next_volume():
    rows = table("a", *["300"] * 8).splitlines()
    assert rates("\n".join(rows[:3] + rows[6:]), "bytes") == {"a": [8] * 5}


def test_volumes_at_two_steps_ask_for_the_step():
    coarse = table("a", *["1"] * 20, step=timedelta(hours=1)).replace("2026", "2025")
    text = coarse + table("a", *["1"] * 100)
    with pytest.raises(InputError, match="Pass --step"):
        read(text, "bytes")
    assert set(rates(text, "bytes", step_seconds=4)["a"]) == {2}


def test_a_counter_is_noticed_and_its_reset_left_out():
    totals = [str(300 * n) for n in (*range(150), 0, 1)]
    with pytest.raises(InputError, match="Pass --counter"):
        column(*totals, unit="bytes")
    assert column(*totals, unit="bytes", counter=True) == [8] * 150


def test_negative_values_are_left_out_unless_the_whole_graph_is_drawn_downwards():
    notes = Notes()
    assert rates(table("a,b", "5,-1", "-1,-2"), "bps", notes=notes) == {"a": [5], "b": [1, 2]}
    assert len(notes.warnings) == 2


def test_a_rate_beyond_any_network_is_refused():
    with pytest.raises(InputError, match="Check --unit"):
        column("5e10", unit="Gbps")
