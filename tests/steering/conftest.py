"""The fixture for tests that send packets."""

import warnings

import pytest

from tests.steering.lab import Lab


@pytest.fixture
def lab():
    try:
        made = Lab()
    except PermissionError:
        reason = "examples/steering was NOT tested: only root can make network namespaces."
        warnings.warn(reason, stacklevel=1)  # shown even where skips are not
        pytest.skip(reason)
    yield made
    made.close()
