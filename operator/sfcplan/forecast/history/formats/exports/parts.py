"""What an adapter finds on a page, and how the parts of a series are joined and named."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from sfcplan.common import zones
from sfcplan.common.arrays import Floats, Ints
from sfcplan.common.reading import InputError, Notes
from sfcplan.common.text import quoted, quoted_list
from sfcplan.forecast.history.raw import RawSeries, ReadOptions, check_series_count
from sfcplan.forecast.history.tables.grouping import one_spelling
from sfcplan.forecast.naming import refers_to
from sfcplan.tables.cells.numbers import Numbers, cell_kind
from sfcplan.tables.cells.shapes import CellError
from sfcplan.tables.cells.timestamps import EARLIEST, LATEST, TimestampReader, Timestamps
from sfcplan.tables.cells.units import Unit, parse_unit

Page = dict[str, Any]


@dataclass(frozen=True, eq=False)
class Part:
    """The samples of one series on one page."""

    name: str
    times: Sequence[object] | Ints
    """Time stamps in any spelling, or an array of epoch seconds."""
    values: Sequence[Any] | Floats
    tags: dict[str, str] = field(default_factory=dict)
    key: str = ""
    """Keeps series apart without showing in their labels."""
    unit: Unit | str | None = None
    """Text is a unit of something other than traffic."""
    statistic: str | None = None
    step_seconds: float | None = None
    """The time that one volume covers."""


def stated_unit(text: object, metric: str) -> Unit | str | None:
    """A unit as CloudWatch and Azure Monitor name it. Both give some bytes as a count."""
    if text in (None, "", "None", "Unspecified") or (text == "Count" and "byte" in metric.lower()):
        return None
    return parse_unit(str(text).replace("PerSecond", "/s")) or str(text)


def joined(parts: Iterable[Part], options: ReadOptions, notes: Notes) -> list[RawSeries]:
    by_series: defaultdict[object, list[Part]] = defaultdict(list)
    for part in parts:
        part = replace(part, name=one_spelling(part.name))
        by_series[part.name, frozenset(part.tags.items()), part.key, part.statistic].append(part)
        check_series_count(len(by_series))
    groups = list(by_series.values())
    labelled = list(zip(_labels([group[0] for group in groups]), groups, strict=True))
    return [_series(*each, options, notes) for each in _traffic(labelled, options, notes)]


def _labels(parts: list[Part]) -> list[str]:
    """A series' name, then the tags and the statistic in which it differs from its namesakes."""
    namesakes: defaultdict[str, list[Part]] = defaultdict(list)
    for part in parts:
        namesakes[part.name].append(part)
    differing = {name: _differing_tags(group) for name, group in namesakes.items()}
    statistics = {name: {part.statistic for part in group} for name, group in namesakes.items()}
    labels = []
    for part in parts:
        statistic = part.statistic if len(statistics[part.name]) > 1 else None
        words = [part.name, *map(part.tags.get, differing[part.name]), statistic]
        labels.append(" ".join(filter(None, words)))
    return labels


def _differing_tags(parts: list[Part]) -> list[str]:
    tags = sorted({tag for part in parts for tag in part.tags})
    return [tag for tag in tags if len({part.tags.get(tag) for part in parts}) > 1]


def _traffic(
    labelled: list[tuple[str, list[Part]]], options: ReadOptions, notes: Notes
) -> list[tuple[str, list[Part]]]:
    """A series in a unit such as percent is read only if --column asks for it."""
    kept, skipped = [], []
    for label, parts in labelled:
        is_wanted = any(refers_to(name, label) for name in options.columns)
        if isinstance(parts[0].unit, str) and not is_wanted:
            skipped.append(f"{label} ({parts[0].unit})")
        else:
            kept.append((label, parts))
    if skipped and not kept:
        raise InputError(
            f"by its unit, no series is traffic: {quoted_list(skipped)}. "
            "To read one all the same, name it with --column and pass --unit"
        )
    if skipped:
        notes.understood.append(f"Skipped, as not traffic: {quoted_list(skipped)}")
    return kept


def _series(label: str, parts: list[Part], options: ReadOptions, notes: Notes) -> RawSeries:
    units = {part.unit for part in parts if isinstance(part.unit, Unit)}
    if len(units) > 1:
        raise InputError(f"the pages give {quoted(label)} different units")
    parts = sorted(parts, key=lambda part: part.step_seconds or 0)
    step = parts[0].step_seconds
    times: list[Ints] = []
    values: list[Floats] = []
    for part in parts:
        if len(part.times) != len(part.values):
            raise InputError(
                f"{quoted(label)} has {len(part.times)} times for {len(part.values)} values"
            )
        instants, numbers = _instants(part.times, options, notes), _numbers(part.values, label)
        if step and part.step_seconds and part.step_seconds > step:
            # Coarser volumes fill in only where there are no finer ones.
            is_new = ~np.isin(instants, np.concatenate(times))
            instants, numbers = instants[is_new], numbers[is_new] * (step / part.step_seconds)
        times.append(instants)
        values.append(numbers)
    if len(parts) > 1:
        instants, numbers = np.concatenate(times), np.concatenate(values)
    return RawSeries(
        label,
        Timestamps(instants, are_instants=True),
        Numbers.plain(numbers),
        next(iter(units), None),
        statistic=parts[0].statistic,
        step_seconds=step,
    )


def _instants(stamps: Sequence[object] | Ints, options: ReadOptions, notes: Notes) -> Ints:
    if isinstance(stamps, np.ndarray):
        if ((stamps < EARLIEST) | (stamps >= LATEST)).any():
            raise InputError("the times of the samples are not epoch seconds")
        return stamps
    reader = TimestampReader(options.date_order, options.file_time_zone)
    try:
        is_time = reader.read([str(stamp).replace("\0", " ") for stamp in stamps])
    except CellError as error:
        raise InputError(f"{quoted(str(stamps[error.index]))} {error}") from None
    if not is_time.all():
        raise InputError(f"{quoted(str(stamps[int(is_time.argmin())]))} is not a time stamp")
    times, zone = reader.finish(options.time_zone), options.file_time_zone or options.time_zone
    note = f"Times name no zone, and are taken in {zone.key}"
    if reader.has_local_times and note not in notes.understood:
        notes.understood.append(note)
    return times.seconds if times.are_instants else zones.to_instants(times.seconds, zone)


def _numbers(values: Sequence[Any] | Floats, label: str) -> Floats:
    if isinstance(values, np.ndarray):
        return values
    numbers = np.full(len(values), np.nan)
    for index, value in enumerate(values):
        try:
            if value is not None:
                numbers[index] = float(value)
        except (TypeError, ValueError):
            if cell_kind(text := str(value)) != "gap":
                raise InputError(f"{quoted(text)} in {quoted(label)} is not a number") from None
    return numbers
