import shutil
from typing import NamedTuple

import numpy as np
import pytest

from sfcplan.solvers.core import jit
from sfcplan.solvers.core.reference import Reference


def test_a_change_in_any_file_of_the_solvers_retires_the_machine_code(tmp_path, monkeypatch):
    copy = shutil.copytree(jit._SOLVERS, tmp_path / "solvers")
    monkeypatch.setattr(jit, "_SOLVERS", copy)
    digests = [jit._sources_digest.__wrapped__()]
    for file in copy.rglob("*.py"):
        file.write_text(file.read_text() + "\n")
        digests.append(jit._sources_digest.__wrapped__())
    assert len(set(digests)) == len(digests) > 30


def test_an_array_with_gaps_is_refused_and_not_misread():
    class Pair(NamedTuple):
        whole: np.ndarray
        column: np.ndarray

    with pytest.raises(ValueError, match="contiguous"):
        Reference(Pair(np.zeros(3), np.zeros((3, 3))[:, 0]))
