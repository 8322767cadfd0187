"""What a table's columns hold: traffic, ids, averages, other quantities, or nothing."""

from datetime import timedelta

import pytest

from sfcplan.common.reading import InputError, Notes
from tests.forecast.running import MONDAY, rates, read, table

ROUNDS = range(12)


def polled(header, *ports, apart=1, by_port=False):
    """Every five minutes, port number n has moved 300 × (100 n + the round's number) bytes."""
    rows = [
        (n, MONDAY + timedelta(seconds=300 * turn + apart * n), port, 300 * (100 * n + turn))
        for turn in ROUNDS
        for n, port in enumerate(ports, start=1)
    ]
    rows = sorted(rows) if by_port else rows
    return header + "".join(f"\n{port},{time:%F %T},{volume}" for _, time, port, volume in rows)


def expected(*labels):
    return {label: [8 * (100 * n + turn) for turn in ROUNDS] for n, label in enumerate(labels, 1)}


@pytest.mark.parametrize("heading", ["port_id", "ifIndex", "circuit", "Anschluss"])
@pytest.mark.parametrize("apart", [0, 1, 100])
@pytest.mark.parametrize("by_port", [False, True])
def test_series_are_told_apart_by_a_number_under_any_heading(heading, apart, by_port):
    text = polled(f"{heading},time,in_bytes", 7, 8, 21, apart=apart, by_port=by_port)
    assert rates(text, "bytes") == expected("7", "8", "21")


def test_ids_are_found_among_hundreds_in_pairs_as_text_and_beside_a_chosen_column():
    many = [str(1000 + n) for n in range(250)]
    assert rates(polled("circuit,time,in", *many), "bytes") == expected(*many)
    pairs = polled("shelf,circuit,time,in", "1,1", "1,2", "2,1", "2,2")
    assert rates(pairs, "bytes") == expected("1 / 1", "1 / 2", "2 / 1", "2 / 2")
    assert rates(polled("pop,time,in", "ams", "fra"), "bytes") == expected("ams", "fra")
    for name, labels in (("in", ("7", "8")), ("7", ("7",))):
        assert rates(polled("circuit,time,in", 7, 8), "bytes", columns=(name,)) == expected(*labels)


def test_ports_polled_whole_minutes_apart_look_like_one_series_and_are_warned_of():
    notes = Notes()
    read(polled("circuit,time,in", *range(5), apart=60), "bytes", notes)
    assert 'column "circuit" holds the same few' in notes.warnings[0]


def test_ids_that_follow_each_other_are_one_series_and_are_warned_of():
    notes = Notes()
    assert len(read(table("port_id,in", *["7,1"] * 9, *["8,2"] * 9), "bps", notes)) == 1
    assert "--series-column" in notes.warnings[0]


def test_a_short_counter_is_known_by_its_name():
    with pytest.raises(InputError, match="Pass --counter"):
        read(table("ifHCInOctets", 100, 200, 300, 400), "bytes")


def test_a_column_without_a_unit_among_those_with_one_is_warned_of():
    notes = Notes()
    read(table("in (Mbps),backlog", "1,2"), "Mbps", notes)
    assert notes.warnings[-1].startswith('"backlog": the file gives a unit for other series')


def test_ports_that_nothing_tells_apart_do_not_make_a_step_of_one_second():
    with pytest.raises(InputError, match="pass --series-column"):
        read(polled("remark,time,in", "ok", "ok", "ok"), "bytes")


def test_a_table_without_a_header_takes_a_column_by_number_and_skips_fixed_numbers():
    text = polled("", "1,39", "2,39", apart=0)
    assert rates(text, "bytes", series_columns=("1",)) == expected("1", "2")
    assert rates(text, "bytes", columns=("1",)) == expected("1")
    with pytest.raises(InputError, match="by number: 1 to 4"):
        read(text, "bytes", series_columns=("port",))


def test_traffic_that_repeats_and_a_databases_key_are_not_ids_of_series():
    rows = [f"{5000 + n},{(8 + n % 3) * (1 + n // 36)},{n % 7}" for n in range(288)]
    assert list(rates(table("id,a,b", *rows), "bps")) == ["a", "b"]


