from dataclasses import replace

import pytest
from markdown_it import MarkdownIt

from sfcplan.analysis.cost_limit import CostLimit
from sfcplan.analysis.diff import Diff
from sfcplan.common.text import printable
from sfcplan.model.plan import SolverNotes, Unplaced
from sfcplan.report.diff.comment import compose
from sfcplan.report.diff.markdown import as_markdown
from sfcplan.report.diff.terminal import as_table
from tests.report.plans import (
    CHEAP,
    COMMITTED,
    DEAR,
    MARKUP,
    MARKUP_SHOWN,
    VIDEO,
    marked_up,
    plan_of,
    small_problem,
)
from tests.report.reading import printed

BASE = plan_of(small_problem([COMMITTED, DEAR]), video="cheap")
MOVED = plan_of(small_problem([COMMITTED, DEAR]), video="dear")


def inline_tokens(markdown):
    tokens = MarkdownIt("commonmark").enable(["table", "strikethrough"]).parse(markdown)
    return [child for token in tokens for child in token.children or ()]


def test_the_comment_gives_cost_commitments_and_what_moves():
    lines = as_markdown(compose(Diff(BASE, MOVED), [CostLimit.parse("5%")])).splitlines()
    assert lines[:2] == [
        "<!-- sfcplan-diff -->",
        "### sfcplan: The cost rises by 1,095.00 USD per month (+51.7%)",
    ]
    assert {
        "> The rise is above the limit of 5%.",
        "| per 24h cycle | 69.60 | 105.60 | +36.00 | +51.7% |",
        "| `cheap` | 1 → 0 | 3 → 0 | -1,825.00 |",
        "| `video` | moved | `cheap` | `dear` | +1,095.00 |",
        "| `cheap` | `dear` | always | `video-0` |",
        "- Instances: 1 (1 relocated).",
    } <= set(lines)


def test_the_terminal_says_the_same():
    lines = printed(as_table(compose(Diff(MOVED, BASE))))
    assert lines[0] == "The cost falls by 1,095.00 USD per month (-34.1%)"
    assert {"cheap 0 → 1 0 → 3 +1,825.00", "dear cheap always video-0"} <= set(lines)


def test_no_change_takes_one_line():
    lines = printed(as_table(compose(Diff(BASE, BASE))))
    assert lines == ["No change. The plan costs 2,117.00 USD per month"]


def test_a_saving_that_comes_from_dropping_a_chain_is_flagged():
    comment = compose(Diff(BASE, plan_of(small_problem())))
    assert comment.warnings == ["This change leaves 1 chain unplaced, which the cost leaves out."]
    assert "video this change no room" in printed(as_table(comment))


def test_a_plan_that_is_no_repair_is_said_to_be_afresh():
    repaired = replace(MOVED, solver=SolverNotes(repaired=True))
    said = ["afresh" in compose(Diff(BASE, new)).notes[-1] for new in (MOVED, repaired)]
    assert said == [True, False]


def test_a_plan_cut_short_is_flagged():
    (warning,) = compose(Diff(BASE, replace(MOVED, solver=SolverNotes(cut_short=True)))).warnings
    assert "cut the new plan short" in warning


@pytest.mark.parametrize(
    "text",
    [MARKUP, "`", "a\\|b", "a\n# b", "~~a~~", "@team", "GH-1", "www.a.example", ":tada:", "$a$"],
)
def test_markdown_holds_users_text_only_in_code_spans(text):
    site = replace(DEAR, name=text[:40])
    new = plan_of(small_problem([CHEAP, site]), video=site.name)
    new = replace(new, unplaced=(Unplaced("voice", text),))
    tokens = inline_tokens(as_markdown(compose(Diff(BASE, new))))
    spans = {token.content for token in tokens if token.type == "code_inline"}
    assert {printable(text), printable(site.name)} <= spans
    ours = {"text", "softbreak", "strong_open", "strong_close"}
    assert {token.type for token in tokens} - ours == {"code_inline"}


def test_users_text_stays_text_in_the_terminal():
    problem, plan = marked_up()
    lines = printed(as_table(compose(Diff(plan_of(problem), plan))))
    assert MARKUP_SHOWN in lines[0]
    assert f"voice earlier {MARKUP_SHOWN}" in lines


def test_a_huge_change_still_fits_a_github_comment():
    sites = [replace(CHEAP, name=f"{'`' * 250}{number}") for number in range(200)]
    chains = [replace(VIDEO, name=site.name) for site in sites]
    problem = small_problem(sites, chains)
    old = plan_of(problem, **{site.name: site.name for site in sites})
    shifted = {chain.name: site.name for chain, site in zip(chains, sites[100:], strict=False)}
    markdown = as_markdown(compose(Diff(old, plan_of(problem, "`" * 5000, **shifted))))
    assert len(markdown) < 65_536
    assert "and 185 more; -o json lists them all" in markdown
