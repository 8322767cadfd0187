"""The output of sysstat's `sadf -j -- -n DEV`."""

from collections import defaultdict
from collections.abc import Iterator

from sfcplan.common.reading import InputError, Notes
from sfcplan.forecast.history.formats.exports.parts import Page, Part
from sfcplan.forecast.history.formats.sadf import KB_PER_SECOND


def recognises(page: Page) -> bool:
    return "sysstat" in page


def read(pages: list[Page], notes: Notes) -> Iterator[Part]:
    interfaces: defaultdict[tuple[str, str], list[tuple[str, Page]]] = defaultdict(list)
    for host in (host for page in pages for host in page["sysstat"]["hosts"]):
        for record in host.get("statistics") or []:
            for device in record.get("network", {}).get("net-dev", []):  # a restart leaves {}
                key = str(host.get("nodename", "")), str(device["iface"])
                interfaces[key].append((_time(record["timestamp"]), device))
    if not interfaces:
        raise InputError("this has no network interface. Export them with sadf -j -- -n DEV")
    for (host_name, name), samples in interfaces.items():
        times = [time for time, _ in samples]
        for way in ("rx", "tx"):
            rates = [device[f"{way}kB"] for _, device in samples]
            yield Part(f"{name} {way}", times, rates, {"host": host_name}, unit=KB_PER_SECOND)


def _time(stamp: Page) -> str:
    """Newer releases name the zone, where older ones say whether it is UTC."""
    zone = stamp.get("tz") or ("UTC" if stamp.get("utc") else "")
    return f"{stamp['date']} {stamp['time']} {zone}"