def test_two_spellings_of_an_accent_are_one_name():
    text = table("name,value", "Besan\u00e7on,1", "Besanc\u0327on,2", "Besan\u00e7on\u200b,3")
    assert rates(text, "bps") == {"Besan\u00e7on": [1, 2, 3]}


OTHERS = (
    "errors;packets/s;ifHCInUcastPkts;INDISCARDS;rx_dropped;CRC;pps in;Packets received on eth0;"
    "Temp (C);latency_ms;eth0 RTT avg;packet loss;CPU load;ifHighSpeed;dropped bytes;interval;"
    'bytes/packet;sessions;Rx power (dBm);rate(node_network_receive_errs_total{device="eth0"}[5m])'
)
LINKS = (
    "packet-core;Packet Gateway;low-latency;speedtest;errol;dropbox;temp-link;errors-api;"
    "Download speed;bandwidth;utilisation;Packets (Mbps);session border controller;power-grid;load"
)


def test_other_quantities_are_skipped_and_links_with_their_words_are_not():
    links = LINKS.split(";")
    header = f"{OTHERS};{LINKS};Port speed (Mbps);util".replace('"', "")
    count = header.count(";") - 1
    rows = (f"{200 + n % 13};" * count + f"1000;{n}" for n in range(30))
    found = rates(table(header, *rows, separator=";"), "bps")
    assert list(found) == [link.removesuffix(" (Mbps)") for link in links]


def test_other_quantities_are_skipped_in_a_long_table_too_unless_they_are_asked_for():
    long, wide = table("metric,value", "bits_in,1", "err_in,2"), table("port_id,In Errors", "7,3")
    assert rates(long, "bps") == {"bits_in": [1]}
    assert rates(long, "bps", columns=("err_in",)) == {"err_in": [2]}
    assert rates(wide, "bps", columns=("in-errors",)) == {"In Errors": [3]}
    assert rates(table("metric,value,unit", "a,1,%", "b,2,kbps")) == {"b": [2000]}
    with pytest.raises(InputError, match='no traffic, going by the names "In Errors"'):
        read(wide, "bps")


@pytest.mark.parametrize(
    "text",
    [
        table("NetworkIn Average", 60, 60),
        table("avg_bytes", 60, 60),
        table("max(in)", "60 B", "60 B"),
        table("Bytes In (Max)", 60, 60),
        table("metric,value", "NetworkIn mean,60", "NetworkIn mean,60"),
        table("stat,in", "Average,60", "Average,60"),
        "Statistic:,Average\n" + table("in", 60, 60),
        "Full label,AWS/EC2 NetworkIn Maximum\n" + table("in", 60, 60),
        table("bytes p95", 60, 60),
        ",result,table,_time,_value,_field\n,,0,2026-02-02T00:00:00Z,60,in_average\n"
        ",,0,2026-02-02T01:00:00Z,60,in_average\n",
        "sw1: Average bytes in\n2026-02-02 03:40:00 1770003600 60\n"
        "2026-02-02 02:40:00 1770000000 60\n",
    ],
    ids=lambda text: text[:25],
)
def test_an_average_of_volumes_needs_the_period_of_collection(text):
    with pytest.raises(InputError, match="--step 1m"):
        read(text, "bytes")
    assert list(rates(text, "bytes", step_seconds=60).values()) == [[8, 8]]
    assert list(rates(text, "B/s").values()) == [[480, 480]]


def test_sums_are_not_taken_for_averages():
    text = "Average:,300\n" + table("max-planck,bytes per 5 min", "300,300", "300,300")
    assert rates(text, "bytes") == {"max-planck": [8, 8], "bytes per 5 min": [8, 8]}


def test_an_empty_column_is_left_out_with_a_warning_and_a_late_remark_is_no_number():
    notes, text = Notes(), table("in,spare,Comment", *["1,,"] * 400, "1,,fibre cut")
    assert list(rates(text, "bps", notes=notes)) == ["in"]
    assert notes.warnings == ['left out: "spare" has no samples at all']
    with pytest.raises(InputError, match='"spare" has no samples'):
        read(text, "bps", columns=("spare",))


