"""Picks the reader for history that is text or a sheet, by how it starts."""

from sfcplan.common.reading import Notes
from sfcplan.forecast.history.formats.delimited import read_table
from sfcplan.forecast.history.formats.flows import refuse_flow_records
from sfcplan.forecast.history.formats.influx import influx_delimiter, read_influx
from sfcplan.forecast.history.formats.mrtg import is_mrtg_log, read_mrtg
from sfcplan.forecast.history.formats.rrd_fetch import is_rrd_fetch, read_rrd_fetch
from sfcplan.forecast.history.formats.sadf import read_sadf, sadf_delimiter
from sfcplan.forecast.history.formats.zabbix_text import is_zabbix_text, read_zabbix_text
from sfcplan.forecast.history.raw import RawSeries, ReadOptions
from sfcplan.tables.source import TableText


def read_text(
    text: TableText, name: str, options: ReadOptions, notes: Notes
) -> tuple[list[RawSeries], tuple[str, ...]]:
    """The series, and the `--column` names that are still to be found among them."""
    if is_mrtg_log(text.start):
        return read_mrtg("".join(text), name, notes), options.columns
    if is_rrd_fetch(text.start):
        return read_rrd_fetch(text, options, notes), options.columns
    if is_zabbix_text(text.start):
        return read_zabbix_text(text, options, notes), options.columns
    if delimiter := sadf_delimiter(text.start):
        return read_sadf(text, delimiter, options, notes)
    if delimiter := influx_delimiter(text.start):
        wanted = tuple(column for column in options.columns if column != "_value")
        return read_influx(text, delimiter, options, notes), wanted
    if not options.series_columns:  # which says that the rows are already sums for each series
        refuse_flow_records(text.start)
    return read_table(text, options, notes)
