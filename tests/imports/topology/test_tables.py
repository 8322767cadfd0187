"""Tables of links as people keep them, and the command that imports them."""

import pytest

from sfcplan.imports.units import speed_in
from tests.imports.topology.running import DEGREE_KM, imported, refusal, run
from tests.workbooks import workbook

CLEAN = """\
from,to,length_km,capacity_gbps,latency_ms
Köln,Bonn,30.5,20,0.4
Bonn,New York,6000,2.5,
"""
GERMAN = """\
Leitungen 2026;;;;;
;;;;;
Circuit;A-End;Z-End;Distance [km];Bandwidth;RTT (ms)
1;Köln;Bonn;30,5;10 Gbit/s;0,8
2;Koln ;BONN;28;10GE;0,7
3;Bonn;New York;6.000;2500 Mbps;-
Total;;;6.058,5;;
"""
BOTH_WAYS = """\
Source\tTarget\tLength (m)\tSpeed\tDelay (µs)
Köln\tBonn\t30500\t2x10G\t400
Bonn\tKöln\t30500\t2x10G\t390
Bonn\tNew York\t6000 km\t2.5G\t
New York\tBonn\t6000 km\t10G\t
```
"""
SHEET = workbook(
    [
        ["Links"],
        ["Site A", "Site B", "km", "Speed", "One-way latency (ms)", "Cost"],
        [None, None, "-", "[Mbit/s]"],
        ["Köln", "Bonn", 30.5, 20000, 0.4, 10],
        ["Bonn", "New York", 6000, 2500, None, 99],
    ]
)


@pytest.mark.parametrize(
    "table", [CLEAN, GERMAN.encode("cp1252"), BOTH_WAYS, SHEET], ids=["csv", "de", "tsv", "xlsx"]
)
def test_tables_of_the_same_links_give_the_same_topology(table):
    assert imported(table).links == {
        "koln bonn": {"lengthKm": 30.5, "capacity": "20Gbps", "latency": "0.4ms"},
        "bonn new-york": {"lengthKm": 6000, "capacity": "2.5Gbps"},
    }


def test_a_length_is_stated_or_follows_from_coordinates_or_latency_or_is_estimated():
    result = imported(
        "Node 1,Node 2,lat1,lon1,lat2,lon2,Miles,Latency\n"
        "a,b,0,1 W,0,1,100,\n"
        "b,c,0,5,0,2,,9\n"
        "c,d,,,,,,2\n"
        "d,e,,,,,,\n"
    )
    assert result.each("lengthKm") == {"a b": 160.934, "b c": DEGREE_KM, "c d": 400, "d e": 160.9}
    assert result.nodes["a"] == {"latitude": 0, "longitude": -1}
    assert "1 as stated, 1 from coordinates, 1 from latency, 1 estimated" in result.said
    assert 'rows disagree on the coordinates of "b"' in result.said
    assert "latencies without a unit were taken as ms" in result.said


def test_in_a_list_of_circuits_a_reversed_row_is_a_second_link_unless_it_is_a_mirror():
    text = "a,z,km,speed\na,b,1,1G\nb,a,1,1G\nb,c,1,1G\nc,b,1,10G\nc,d,1,0G\nd,e,1,unlimited\n"
    result = imported(text)

    assert result.each("capacity") == {"a b": "1Gbps", "b c": "11Gbps", "c d": "0bps", "d e": None}
    for said in ("--reversed parallel", "--reversed same", "1 link of capacity 0"):
        assert said in result.said
    assert imported(text, reversed="same").links["b c"]["capacity"] == "1Gbps"
    assert imported(text, reversed="parallel").links["a b"]["capacity"] == "2Gbps"


def test_a_unit_may_have_a_column_or_stand_in_the_cells_format():
    rows = [["Site A", "Site B", "length", "length_unit", "Speed (Mbps)"]]
    rows += [["a", "b", 500, "m", 1], ["b", "c", 2, "km", 2]]
    book = workbook(rows, formats={"E2": r"0\ \G\b\p\s", "E3": '0 "Gbps";-0 "Gbps"'})

    assert imported(book).links == {
        "a b": {"lengthKm": 0.5, "capacity": "1Gbps"},
        "b c": {"lengthKm": 2, "capacity": "2Gbps"},
    }


