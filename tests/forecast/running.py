"""Runs the reader or the whole command on a file's text."""

import io
from datetime import UTC, datetime, timedelta
from pathlib import Path

import yaml
from typer.testing import CliRunner

from sfcplan.cli.app import app
from sfcplan.common.reading import Notes
from sfcplan.forecast.history.raw import ReadOptions
from sfcplan.forecast.history.reading import read_history
from sfcplan.tables.cells.units import parse_unit
from sfcplan.tables.options import TableOptions

SAMPLES = Path(__file__).parents[2] / "examples" / "history"
MONDAY = datetime(2026, 2, 2, tzinfo=UTC)


def read(text, unit=None, notes=None, decimal_mark=None, encoding=None, sheet=None, **options):
    """Series by label."""
    data = text.encode() if isinstance(text, str) else text
    settled = TableOptions(sheet, encoding, decimal_mark)
    options = ReadOptions(unit=unit and parse_unit(unit), table=settled, **options)
    history = read_history(io.BytesIO(data), "file", options, notes or Notes())
    return {series.label: series for series in history}


def rates(text, unit=None, **options):
    """Bit/s by label."""
    return {label: series.rates.tolist() for label, series in read(text, unit, **options).items()}


def local_times(text, **options):
    (series,) = read(text, "bps", **options).values()
    moments = (datetime.fromtimestamp(time, UTC) for time in series.local_times.tolist())
    return [f"{moment:%F %T}" for moment in moments]


def table(header, *rows, separator=",", step=timedelta(minutes=5)):
    """A column of times, then the given text."""
    lines = (f"{MONDAY + n * step:%F %T}{separator}{row}" for n, row in enumerate(rows))
    return "\n".join([f"time{separator}{header}", *lines]) + "\n"


def hourly(days, rate, start=MONDAY):
    """`rate` gives the Mbit/s of a moment, or "" for a gap."""
    moments = (start + timedelta(hours=hour) for hour in range(24 * days))
    return "time,wan (Mbps)\n" + "".join(f"{t:%FT%TZ},{rate(t)}\n" for t in moments)


def run(*words, stdin=None):
    return CliRunner().invoke(app, ["forecast", *map(str, words)], stdin, catch_exceptions=False)


def peaks(result, field="peaks"):
    """By the forecast's name."""
    assert result.exit_code == 0, result.stderr
    return {m["metadata"]["name"]: m["spec"][field] for m in yaml.safe_load_all(result.stdout)}
