"""Time and memory that `sfcplan forecast` takes to read a workbook, or to refuse one.

python -m benchmarks.workbooks
"""

import sys
import tempfile
from datetime import datetime, timedelta
from pathlib import Path

from benchmarks.command import run_sfcplan
from sfcplan.common.decoding import MIB
from tests.workbooks import FIRST_SHEET, rewritten, workbook

START = datetime.fromisoformat("2026-02-02")
SMALL = workbook([["time", "in"], [START, 1]])


def million_samples():
    rows = ([START + timedelta(minutes=5 * n), *range(n, n + 20)] for n in range(50_000))
    return workbook([["time", *(f"link {n}" for n in range(20))], *rows])


def grown(part, before, filler):
    return rewritten(SMALL, part, lambda xml: xml.replace(before, filler + before, 1))


def far_cells():
    rows = (f'<row r="{n}"><c r="XFD{n}"/></row>' for n in range(3, 2000))
    return grown(FIRST_SHEET, b"</sheetData>", "".join(rows).encode())


def entities():
    nested = "".join(f'<!ENTITY e{n + 1} "{f"&e{n};" * 10}">' for n in range(9))
    return grown(FIRST_SHEET, b"<worksheet", f'<!DOCTYPE x [<!ENTITY e0 "a">{nested}]>'.encode())


# How to write each, and what its refusal says.
CASES = {
    "a million samples": (million_samples, None),
    "too large unpacked": (lambda: grown(FIRST_SHEET, b"<row", b" " * 257 * MIB), "256 MiB"),
    "an endless row": (lambda: grown(FIRST_SHEET, b"</row>", b"<c/>" * 50 * MIB), "a row of"),
    "endless styles": (lambda: grown("xl/styles.xml", b"</cellXfs>", b"<xf/>" * MIB), "styles"),
    "too many cells": (far_cells, "20,000,000 cells"),
    "XML entities": (entities, "XML entities"),
}


def main():
    print("| workbook | CPU seconds | peak MiB |\n|---|---:|---:|")
    for name, (write, refusal) in CASES.items():
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, "traffic.xlsx")
            path.write_bytes(write())
            run = run_sfcplan("forecast", path, "--unit", "bps")
        if run.status != (2 if refusal else 0) or (refusal or "") not in run.messages:
            sys.exit(f"{name} did not end as it should:\n{run.messages}")
        print(f"| {name} | {run.cpu_seconds:.1f} | {run.peak_mib:.0f} |", flush=True)


if __name__ == "__main__":
    main()