def test_a_price_is_taken_only_per_gbps_and_hour():
    def table(heading):
        return f"from,to,km,{heading}\na,b,1,0.25\n"

    for heading in ("pricePerGbpsHour", "Price (EUR/Gbps/h)", "Price"):
        result = imported(table(heading), price=None)
        assert result.each("pricePerGbpsHour") == {"a b": 0.25}
        assert ("were taken as per Gbps and hour" in result.said) == (heading == "Price")
    assert imported("from,to,km,price\na,b,1,$0.25\n").each("pricePerGbpsHour") == {"a b": 0.25}
    monthly = imported("from,to,km,Price (per month)\na,b,1,300 EUR\n")
    assert monthly.each("pricePerGbpsHour") == {"a b": None}
    for heading in ("Price (EUR/month)", "Cost"):
        assert "--price-per-gbps-km-hour" in refusal(table(heading), price=None)


def test_speeds_as_engineers_write_them():
    speeds = {
        "10GEx4": 4e10,
        "3 x 622Mbps": 1866e6,
        "2,5 Gb/s": 2.5e9,
        "100GbE": 1e11,
        "GigE": 1e9,
        "STM-64x2": 19906.56e6,
        "OC192/STM64": 9953.28e6,
        "45 Mbps DS-3": 45e6,
        "E1": 2048e3,
        "2 x E3 (68Mbps)": 68e6,
        "Lit fibre (10 Gbps)": 1e10,
        "10GBPS": 1e10,
    }
    unknown = ["<1G", "1-10Gbps", "155M/1G", "4x1 Gbps + STM-1", "N*10Gbit/s", "10 GB/s", "TAT-14"]
    unknown += ["1,000 Mbps", "2 500 Mbps", "1Q 2003", "10G, 100M", "-2G", "1G to 10G", "120 m"]
    speeds |= dict.fromkeys(unknown)
    assert {text: speed_in(text, circuits=True) for text in speeds} == speeds


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("x,y\nc,d\n", "--column from=HEADING"),
        ("a,b,10\nb,c,20\n", "1: this row may be the headings"),
        ("from,to\na,b\n", "--default-length-km"),
        ("from,to" + ",x;x|x\tx x" * 16_384 + "\n", "at most 16,384 columns"),
        ("from,to,km\na,,1\n?,b,1\n", '2: column "to": "" names no node\n3: column "from": "?"'),
        ("from,to,length\na,b,3 ft\n", "is in ft, not in km"),
        ("from,to,km\na,b,1e7\n", "is too large"),
        ("from,to,latency\na,b,6 s\n", "is too large"),
        ("from,to,km,speed\na,b,1,10\n", "--capacity-unit"),
        ("from,to,km,speed\na,b,1,10 GB/s\n", "counts bytes"),
        ("from,to,km,speed\na,b,1,fast\n", '2: column "speed": "fast" is not a'),
        ("from,to,km\n" + "".join(f"a,{n},1\n" for n in range(2000)), "more than 2,000 nodes"),
    ],
    ids=lambda value: value[:30],
)
def test_a_table_that_cannot_be_used_is_refused_with_the_cause(text, cause):
    assert cause in refusal(text)


def test_the_command_reads_a_pipe_and_takes_the_users_word_for_the_columns():
    text = "Von,Nach,Weg,Tempo\na,b,10,40\n"
    columns = [
        f"--column={each}" for each in ("from=Von", "to=Nach", "length=Weg", "capacity=Tempo")
    ]
    command = ["import", "topology", "-", *columns, "--name=Core Net", "--length-unit=miles"]
    result = run(*command, "--capacity-unit=Gbps", "--price-per-gbps-km-hour=2e-7", stdin=text)

    assert "  name: core-net\nspec:\n  pricePerGbpsKmHour: 0.0000002\n" in result.stdout
    assert "- {between: [a, b], lengthKm: 16.093, capacity: 40Gbps}\n" in result.stdout
    assert "Wrote 2 nodes" in result.stderr
    for option in ("--price-per-gbps-km-hour=nan", "--capacity-unit=GB", "--column=speed=Tempo"):
        refused = run(*command, option, stdin=text)
        assert (refused.exit_code, refused.stdout) == (2, "")
        assert refused.stderr.startswith(option.partition("=")[0])
