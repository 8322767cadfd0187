"""A diff as a pull-request comment.

Backslashes would not keep users' text as text: GitHub links @names, #numbers and addresses after
it has read the Markdown. It leaves code spans alone, so whatever is in doubt goes into one.
"""

import re
from collections.abc import Iterable, Iterator

from sfcplan.common.text import printable
from sfcplan.report.diff.comment import ROWS_SHOWN, Comment, Name, Section

MARKER = "<!-- sfcplan-diff -->"
"""Lets a workflow find its earlier comment."""

# With ROWS_SHOWN, these keep any comment under GitHub's limit of 65,536 characters.
_LONGEST_NAME = 80
_LONGEST_SENTENCE = 300
_PLAIN = re.compile(r"(?!.*(?:www\.|gh-\d))(?:[a-z0-9 .,;%+/()'\"→–-]|:(?= |\d\d\b))*", re.I)


def as_markdown(comment: Comment) -> str:
    blocks = [f"{MARKER}\n### sfcplan: {_text(comment.headline)}"]
    if comment.warnings:
        blocks.append("> [!WARNING]\n" + "\n>\n".join(f"> {_text(w)}" for w in comment.warnings))
    for section in comment.sections:
        blocks += _section(section)
    if comment.notes:
        blocks.append("\n".join(f"- {_text(note)}" for note in comment.notes))
    return "\n\n".join(blocks) + "\n"


def _section(section: Section) -> Iterator[str]:
    if section.folded:
        yield f"<details><summary>{section.title}</summary>"
    elif section.title:
        yield f"**{section.title}**"
    rule = "|" + ":--|" * section.left + "--:|" * (len(section.headers) - section.left)
    yield "\n".join([_row(section.headers), rule, *map(_row, section.rows[:ROWS_SHOWN])])
    if section.overflow:
        yield section.overflow
    if section.folded:
        yield "</details>"


def _row(cells: Iterable[str]) -> str:
    # A table is cut into cells before its code spans are read.
    return "| " + " | ".join(_text(cell).replace("|", "\\|") for cell in cells) + " |"


def _text(text: str) -> str:
    is_name = isinstance(text, Name)
    longest = _LONGEST_NAME if is_name else _LONGEST_SENTENCE
    text = printable(text)
    if len(text) > longest:
        text = text[: longest - 3] + "..."
    if not text or (not is_name and _PLAIN.fullmatch(text)):
        return text
    fence = "`" * (1 + max(map(len, re.findall("`+", text)), default=0))
    padding = " " if "`" in text else ""
    return f"{fence}{padding}{text}{padding}{fence}"
