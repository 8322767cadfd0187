"""Writes one series of traffic as each tool's JSON or XML has it."""

import json
from datetime import UTC, datetime

from tests.forecast.running import MONDAY

START = int(MONDAY.timestamp())
HOUR = 3600
PEAKS = [35, 15, 25, 70, 110, 130, 150, 90]
# Two days by the hour, in bytes per second. The last hour of each interval is its peak.
TRAFFIC = [(START + n * HOUR, (PEAKS[n // 3 % 8] - 2 + n % 3) * 125_000) for n in range(48)]


def iso(time):
    return f"{datetime.fromtimestamp(time, UTC):%FT%TZ}"


def prometheus(samples):
    series = {"metric": {}, "values": [[time, str(value)] for time, value in samples]}
    return {"status": "success", "data": {"resultType": "matrix", "result": [series]}}


def cloudwatch(samples, unit="Bytes", **factors):
    points = [
        {"Timestamp": iso(time), "Unit": unit} | {name: value * by for name, by in factors.items()}
        for time, value in reversed(samples)
    ]
    return {"Label": "In", "Datapoints": points}


def metric_data(samples, factor, label="In", key="m1", **fields):
    result = {
        "Id": key,
        "Label": label,
        "Timestamps": [iso(time) for time, _ in samples],
        "Values": [value * factor for _, value in samples],
    }
    return {"MetricDataResults": [result | fields], "Messages": []}


def azure(samples, unit="Bytes", interval="PT1H", name="In", dimensions=(), **factors):
    points = [
        {"timeStamp": iso(time)} | {key: by and value * by for key, by in factors.items()}
        for time, value in samples
    ]
    values = [{"name": {"value": key}, "value": value} for key, value in dimensions]
    series = {"metadatavalues": values, "data": points}
    metric = {"name": {"value": name}, "unit": unit, "timeseries": [series]}
    return {"interval": interval, "value": [metric | {"errorCode": "Success"}]}


BYTE = {"family": "bytes", "name": "byte", "scale_factor": 1.0}
KIBIBYTE = {"family": "bytes", "name": "kibibyte", "scale_factor": 1024.0}
MINUTE = {"family": "time", "name": "minute", "scale_factor": 60.0}
SECOND = {"family": "time", "name": "second", "scale_factor": 1.0}


def datadog(samples, factor=1, functions="", unit=(BYTE, SECOND), scope="host:edge"):
    series = {
        "metric": "net.in",
        "expression": f"avg:net.in{{{scope}}}{functions}",
        "scope": scope,
        "unit": unit,
        "interval": HOUR,
        "pointlist": [[time * 1000.0, value and value * factor] for time, value in samples],
    }
    return {"status": "ok", "res_type": "time_series", "series": [series], "message": ""}


def datadog_2(samples, factor=1, unit=(BYTE, SECOND), hosts=("edge",)):
    attributes = {
        "series": [{"group_tags": [f"host:{h}"], "query_index": 0, "unit": unit} for h in hosts],
        "times": [time * 1000 for time, _ in samples],
        "values": [[value * factor for _, value in samples] for _ in hosts],
    }
    return {"data": {"type": "timeseries_response", "attributes": attributes}}


def zabbix(samples, item="7", **factors):
    rows = [
        {"itemid": item, "clock": str(time)} | {key: str(value * by) for key, by in factors.items()}
        for time, value in samples
    ]
    return {"jsonrpc": "2.0", "result": rows, "id": 1}


def moment(time, version="2", zone=UTC, stamped=True):
    clock = datetime.fromtimestamp(time, zone)
    fields = {"date": {"year": clock.year, "month": clock.month, "day": clock.day}}
    fields["time"] = {"hour": clock.hour, "minutes" if version == "1" else "minute": clock.minute}
    return fields | ({"timestamp": time} if stamped and version == "2" else {})


def vnstat(samples, version="2", five_minutes=(), updated=None, **clock):
    def entry(time, volume):
        fields = moment(time, version, **clock)
        if version == "1":
            return {"id": fields.pop("time")["hour"], **fields, "rx": volume / 1024, "tx": 0}
        return {"id": 1, **fields, "rx": volume, "tx": 0}

    traffic = {
        "hours" if version == "1" else "hour": [entry(t, value * HOUR) for t, value in samples],
        "fiveminute": [entry(time, value * 300) for time, value in five_minutes],
    }
    interface = {
        "id" if version == "1" else "name": "eth0",
        "updated": moment(updated or samples[-1][0] + HOUR, version, **clock),
        "traffic": traffic,
    }
    return {"jsonversion": version, "interfaces": [interface]}


def sadf(samples):
    records = [
        {
            "timestamp": {"date": iso(time)[:10], "time": iso(time)[11:19], "utc": 1},
            "network": {"net-dev": [{"iface": "eth0", "rxkB": value / 1024, "txkB": 0}]},
        }
        for time, value in samples
    ]
    return {"sysstat": {"hosts": [{"nodename": "edge", "statistics": [{}, *records]}]}}


def xport(samples, showtime=False, early=0):
    meta = {"start": samples[0][0] - early, "end": samples[-1][0], "step": HOUR, "legend": ["in"]}
    rows = [[str(time)] * showtime + [value] for time, value in samples]
    return {"about": "RRDtool graph JSON output", "meta": meta, "data": rows}


def xport_xml(samples, showtime=False, tag="v", legend="in"):
    rows = "".join(
        f"<row>{f'<t>{time}</t>' * showtime}<{tag}>{value:.10e}</{tag}></row>\n"
        for time, value in samples
    )
    return (
        '<?xml version="1.0" encoding="ISO-8859-1"?>\n\n<xport>\n<meta>\n'
        f"<start>{samples[0][0]}</start><end>{samples[-1][0]}</end><step>{HOUR}</step>\n"
        f"<legend><entry>{legend}</entry></legend></meta>\n<data>\n{rows}</data>\n</xport>\n"
    )


def text_of(*pages, indent=None):
    return "".join(p if isinstance(p, str) else json.dumps(p, indent=indent) for p in pages)
