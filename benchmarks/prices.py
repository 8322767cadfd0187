"""Time and memory that `sfcplan import prices` takes on generated lists of 1 GB.

python -m benchmarks.prices [KIND...]

The wanted machine stands last. In the CSV it is also in every block, as a Windows product, so
that no block can be skipped.
"""

import itertools
import json
import sys
import tempfile
from pathlib import Path

import yaml

from benchmarks.command import run_sfcplan
from tests.imports.prices.lists import AWS_CSV_START, as_csv, aws_item, aws_rows, vantage_entry

BYTES, MIB_ALLOWED = 10**9, 500
MACHINE = "c4.large"
TERMS = [
    (length, *payment)
    for length in ("1yr", "3yr")
    for payment in (
        ("No Upfront", "standard", 0.063, None),
        ("All Upfront", "standard", 0, 515),
        ("Partial Upfront", "standard", 0.03, 263),
    )
]
WANTED = aws_item("WANTED", 0.1, TERMS)
FILLER = aws_item("@SKU", 0.2, TERMS, machine="@MACHINE")


def copies(template, count):
    for number in range(count):
        yield template.replace("@SKU", f"{number:016}").replace("@MACHINE", f"m{number % 900}.big")


def bulk_json():
    def member(sku, value, ending=","):
        return f'"{sku}": {json.dumps(value, indent=2)}{ending}\n'

    starts = {
        '{"products": {': lambda item: item["product"],
        '}, "terms": {"OnDemand": {': lambda item: item["terms"]["OnDemand"],
        '}, "Reserved": {': lambda item: item["terms"]["Reserved"],
    }
    count = BYTES // sum(len(member("@SKU", part(FILLER))) for part in starts.values())
    for start, part in starts.items():
        yield start
        yield from copies(member("@SKU", part(FILLER)), count)
        yield member("WANTED", part(WANTED), "")
    yield "}}}"


def bulk_csv():
    rows = as_csv(aws_rows([FILLER] * 50 + [aws_item("@SKU", 0.3, operatingSystem="Windows")]))
    yield as_csv(AWS_CSV_START)
    yield from copies(rows, BYTES // len(rows))
    yield as_csv(aws_rows([WANTED]))


def vantage():
    names = itertools.product((1, 3), ("Standard", "Convertible"), ("no", "partial", "all"))
    reserved = {"yrTerm{}{}.{}Upfront".format(*name): "0.063" for name in names}
    regions = [f"region-{number}" for number in range(200)]
    entry = json.dumps(vantage_entry("@MACHINE", 2, 4, regions, "0.2", reserved), indent=1) + ","
    yield "["
    yield from copies(entry, BYTES // len(entry) + 1)
    yield json.dumps(vantage_entry(MACHINE, 2, 4, ["eu-west-3"], "0.1", reserved)) + "]"


KINDS = {"bulk-json": bulk_json, "bulk-csv": bulk_csv, "vantage": vantage}


def main(kinds):
    print("| list | GB | CPU seconds | peak MiB |\n|---|---:|---:|---:|")
    for kind in kinds:
        with tempfile.TemporaryDirectory() as folder:
            path, sites = Path(folder, "list"), Path(folder, "sites.yaml")
            with path.open("w") as file:
                file.writelines(KINDS[kind]())
            options = "--machine", MACHINE, "--cores", "64"
            run = run_sfcplan("import", "prices", path, *options, output=sites)
            size, site = path.stat().st_size, yaml.safe_load(sites.read_text())
        if run.status or site["spec"]["pricing"]["reservedPerCoreHour"] != 0.0315:
            sys.exit(f"{kind} did not give its price:\n{run.messages}")
        print(f"| {kind} | {size / 1e9:.2f} | {run.cpu_seconds:.0f} | {run.peak_mib:.0f} |")
        if run.peak_mib >= MIB_ALLOWED:
            sys.exit(f"Past the target of {MIB_ALLOWED} MiB")


if __name__ == "__main__":
    main(sys.argv[1:] or KINDS)
