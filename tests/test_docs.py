"""The manual names only pages, headings and files that exist."""

import re

import pytest

from tests.cluster.base import ROOT

SOURCE = ROOT / "operator" / "sfcplan"
PAGES = sorted([*ROOT.glob("*.md"), *ROOT.glob("docs/**/*.md"), *ROOT.glob("examples/**/*.md")])


def prose(page):
    return re.sub(r"(?ms)^```.*?^```", "", page.read_text())


def anchors(page):
    """As GitHub makes them from the headings."""
    headings = re.findall(r"(?m)^#+ (.*)", prose(page))
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def leads_somewhere(page, link):
    path, _, anchor = link.partition("#")
    target = page.parent / path if path else page
    return target.exists() and (not anchor or anchor in anchors(target))


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))
def test_a_page_has_no_dead_link_and_no_marker_of_a_merge(page):
    links = re.findall(r"\]\((?!https?:)([^)\s]+)\)", prose(page))

    assert [link for link in links if not leads_somewhere(page, link)] == []
    assert re.findall(r"(?m)^[<>]{7} .*", page.read_text()) == []


def test_every_source_file_that_the_architecture_names_exists():
    page = (ROOT / "docs/internals/architecture.md").read_text()
    named = set(re.findall(r"`([\w/]+(?:\.py|/))`", page))
    missing = {name for name in named if not ((SOURCE / name).exists() or (ROOT / name).exists())}

    assert "controller/handlers.py" in named
    assert not missing
