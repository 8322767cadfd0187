"""The layouts of monitoring tools."""

import gzip

import numpy as np
import pytest

from examples.history.generate import LAYOUTS, traffic
from sfcplan.common.reading import InputError
from tests.forecast.running import SAMPLES, peaks, rates, read, run

UNITS = {"cloudwatch.csv": ["--unit=bytes"], "prometheus.json": ["--unit=bps"]}
SAVED_AS = {
    "UTF-8 with a mark": lambda text: text.encode("utf-8-sig"),
    "Windows": lambda text: text.replace("\n", "\r\n").encode("cp1252"),
    "UTF-16": lambda text: text.replace("\n", "\r\n").encode("utf-16"),
    "UTF-16 without a mark": lambda text: text.encode("utf-16-be"),
    "old Mac": lambda text: text.replace("\n", "\r").encode(),
    "gzip": lambda text: gzip.compress(text.rstrip().encode()),
}


def expected_peaks(column):
    intervals = [[row[column] for row in traffic() if row[0].hour // 3 == n] for n in range(8)]
    return tuple(np.percentile(samples, 95, method="higher") for samples in intervals)


@pytest.mark.parametrize("name", LAYOUTS)
def test_every_layout_gives_the_percentiles_of_the_traffic_behind_it(name):
    found = peaks(run(SAMPLES / name, *UNITS.get(name, [])))
    assert set(map(tuple, found.values())) == {expected_peaks(1), expected_peaks(2)}


@pytest.mark.parametrize("name", LAYOUTS)
def test_the_samples_are_what_their_generator_writes(name):
    assert (SAMPLES / name).read_text().splitlines() == list(LAYOUTS[name](traffic()))


@pytest.mark.parametrize("name", LAYOUTS)
def test_the_way_a_file_is_saved_does_not_change_the_manifests(name):
    text, options = (SAMPLES / name).read_text(), UNITS.get(name, [])
    clean = run("-", *options, stdin=text)
    assert peaks(clean)
    for way, save in SAVED_AS.items():
        assert run("-", *options, stdin=save(text)).stdout == clean.stdout, way


def test_cacti_names_a_repeated_column_after_the_one_before_it():
    text = (
        '"Title:","10 Gbit/s uplink"\n"Vertical Label:","Traffic (bytes/sec)"\n'
        '"Start Date:","2026-02-02 00:00:00"\n""\n"Date","Inbound","Peak","Outbound","Peak"\n'
        '"2026-02-02 00:00:00","1.0e+00","2.0e+00","NaN","4.0e+00"\n'
    )
    expected = {"Inbound": [8], "Inbound Peak": [16], "Outbound Peak": [32]}
    assert rates(text) == expected


def test_grafanas_old_export_has_series_in_rows():
    text = (
        'sep=;\n"Series";"Time";"Value"\n'
        '"eth0";"2026-02-02T12:00:00+11:00";1,721,992,142.5\n'
        '"eth0";"2026-02-02T13:00:00+11:00";null\n'
        '"eth1";"2026-02-02T12:00:00+11:00";7,000\n'
    )
    assert rates(text, "bps") == {"eth0": [1_721_992_142.5], "eth1": [7000]}


def test_prtg_gives_speeds_and_neither_volumes_nor_errors():
    text = (
        "Date Time,Date Time(RAW),Total (volume),Total (volume)(RAW),Total (speed),"
        "Total (speed)(RAW),Errors (speed),Errors (speed)(RAW),Downtime,Downtime(RAW)\n"
        '2/13/2026 1:00:00 PM - 1:05:00 PM,46066.5451,"1,356,904 KByte",1389469500.0000,'
        '"37,053 kbit/s",4631565.0000,2 #/s,2.0000,0 %,0.0000\n'
        'Sums (of 1 values),,"1,356,904 KByte",1389469500,,,,,,\n'
    )
    assert rates(text) == {"Total": [4_631_565 * 8]}


def test_prtg_in_another_language_does_not_pass_a_volume_off_as_a_speed():
    text = (
        "Datum Zeit;Ein (Volumen);Ein (Volumen)(RAW);Ein (Tempo);Ein (Tempo)(RAW)\n"
        "13.02.2026 10:00:00 - 10:05:00;82.397 KByte;84375000,0000;2.250 kbit/s;281250,0000\n"
    )
    assert rates(text) == {"Ein": [2_250_000]}


def test_prtg_without_raw_columns_is_read_from_its_cells():
    text = (
        "Date Time;In (volume);In (speed)\n13.02.2026 10:00:00 - 10:05:00;84 MB;2,25 Mbit/s\n"
        "13.02.2026 10:05:00 - 10:10:00;0,01 MB;< 0,01 Mbit/s\n"
    )
    assert rates(text) == {"In": [2_250_000, 10_000]}


def test_mrtg_leaves_out_its_counters_its_coarse_rows_and_its_padding():
    fine = "1770000600 111 222\n1770000600 3 30 3 30\n1770000300 2 20 2 20\n1769998500 1 9 5 50\n"
    coarse, padding = "1769991300 7 7 7 7\n", "1769996700 0 0 0 0\n"
    for log in (fine + coarse, fine + padding, fine.replace(" ", ";")):
        found = rates(log)
        assert (found["file in"], found["file out-max"]) == ([8, 16, 24], [400, 160, 240])


def test_a_damaged_row_of_mrtg_is_reported_with_its_line():
    with pytest.raises(InputError, match="not a time and four rates") as caught:
        read("1770000600 1 2\n1770000600 3 3 3 3\n1770000300 2 2")
    assert caught.value.line == 3


def test_an_empty_file_is_refused():
    with pytest.raises(InputError, match="the file is empty"):
        read("", "bps")
