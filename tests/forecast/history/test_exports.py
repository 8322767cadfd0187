"""History in JSON and XML."""

import gzip
from datetime import timedelta
from zoneinfo import ZoneInfo

import pytest

from sfcplan.common.reading import InputError, Notes
from sfcplan.forecast.history import raw
from sfcplan.forecast.history.formats.exports import parsing
from tests.forecast.history.exports import (
    BYTE,
    HOUR,
    KIBIBYTE,
    MINUTE,
    PEAKS,
    SECOND,
    START,
    TRAFFIC,
    azure,
    cloudwatch,
    datadog,
    datadog_2,
    iso,
    metric_data,
    prometheus,
    sadf,
    text_of,
    vnstat,
    xport,
    xport_xml,
    zabbix,
)
from tests.forecast.running import MONDAY, local_times, peaks, rates, read, run

BYTES, RATE, MINUTELY = {"unit": "bytes"}, {"unit": "B/s"}, {"step_seconds": 60}
EXPORTS = {
    "Prometheus": (prometheus, RATE),
    "CloudWatch sums": (lambda s: cloudwatch(s, Sum=HOUR), {}),
    "CloudWatch points": (lambda s: cloudwatch(s, Sum=HOUR)["Datapoints"], {}),
    "CloudWatch rates": (lambda s: cloudwatch(s, "Bits/Second", Average=8), {}),
    "CloudWatch metric data": (lambda s: metric_data(s, HOUR), BYTES),
    "Azure REST": (lambda s: azure(s, total=HOUR), {}),
    "az": (lambda s: azure(s, interval="1:00:00", total=HOUR, average=None, count=None), {}),
    "Azure metrics alone": (lambda s: azure(s, total=HOUR)["value"], {}),
    "Azure rates": (lambda s: azure(s, "BitsPerSecond", average=8), {}),
    "Datadog": (datadog, {}),
    "Datadog scaled": (lambda s: datadog(s, 1 / 1024, unit=(KIBIBYTE, SECOND)), {}),
    "Datadog per minute": (lambda s: datadog(s, 60, unit=(BYTE, MINUTE)), {}),
    "Datadog counts": (lambda s: datadog(s, HOUR, ".as_count()", (BYTE, None)), {}),
    "Datadog sums": (lambda s: datadog(s, HOUR, ".rollup(sum, 3600)", (BYTE, None)), {}),
    "Datadog as a rate": (lambda s: datadog(s, 1, ".as_rate().rollup(sum, 3600)"), {}),
    "Datadog 2": (datadog_2, {}),
    "Zabbix history": (lambda s: zabbix(s, value=1), RATE),
    "Zabbix trends": (lambda s: zabbix(s, value_min=0, value_avg=1, value_max=2), RATE),
    "vnstat 1": (lambda s: vnstat(s, "1"), {}),
    "vnstat 2": (vnstat, {}),
    "vnstat 2 without timestamps": (lambda s: vnstat(s, stamped=False), {}),
    "sadf": (sadf, {}),
    "xport": (xport, RATE),
    "xport with times": (lambda s: xport(s, showtime=True), RATE),
    "xport 1.5": (lambda s: xport(s, early=HOUR), RATE),
    "xport XML": (xport_xml, RATE),
    "xport XML with times": (lambda s: xport_xml(s, showtime=True), RATE),
    "xport XML with numbered tags": (lambda s: xport_xml(s, tag="v0"), RATE),
}


def first_series(text, **options):
    series = next(iter(read(text, **options).values()))
    return list(zip(series.local_times.tolist(), (series.rates / 8).round(3).tolist(), strict=True))


@pytest.mark.parametrize("name", EXPORTS)
def test_every_export_gives_the_traffic_behind_it_however_it_is_saved(name):
    write, options = EXPORTS[name]
    pretty = text_of(write(TRAFFIC), indent=2)
    for saved in (
        text_of(write(TRAFFIC)),
        pretty.encode("utf-8-sig"),
        pretty.replace("\n", "\r\n").encode("utf-16"),
        gzip.compress(pretty.encode()),
        text_of(write(TRAFFIC[:30]), write(TRAFFIC[28:])),
        "\ufeff".join(text_of(write(page), "\n") for page in (TRAFFIC[30:], TRAFFIC[:30])),
    ):
        assert first_series(saved, **options) == TRAFFIC


