"""Which of a file's series are used: those that are asked for, or else all that hold traffic."""

import numpy as np

from sfcplan.common.reading import InputError, Notes
from sfcplan.common.text import quoted, quoted_list
from sfcplan.forecast.history import quantities
from sfcplan.forecast.history.raw import RawSeries
from sfcplan.forecast.naming import refers_to
from sfcplan.forecast.series import Series


def selected(raw: list[RawSeries], wanted: tuple[str, ...]) -> list[RawSeries]:
    for name in wanted:
        if not any(refers_to(name, series.label) for series in raw):
            raise unknown_series(name, [series.label for series in raw])
    return [s for s in raw if not wanted or any(refers_to(name, s.label) for name in wanted)]


def only_traffic(raw: list[RawSeries], notes: Notes) -> list[RawSeries]:
    """An export of a whole port has its packets and errors too."""
    among_metrics = quantities.are_metrics(series.label for series in raw)
    named = [series for series in raw if not _is_other_quantity(series, among_metrics)]
    if not named:
        raise only_other_quantities([series.label for series in raw])
    kept = [series for series in named if not _describes_a_port(series, among_metrics)] or named
    if len(kept) < len(raw):
        traffic = set(kept)
        skipped = quoted_list([series.label for series in raw if series not in traffic])
        notes.understood.append(f"Not traffic, so skipped: {skipped} (see --column)")
    if doubted := [series.label for series in kept if _is_doubtful(series, among_metrics)]:
        notes.warnings.append(
            f"{quoted_list(doubted)}: read as traffic, though the name may mean something else. "
            "To be sure, choose the series with --column"
        )
    return kept


def without_empty(history: list[Series], notes: Notes) -> list[Series]:
    empty = [series.label for series in history if len(series.rates) == 0]
    cause = f"{quoted_list(empty)} {'has' if len(empty) == 1 else 'have'} no samples at all"
    if len(empty) == len(history):
        raise InputError(cause)
    if empty:
        notes.warnings.append(f"left out: {cause}")
    return [series for series in history if len(series.rates)]


def unknown_series(name: str, labels: list[str]) -> InputError:
    return InputError(f"--column {quoted(name)} is none of the series: {quoted_list(labels, 10)}")


def only_other_quantities(names: list[str]) -> InputError:
    return InputError(
        f"the file holds no traffic, going by the names {quoted_list(names)}. "
        "If one of them is traffic all the same, choose it with --column"
    )


def _has_unit(series: RawSeries) -> bool:
    return series.unit is not None or bool(series.numbers.measures.any())


def _is_other_quantity(series: RawSeries, among_metrics: bool) -> bool:
    has_unit = _has_unit(series)
    return any(
        quantities.is_other_quantity(part, has_unit=has_unit, among_metrics=among_metrics)
        for part in series.label.split(" / ")
    )


def _describes_a_port(series: RawSeries, among_metrics: bool) -> bool:
    """Whether it is a port's speed, which changes once at most, or its usage in percent."""
    values = series.numbers.values
    if any(map(quantities.may_be_a_limit, series.label.split(" / "))):
        values = values[values > 0]
        return len(values) >= 10 and int(np.count_nonzero(np.diff(values))) <= 1
    is_usage = among_metrics and quantities.is_usage(series.label) and not _has_unit(series)
    return is_usage and not (values > 100).any()


def _is_doubtful(series: RawSeries, among_metrics: bool) -> bool:
    name = series.label
    if _has_unit(series) or np.isnan(series.numbers.values).all():
        return False
    if quantities.may_be_a_percentage(name):
        return not (series.numbers.values > 100).any()
    return quantities.is_ambiguous(name) or (among_metrics and quantities.is_unfamiliar(name))
