"""A diff for the terminal."""

from rich.console import Group, RenderableType
from rich.text import Text

from sfcplan.common.text import printable
from sfcplan.report.diff.comment import ROWS_SHOWN, Comment
from sfcplan.report.summary import aside, heading, plain_table


def as_table(comment: Comment) -> RenderableType:
    parts: list[RenderableType] = [heading(comment.headline)]
    parts += (Text(printable(warning), style="yellow") for warning in comment.warnings)
    for section in comment.sections:
        table = plain_table(*map(printable, section.headers), left=section.left)
        for row in section.rows[:ROWS_SHOWN]:
            table.add_row(*map(printable, row))
        parts += ("", heading(section.title), table) if section.title else ("", table)
        if section.overflow:
            parts.append(aside(section.overflow))
    if comment.notes:
        parts += "", *map(printable, comment.notes)
    return Group(*parts)
