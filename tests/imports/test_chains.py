"""`sfcplan import chains` on tables as people keep them."""

import pytest
import yaml
from typer.testing import CliRunner

from sfcplan.cli.app import app
from tests.cluster.base import ROOT
from tests.workbooks import workbook

ENDS = "ingress,egress,functions"
CLEAN = """\
name,ingress,egress,functions,forecast,scale,returnForecast,tenant,standby,maxLatency,priority
video,milan,rome,firewall > web-filter,evening,0.5,replies,Acme,yes,12.5ms,10
voice,rome,sao-paulo,nat,evening,,,Acme,no,,
"""
VIDEO = {
    "ingress": "milan",
    "egress": "rome",
    "functions": ["firewall", "web-filter"],
    "forecast": {"name": "evening", "scale": 0.5},
    "returnForecast": {"name": "replies"},
    "tenant": "Acme",
    "standby": True,
    "maxLatency": "12.5ms",
    "priority": 10,
}
VOICE = {
    "ingress": "rome",
    "egress": "sao-paulo",
    "functions": ["nat"],
    "forecast": {"name": "evening"},
    "tenant": "Acme",
}
GERMAN = """\
Dienste 2026;;;;;;;;;;;
;;;;;;;;;;;
Customer;Chain Name;From;To;VNFs;Traffic;Share;Return Traffic;HA?;Max. latency [ms];Prio;Notes
Acme;Video ;Milan;Rome;Firewall, Web Filter;Evening;0,5;Replies;WAHR;12,5;10;"a; b
c"
;;;;;;;;;;;
Acme;Voice;ROME;São Paulo;NAT;Evening;1;-;FALSCH;n/a;;
Total;;;;;;1,5;;;;;
"""
SHEET = workbook(
    [
        ["Services"],
        [
            *("Tenant", "Service", "A end", "Z end", "Function 1", "Function 2", "Function 3"),
            *("Forecast", "Scale", "Return", "Standby", "max_latency_us", "Priority"),
        ],
        [
            *("Acme", "Video", "Milan", "Rome", "Firewall", "Web Filter", None),
            *("Evening", 0.5, "Replies", True, 12500, 10),
        ],
        [None, "Voice", "Rome", "São Paulo", "NAT", "-", None, "Evening"],
    ],
    formats={"I3": "0%"},
    merged=["A3:A4"],
)


def run(table, *words):
    words = ["import", "chains", "-", *map(str, words)]
    return CliRunner().invoke(app, words, table, catch_exceptions=False)


def specs(table, *words, kind="ServiceFunctionChain"):
    """By name. They must also be valid."""
    result = run(table, *words)
    assert result.exit_code == 0, result.stderr
    checked = CliRunner().invoke(app, ["validate", "--partial", "-"], result.stdout_bytes)
    assert checked.exit_code == 0, checked.stderr
    manifests = yaml.safe_load_all(result.stdout_bytes)
    return {m["metadata"]["name"]: m["spec"] for m in manifests if m["kind"] == kind}


def refusal(table, *words):
    result = run(table, *words)
    assert (result.exit_code, result.stdout) == (2, "")
    return result.stderr


def cell(heading, text):
    """The spec of a table's only chain."""
    (spec,) = specs(f'{ENDS},{heading}\na,b,nat,"{text}"\n').values()
    return spec


@pytest.mark.parametrize(
    "table",
    [
        CLEAN,
        CLEAN.replace(",", "\t").replace("\n", "\r\n").encode("utf-16"),
        "sep=,\n" + CLEAN + CLEAN.splitlines()[0],
        GERMAN.encode("cp1252"),
        SHEET,
    ],
    ids=["clean", "unicode text", "joined", "german", "workbook"],
)
def test_each_way_to_keep_a_table_gives_the_same_chains(table):
    assert specs(table) == {"video": VIDEO, "voice": VOICE}


def test_what_was_understood_and_left_out_is_said():
    said = run(GERMAN).stderr

    assert 'maxLatency from "Max. latency [ms]"' in said
    assert 'Skipped: columns "Notes"; 1 row above the table' in said
    assert '"São Paulo" is sao-paulo' in said
    assert 'Warning: left out, as they hold no chain: line 8, "Total"' in said


@pytest.mark.parametrize(
    "text",
    [
        "fw>ids>nat",
        "FW -> IDS => NAT",
        "fw → ids → nat",
        "fw; ids, nat",
        "fw - ids - nat",
        "fw\nids\r\nnat",
        "[fw, ids, nat]",
        "fw | ids + nat",
        "fw ids nat",
        "fw / ids / nat",
        "1. FW\n2. IDS\n3. NAT",
        "fw <-> ids ↔ nat",
        "fw, ids and nat",
    ],
)
def test_functions_keep_their_order_whatever_stands_between(text):
    (spec,) = specs(f'{ENDS}\na,b,"{text}"\n').values()

    assert spec["functions"] == ["fw", "ids", "nat"]


