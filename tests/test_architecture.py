"""The architecture page names only files and folders that exist."""

import re

from tests.cluster.base import ROOT

SOURCE = ROOT / "operator" / "sfcplan"


def test_every_source_file_that_the_page_names_exists():
    page = (ROOT / "docs" / "architecture.md").read_text()
    named = set(re.findall(r"`([\w/]+(?:\.py|/))`", page))
    missing = {name for name in named if not ((SOURCE / name).exists() or (ROOT / name).exists())}

    assert "controller/handlers.py" in named
    assert not missing