@pytest.mark.parametrize(
    ("export", "options"),
    [
        (cloudwatch(TRAFFIC, Average=60), BYTES),
        (cloudwatch(TRAFFIC, Maximum=60), {}),
        (cloudwatch(TRAFFIC, Minimum=60), {}),
        (metric_data(TRAFFIC, 60, label="NetworkIn Average"), BYTES),
        (metric_data(TRAFFIC, 60, key="maxIn"), BYTES),
        (azure(TRAFFIC, average=60), {}),
        (datadog(TRAFFIC, 60, unit=(BYTE, None)), {}),
        (datadog(TRAFFIC, 60, ".as_count().rollup(avg, 3600)", None), BYTES),
        (datadog_2(TRAFFIC, 60, (BYTE, None)), {}),
        (metric_data(TRAFFIC, 60, label="NetworkIn p95"), BYTES),
        (zabbix(TRAFFIC, value_avg=60), BYTES),
        (xport([(time, value * 60) for time, value in TRAFFIC]), BYTES),
        # The other way round: sixty rates were added up.
        (cloudwatch(TRAFFIC, "Bytes/Second", Sum=60), {}),
        (azure(TRAFFIC, "BytesPerSecond", total=60), {}),
        (datadog(TRAFFIC, 60, ".rollup(sum, 3600)"), RATE),
    ],
)
def test_a_statistic_that_depends_on_the_period_of_collection_asks_for_it(export, options):
    with pytest.raises(InputError, match="--step"):
        read(text_of(export), **options)
    assert first_series(text_of(export), **options, **MINUTELY) == TRAFFIC


def test_the_command_refuses_averages_of_volumes_until_it_has_the_step():
    text = text_of(cloudwatch(TRAFFIC, Average=60))
    refused = run("-", "--unit=bytes", stdin=text)
    assert refused.exit_code != 0
    assert "--step" in refused.stderr
    assert peaks(run("-", "--unit=bytes", "--step=1m", stdin=text)) == {"in": PEAKS}


@pytest.mark.parametrize(
    "export", [cloudwatch(TRAFFIC, Sum=HOUR, Average=60), azure(TRAFFIC, total=HOUR, average=60)]
)
def test_a_sum_beside_an_average_keeps_its_own_period(export):
    text, expected = text_of(export), [8 * value for _, value in TRAFFIC]
    assert rates(text) == {"In Sum": expected}
    assert rates(text, **MINUTELY) == {"In Sum": expected, "In Average": expected}
    with pytest.raises(InputError, match="--step"):
        read(text, columns=("In Average",))


def test_metric_data_warns_of_an_unnamed_statistic_and_of_a_missing_page():
    unnamed, named, cut = Notes(), Notes(), Notes()
    read(text_of(metric_data(TRAFFIC, HOUR)), "bytes", unnamed)
    assert "names no statistic" in unnamed.warnings[0]
    page = metric_data(TRAFFIC, HOUR, label="In Sum")
    read(text_of(page | {"NextToken": "more"}, page), "bytes", named)
    assert not named.warnings
    read(text_of(page | {"NextToken": "more"}), "bytes", cut)
    assert "only one page" in cut.warnings[0]


def test_a_stated_interval_holds_for_sparse_totals_and_across_pages():
    sparse = azure([(START, 1), (START + 5 * HOUR, 2)], total=HOUR)
    finer = azure([(START + 9 * HOUR, 3)], interval="0:05:00", total=300)
    daily = azure([(START + 24 * HOUR, 4)], interval="1 day, 0:00:00", total=24 * HOUR)
    assert rates(text_of([sparse, finer, daily])) == {"In": pytest.approx([8, 16, 24, 32])}


def test_series_are_named_by_what_tells_them_apart():
    one = TRAFFIC[:1]
    ports = [azure(one, dimensions=[("Port", port), ("Way", "in")], total=1) for port in "12"]
    assert list(read(text_of(*ports))) == ["In 1", "In 2"]
    hosts = [datadog(one, scope=f"device:eth0,host:{host}") for host in "ab"]
    assert list(read(text_of(*hosts))) == ["net.in a", "net.in b"]
    assert list(read(text_of(datadog_2(one, hosts="ab")))) == ["a", "b"]
    items = zabbix(one, "7", value=1), zabbix(one, "8", value_avg=1, value_max=2)
    assert list(read(text_of(*items), "bps")) == ["7", "8 Average", "8 Maximum"]
    assert list(read(text_of(items[0]["result"]), "bps")) == ["7"]