def test_a_slash_or_a_remark_is_part_of_a_name_and_a_placeholder_is_no_function():
    table = 'Source PoP,Egress site,VNF 1,VNF 2,VNF 3\na,b,"FW (large, HA)",IDS/IPS,n/a\n'

    assert specs(table)["a-b"]["functions"] == ["fw-large-ha", "ids-ips"]
    assert "the error of a formula" in refusal(table.replace("n/a", "#N/A"))


def test_headings_qualify_their_cells():
    assert cell("Share %", "50")["forecast"]["scale"] == 0.5
    assert cell("Latency (RTT)", "< 20 ms")["maxLatency"] == "10ms"


def test_the_peak_goes_before_another_rate():
    table = f"|{ENDS.replace(',', '|')}|Traffic|Peak|\n|-|-|-|:-:|-|\n|a|b|nat|2 Gbps|3 Gbps|\n"

    assert specs(table, kind="TrafficForecast")["a-b"]["peaks"] == [3000]


def test_what_may_have_been_meant_otherwise_is_a_warning():
    said = run(f"{ENDS},,Profile,Rate,Worst delay\n# a,b,fw,nat,Gold,1G,5 ms\n").stderr

    assert 'cells under no heading were skipped: "nat" on line 2' in said
    assert 'pass --column maxLatency="Worst delay"' in said
    assert "a forecast takes the rate's place in 1 row" in said
    assert "rows that start with # were read like any other, on line 2" in said


def test_a_space_is_taken_to_part_functions_only_with_a_warning():
    assert "read as a function for each word" in run(f"{ENDS}\na,b,web filter\n").stderr


def test_chains_with_no_name_are_called_by_their_ends_and_use_the_forecast_of_that_name():
    found = specs(f"{ENDS}\nMilan,Rome,nat\nMilan,Rome,ids\n")

    assert {name: spec["forecast"]["name"] for name, spec in found.items()} == {
        "milan-rome": "milan-rome",
        "milan-rome-2": "milan-rome-2",
    }


@pytest.mark.parametrize(
    ("heading", "text", "mbps"),
    [
        ("Peak (Mbit/s)", "1,200.5", 1200.5),
        ("bandwidth_gbps", "2", 2000),
        ("PEAK (GBPS)", "2", 2000),
        ("Bandwidth", "10G", 10_000),
        ("Rate in Mbps", "5 Gbit/s", 5000),
        ("Traffic", "300 Mbps", 300),
        ("Traffic (Mbit)", "300", 300),
    ],
)
def test_a_rate_in_place_of_a_forecast_is_planned_all_day(heading, text, mbps):
    table = f'name,{ENDS},{heading}\nx,a,b,nat,"{text}"\n'

    assert specs(table, kind="TrafficForecast") == {"x": {"unit": "Mbps", "peaks": [mbps]}}
    assert "planned all day" in run(table).stderr


def test_a_forecast_may_be_named_like_a_speed():
    assert cell("traffic", "5G")["forecast"] == {"name": "5g"}


def test_a_selector_is_written_as_kubectl_takes_it():
    assert cell("selector", "region=eu, tier in (edge, core); zone!=a, !spot, gpu")[
        "siteSelector"
    ] == {
        "matchLabels": {"region": "eu"},
        "matchExpressions": [
            {"key": "tier", "operator": "In", "values": ["edge", "core"]},
            {"key": "zone", "operator": "NotIn", "values": ["a"]},
            {"key": "spot", "operator": "DoesNotExist"},
            {"key": "gpu", "operator": "Exists"},
        ],
    }


def test_words_of_priority_keep_their_order():
    assert [cell("priority", word).get("priority", 0) for word in ("Low", "Normal", "HIGH")] == [
        -1,
        0,
        1,
    ]


@pytest.mark.parametrize("tenant", ["no", "1e3", "a: b # c", "=SUM(A1)", "Müller & Söhne"])
def test_a_tenant_stays_text(tenant):
    assert cell("tenant", tenant)["tenant"] == tenant


