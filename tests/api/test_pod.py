import pytest

from sfcplan.api.pod import read_quantity


@pytest.mark.parametrize(
    ("written", "thousandths"),
    [("2000m", 2000), (2, 2000), (0.1, 100), ("1e-4", 1), ("1Ki", 1_024_000), ("0", 0)],
)
def test_a_quantity_is_read_in_any_spelling(written, thousandths):
    assert read_quantity(written) == thousandths


def test_a_huge_quantity_is_capped():
    assert read_quantity("1e30") == read_quantity(2**63 - 1) == (2**63 - 1) * 1000
