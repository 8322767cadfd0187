"""Fixtures for tests on real Nodes. `make test-nodes` runs them; see docs/internals/testing.md."""

import pytest

from tests.controller.enact.conftest import new_stage, stage, target

__all__ = ["new_stage", "stage", "target"]


@pytest.fixture(autouse=True)
def nodes(cluster):
    """The two Nodes, "a" and "b"."""
    if not cluster.nodes:
        pytest.exit("These tests need real Nodes, and no workers. Run `make test-nodes`.", 1)
    return cluster.nodes