def test_match_gives_names_as_the_manifests_spell_them(tmp_path):
    manifests = tmp_path / "first.yaml"
    manifests.write_text((ROOT / "examples/first/first.yaml").read_text().replace("rome", "Rome"))
    table = f"{ENDS},forecast\nMILAN,rome,Firewall,Evening peak\n"

    (spec,) = specs(table, "--match", manifests).values()

    assert (spec["ingress"], spec["egress"]) == ("milan", "Rome")
    assert refusal(table + "milan,rome,idss,evening-peak\n", "--match", manifests) == (
        '<stdin>:3: "idss" is no function of the manifests. Did you mean "ids"?\n'
    )


def test_a_refusal_still_names_the_sheets_that_were_not_read():
    book = workbook([["Read me"]], others={"Chains": [ENDS.split(","), ["a", "b", "nat"]]})

    assert 'Pass --sheet for "Chains"' in refusal(book)
    assert list(specs(book, "--sheet", "Chains")) == ["a-b"]


def test_a_heading_of_ones_own_can_be_named():
    table = "Von,egress,functions\na,b,nat\n"

    assert "Name it with --column ingress=HEADING" in refusal(table)
    assert specs(table, "--column", "ingress=von")["a-b"]["ingress"] == "a"
    assert "The fields are ingress, egress" in refusal(table, "--column", "start=von")


@pytest.mark.parametrize(
    ("heading", "text", "cause"),
    [
        ("latency", "20", "needs one of the units us, ms or s"),
        ("latency", "-1 ms", "is not a possible latency"),
        ("latency", "soon", "is not a number"),
        ("rate", "100", "needs a unit such as Mbit/s"),
        ("rate", "100 MB/s", "needs a unit such as Mbit/s"),
        ("traffic", "100", "needs a unit such as Mbit/s"),
        ("traffic", "~5 Mbps", "is not a number"),
        ("return", "no", "is no forecast or rate"),
        ("share", "50", "is more than the whole"),
        ("scale", "-2", "is not a factor"),
        ("scale", "#REF!", "is the error of a formula"),
        ("tenant", "#N/A", "is the error of a formula"),
        ("return scale", "2", "scales nothing"),
        ("standby", "perhaps", "is neither yes nor no"),
        ("priority", "1.5", "is not a whole number"),
        ("priority", "1-", "is not a whole number"),
        ("selector", "only in Europe", "is not a selector"),
    ],
)
def test_a_cell_that_cannot_be_read_is_named_with_its_line_and_column(heading, text, cause):
    message = refusal(f"{ENDS},{heading}\na,b,nat,\nb,c,nat,{text}\n")

    assert message.startswith(f'<stdin>:3: column "{heading}": "{text}" {cause}')


def test_every_faulty_row_is_reported_at_once():
    rows = ["x,a,b,nat,Acme", "X,a,b,nat,", "y,,b,nat,", "z,a,b,,", "w,a,b,nat,ACME"]

    assert refusal("\n".join([f"name,{ENDS},tenant", *rows])).splitlines() == [
        '<stdin>:3: line 2 already has a chain named "x"',
        "<stdin>:4: the ingress is missing",
        '<stdin>:5: column "functions": "" names no function',
        '<stdin>:6: column "tenant": "ACME" looks like "Acme" on line 2. Spell both alike',
    ]
    assert refusal(f"{ENDS}\n" + ",b,nat\n" * 25).endswith("<stdin>: and 5 more faults\n")


@pytest.mark.parametrize(
    ("table", "cause"),
    [
        ("", "the file is empty"),
        (f"{ENDS}\n", "there are no rows under the headings"),
        ("<html><body>Sign in</body></html>", "this is HTML or XML"),
        (f"{ENDS}\na,b,fw,nat\n", ":2: this row has 4 cells, and the table has 3 headings"),
        (f'{ENDS}\na,b,"fw\n', ":2: this row is not valid CSV"),
        (f"{ENDS}\na,b,fw\n,,nat\n", ":3: the ingress is missing"),
        (f"{ENDS}\na,b,N/A\n", "names no function"),
        (f"name,{ENDS},rate,return\nx,a,b,f,,1bps\nx-return,a,b,f,1G,", "already has a forecast"),
        (f"{ENDS},Egress\na,b,nat,c\n", '"egress", "Egress" all give the egress'),
        (f"{ENDS}\na,b,{'nat>' * 17}\n", "more than 16 functions"),
        ("ingress;egress;functions;scale\na;b;nat;1.250\n", "Pass --decimal point"),
        (f"{ENDS}\n" + "a,b,nat\n" * 50_001, "more than 50,000 rows"),
    ],
    ids=lambda value: value[:25],
)
def test_a_table_that_cannot_be_read_is_refused_with_the_cause(table, cause):
    assert cause in refusal(table)