def test_a_metric_that_is_not_traffic_is_read_only_by_name():
    load = azure(TRAFFIC, "Percent", name="CPU", average=1)
    text = text_of(load, azure(TRAFFIC, "BitsPerSecond", average=1))
    assert list(read(text, "bps")) == ["In"]
    assert list(read(text, "bps", columns=("cpu",))) == ["CPU"]
    with pytest.raises(InputError, match="no series is traffic"):
        read(text_of(load), "bps")
    names = "NetworkPacketsIn", "NetworkIn", "CPUUtilization"
    text = text_of(*(metric_data(TRAFFIC, 1, label=name) for name in names))
    assert list(read(text, "bps")) == ["NetworkIn"]


def test_arithmetic_in_a_datadog_query_voids_the_metrics_unit():
    with pytest.raises(InputError, match="Pass --unit"):
        read(text_of(datadog(TRAFFIC, 8, " * 8")))
    assert first_series(text_of(datadog(TRAFFIC, scope="device:*"))) == TRAFFIC


def test_missing_values_are_gaps():
    missing = azure([(START, 1), (START + HOUR, 2)], total=HOUR)
    missing["value"][0]["timeseries"][0]["data"].append({"timeStamp": iso(START + 2 * HOUR)})
    for export, gap in ((datadog, None), (prometheus, "+Inf"), (xport_xml, float("nan"))):
        text = text_of(export([(START, 1), (START + HOUR, gap), (START + 2 * HOUR, 2)]))
        assert list(rates(text, "B/s").values()) == [[8, 16]]
    assert rates(text_of(xport([(START, "n/a"), (START + HOUR, 2)])), "B/s") == {"in": [16]}
    assert rates(text_of(missing)) == {"In": [8, 16]}


@pytest.mark.parametrize("version", "12")
def test_vnstat_leaves_out_the_unfinished_entry(version):
    text = text_of(vnstat(TRAFFIC[:3], version, updated=START + 2 * HOUR + 600))
    assert first_series(text) == TRAFFIC[:2]


def test_vnstat_takes_hours_only_where_it_has_no_five_minute_entries():
    fine = [(START + HOUR + 300 * n, 10 + n % 2) for n in range(12)]
    text = text_of(vnstat([(START, 5), (START + HOUR, 10.5)], five_minutes=fine))
    assert first_series(text) == [(START, 5), *fine]


def test_vnstat_dates_are_the_hosts_unless_a_timestamp_is_given():
    tokyo, options = ZoneInfo("Asia/Tokyo"), {"columns": ("eth0 rx",)}
    stamped, bare = (text_of(vnstat(TRAFFIC[:1], zone=tokyo, stamped=s)) for s in (True, False))
    assert local_times(stamped, **options) == [f"{MONDAY:%F %T}"]
    assert local_times(bare, **options) == [f"{MONDAY + timedelta(hours=9):%F %T}"]
    assert local_times(bare, file_time_zone=tokyo, **options) == [f"{MONDAY:%F %T}"]


def test_the_javascript_of_old_rrdtool_is_read():
    text = (
        f"{{ about: 'RRDtool xport JSON output',\n  meta: {{\n start: {START},\n step: 300,\n"
        f" end: {START},\n legend: [\n 'Zoe's: in',\n ''\n ],\n }},\n"
        "  data: [\n [ 1.0e+00, null ],\n [ 2.0e+00, -nan ]\n [ 3.0e+00, 4.0e+00 ]]\n}\n"
    )
    assert rates(text, "bps") == {"Zoe's: in": [1, 2, 3], "file 2": [4]}
    assert first_series(text, **RATE)[2] == (START + 600, 3)


@pytest.mark.parametrize("encoding", ["latin-1", "utf-8", "utf-16"])
@pytest.mark.parametrize("legend", ["Zürich R&D <in>", "Zürich R&amp;D &lt;in&gt;"])
def test_rrdtool_neither_escapes_its_legend_nor_keeps_to_its_declared_encoding(legend, encoding):
    text = xport_xml(TRAFFIC, legend=legend).encode(encoding)
    assert list(read(text, "bps")) == ["Zürich R&D <in>"]


