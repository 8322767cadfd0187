"""Which of a file's series are used: those that are asked for, or else all that hold traffic."""

from sfcplan.common.reading import InputError, Notes
from sfcplan.common.text import quoted, quoted_list
from sfcplan.forecast.history.quantities import is_other_quantity, may_be_a_limit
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
    others = dict.fromkeys(filter(_is_not_traffic, raw))
    labels = [series.label for series in others]
    if len(others) == len(raw):
        raise only_other_quantities(labels)
    if others:
        notes.understood.append(f"Not traffic, so skipped: {quoted_list(labels)} (see --column)")
    return [series for series in raw if series not in others]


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


def _is_not_traffic(series: RawSeries) -> bool:
    values = series.numbers.values
    has_unit = series.unit is not None or bool(series.numbers.measures.any())
    parts = series.label.split(" / ")
    if any(is_other_quantity(part, has_unit=has_unit) for part in parts):
        return True
    if len(values) < 10 or not any(map(may_be_a_limit, parts)):
        return False
    return bool(values[0] > 0 and (values == values[0]).all())
