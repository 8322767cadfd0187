import pytest

from sfcplan.common import text
from sfcplan.model.cycle import Cycle


@pytest.mark.parametrize(
    ("amount", "words"),
    [(0, "0.00"), (1234567.891, "1,234,567.89"), (0.00042, "0.00042"), (-0.05, "-0.050")],
)
def test_no_amount_reads_as_nothing_unless_it_is(amount, words):
    assert text.money(amount) == words


def test_a_change_carries_its_sign_and_zero_carries_none():
    assert [text.signed_money(each) for each in (2, -2, -0.0)] == ["+2.00", "-2.00", "0.00"]


def test_a_tiny_share_still_reads_as_a_change():
    assert [text.signed_percent(each) for each in (0.1234, -0.00002)] == ["+12.3%", "-0.002%"]


def test_the_guarantee_is_rounded_up_but_not_by_float_noise():
    assert text.above_best(0.1201) == "at most 12.1% above the best possible"
    assert text.above_best(1.1 - 1) == "at most 10% above the best possible"


def test_control_characters_become_escapes_and_letters_stay():
    assert text.printable("Zürich 東京\x1b[2J\n\u202e") == "Zürich 東京\\x1b[2J\\n\\u202e"


def test_quantities_take_the_largest_unit_that_suits():
    rates = [text.rate(kbps) for kbps in (0, 999, 1500, 6_029_000, 2e9)]
    assert rates == ["0 kbps", "999 kbps", "1.5 Mbps", "6.03 Gbps", "2 Tbps"]
    assert [text.duration(seconds) for seconds in (86400, 5400, 80)] == ["24h", "90m", "80s"]


def test_counts_and_lists_read_as_english():
    assert [text.counted(count, "move") for count in (1, 1200)] == ["1 move", "1,200 moves"]
    assert [text.listed(names) for names in ("abc", "abcde")] == ["a, b, c", "a, b, c and 2 more"]


@pytest.mark.parametrize(
    ("intervals", "words"),
    [
        ([2, 3], "06:00–12:00"),
        ([0, 1, 7], "21:00–06:00"),
        ([1, 7], "03:00–06:00, 21:00–00:00"),
        (range(8), "always"),
    ],
)
def test_neighbouring_intervals_read_as_one_stretch(intervals, words):
    assert Cycle().stretches(intervals) == words
