from sfcplan.common.backoff import Backoff


def test_the_delay_doubles_up_to_the_longest():
    backoff = Backoff(first=0.5, longest=5)
    assert [backoff.delay(failures) for failures in range(7)] == [0.5, 0.5, 1, 2, 4, 5, 5]


def test_a_long_outage_does_not_overflow():
    assert Backoff(first=1, longest=30).delay(100_000) == 30