@pytest.mark.parametrize(
    ("export", "cause"),
    [
        ({"status": "error", "error": "parse error"}, "Prometheus answered: parse error"),
        ({"status": "error", "res_type": "", "error": "Bad rule"}, "Datadog answered: Bad rule"),
        ({"errors": ["Forbidden"]}, "answered: Forbidden"),
        ({"jsonrpc": "2.0", "error": {"code": -1, "data": "Log in."}}, "Zabbix answered: Log in."),
        ({"error": {"code": "Expired", "message": "Log in."}}, "answered: Expired Log in."),
        ({"code": "BadRequest", "message": "No metric"}, "answered: BadRequest No metric"),
        (metric_data([], 1, StatusCode="Forbidden"), "CloudWatch answered: Forbidden"),
        ("<ErrorResponse><Error><Message>Denied</Message></Error>", "answered: Denied"),
        ("ERROR: opening 'a.rrd': No such file\n", "answered: ERROR: opening 'a.rrd'"),
        ({"data": {"resultType": "vector", "result": []}}, "Use /api/v1/query_range"),
        ({"data": {"resultType": "matrix", "result": []}}, "holds no series"),
        ({"data": {"resultType": "matrix", "result": [{"values": []}]}}, 'with "metric" and'),
        (prometheus([(START, "many")]), "not a time and a number"),
        (prometheus([(START * 1000, 1)]), "not epoch seconds"),
        ({"Datapoints": [{"Sum": 1}]}, "lacks 'Timestamp'"),
        (zabbix([], value=1), "0 for floats"),
        (zabbix([(START, "up")], value=1), '"up" in "7" is not a number'),
        ({"jsonrpc": "2.0", "result": [{"hostid": "1"}]}, "not one to history.get"),
        (vnstat([], updated=START), "no finished five-minute or hourly entry"),
        (vnstat(TRAFFIC, "3"), "versions 1 and 2"),
        ({"sysstat": {"hosts": []}}, "-n DEV"),
        (xport(TRAFFIC) | {"data": [[1], []]}, "row 2 does not have a value"),
        (text_of(sadf(TRAFFIC), xport(TRAFFIC)), "joins exports of sysstat and rrdtool"),
        ({"kind": "List"}, r"unknown kind.*Zabbix \(history.get"),
        ("<feed><entry/></feed>", r"unknown kind.*rrdtool \(xport"),
        ('<?xml version="1.0"?>\n<!DOCTYPE rrd SYSTEM "rrd.dtd">\n<rrd>', "with rrdtool xport"),
        ("<!DOCTYPE html>\n<title>Log in</title>\n", "perhaps a login page"),
        ('{"data": {"resultType"', "not valid JSON: it is cut short"),
        ('// saved today\n{"data": 1}', 'not valid JSON: .* at "// saved today"'),
        (xport_xml(TRAFFIC)[:-9], "not valid XML: it is cut short"),
        ("[" * 100_000, "nested too deeply"),
        ("<xport>" + "<a>" * 100, "more than 20 levels"),
        ('<!DOCTYPE xport [<!ENTITY a "b">]><xport>&a;</xport>', "entities, which are refused"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_what_holds_no_history_is_refused_with_the_cause(export, cause):
    with pytest.raises(InputError, match=cause):
        read(text_of(export), "bps")


@pytest.mark.parametrize(
    ("module", "limit", "export"),
    [
        (parsing, "MAX_CHARACTERS", sadf(TRAFFIC)),
        (parsing, "MAX_VALUES", xport(TRAFFIC)),
        (parsing, "MAX_VALUES", xport_xml(TRAFFIC)),
        (parsing, "MAX_SAMPLES", prometheus(TRAFFIC)),
        (raw, "MAX_SERIES", sadf(TRAFFIC)),
    ],
    ids=["size", "JSON values", "XML values", "samples", "series"],
)
def test_an_export_past_a_limit_is_refused(monkeypatch, module, limit, export):
    monkeypatch.setattr(module, limit, 1)
    with pytest.raises(InputError, match="the limit"):
        read(text_of(export), "bps")