@pytest.mark.parametrize(
    "text",
    [
        "ts,td,sa,da,sp,dp,pr,ibyt\n2026-02-02 00:01,60,192.0.2.1,192.0.2.9,1,2,6,9",
        "srcaddr dstaddr srcport bytes start\n2001:db8::1 2001:db8::2 443 900 1770000000",
        "2026-02-02 00:01:00.000  0.5 TCP  192.0.2.1:4431 -> 192.0.2.9:443  3  900  1\n" * 3,
        table("src_ip,dst_ip,bytes", *(f"192.0.2.{n},192.0.2.99,9" for n in range(50))),
    ],
    ids=["nfdump", "flow log", "no header", "addresses alone"],
)
def test_flow_records_are_refused(text):
    with pytest.raises(InputError, match="these are flow records"):
        read(text, "bytes", step_seconds=300)


def test_tunnels_with_two_addresses_and_a_rate_are_not_flows():
    text = table("src,dst,protocol,in (kbps)", *["192.0.2.1,192.0.2.9,udp,2"] * 2)
    assert rates(text) == {"in": [2000, 2000]}


def test_records_that_come_more_often_than_the_step_are_refused():
    seconds = (0, 11, 90, 130, 400, 407, 650)
    text = "time,bytes\n" + "".join(f"{1770000000 + second},5\n" for second in seconds)
    with pytest.raises(InputError, match="add them up first"):
        read(text, "bytes", step_seconds=300)


@pytest.mark.parametrize(
    ("header", "kept", "doubted"),
    [
        ("Jackson MS,dfw-mem,vpn-clients,boise_id,usage", None, None),
        ("ams,guest users", None, "guest users"),
        ("in,out,users,usage", ["in", "out"], None),
        ("in,backlog", None, "backlog"),
        ("wan,out", None, None),
        ("utilisation", None, "utilisation"),
    ],
)
def test_the_names_beside_it_decide_an_ambiguous_one(header, kept, doubted):
    names, notes = header.split(","), Notes()
    text = table(header, *(",".join([f"{n % 7}.{n}"] * len(names)) for n in range(12)))
    assert list(read(text, "Mbps", notes)) == (kept or names)
    assert [warning.split('"')[1] for warning in notes.warnings] == ([doubted] if doubted else [])


def test_a_speed_is_traffic_if_it_varies_or_nothing_else_is():
    rows = [f"{20 * (1 + n // 10)},{1000 if n < 25 else 10_000}" for n in range(30)]
    assert list(read(table("bandwidth,port speed", *rows), "Mbps")) == ["bandwidth"]
    assert list(read(table("Speed (Mbps)", *[5] * 30))) == ["Speed"]


def test_a_sum_beside_an_average_covers_its_own_interval():
    text = table("in Sum,in Average", "300,60", "300,60")
    assert rates(text, "bytes") == {"in Sum": [8, 8]}
    assert rates(text, "bytes", step_seconds=60) == {"in Sum": [8, 8], "in Average": [8, 8]}


def test_a_place_is_not_a_statistic_and_a_share_is_not_a_series():
    text = table("link,bytes", "Pikes Peak,300", "Pikes Peak,300", "%ifutil,3", "%ifutil,3")
    assert rates(text, "bytes") == {"Pikes Peak": [8, 8]}


def test_many_impossible_samples_are_left_out_and_a_nightly_backup_is_no_spike():
    flapping = table("in", *(4e11 if n % 10 == 0 else 5 for n in range(100)))
    assert set(rates(flapping, "Mbps")["in"]) == {5e6}
    for second_burst, warnings in ((26, 0), (33, 1)):
        notes, rows = Notes(), (900 if hour in (2, second_burst) else 5 for hour in range(48))
        read(table("in", *rows, step=timedelta(hours=1)), "Mbps", notes)
        assert len(notes.warnings) == warnings


def test_a_column_named_for_a_part_of_the_calendar_is_skipped_only_if_it_counts_that():
    rows = (f"{hour % 24},{hour * hour % 17},{hour}" for hour in range(30))

    assert list(read(table("hour,day,wan", *rows), "bps")) == ["day", "wan"]
    assert list(read(table("day", 5, 5, 5), "bps")) == ["day"]
