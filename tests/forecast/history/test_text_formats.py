"""What rrdtool, sadf, Zabbix and InfluxDB write as text."""

import pytest

from sfcplan.common.reading import InputError
from tests.forecast.running import local_times, rates, read

RRD = """\
                     traffic_in         traffic_out            INERRORS

1770000000: 1.2500000000e+02 2.0000000000e+00 0.0000000000e+00
1770000300: 2.5000000000e+02 -nan 1.0000000000e+00
1770000600: -nan -nan -nan
"""
SADF = """\
r1;-1;2026-02-02 00:00:02 UTC;LINUX-RESTART\t(2 CPU)
# hostname;interval;timestamp;CPU;%user;%idle
r1;600;2026-02-02 00:10:01 UTC;-1;1.00;99.00
# hostname;interval;timestamp;IFACE;rxpck/s;txpck/s;rxkB/s;txkB/s;%ifutil
r1;600;2026-02-02 00:10:01 UTC;ens5;9.00;9.00;1.00;0.50;0.00
r1;-1;2026-02-02 00:14:40 UTC;LINUX-RESTART\t(2 CPU)
# hostname;interval;timestamp;IFACE;rxpck/s;txpck/s;rxkB/s;txkB/s;%ifutil
r1;600;2026-02-02 00:30:01 UTC;ens5;9.00;9.00;2.00;0.25;0.00
# hostname;interval;timestamp;IFACE;rxerr/s;txerr/s;coll/s;rxdrop/s;txdrop/s
r1;600;2026-02-02 00:30:01 UTC;ens5;7.00;7.00;7.00;7.00;7.00
"""
ZABBIX = """\
r1: Interface ens5: Bits sent
2026-02-02 03:45:00 1770000300 20
2026-02-02 03:40:00 1770000000 10
"""
RANGE = "2026-02-01T00:00:00Z,2026-02-03T00:00:00Z"
T0, T1 = "2026-02-02T00:00:00Z", "2026-02-02T00:05:00Z"
INFLUX = f"""\
#group,false,false,true,true,false,false,true,true,true
#datatype,string,long,dateTime:RFC3339,dateTime:RFC3339,dateTime:RFC3339,double,string,string,string
#default,mean,,,,,,,,
,result,table,_start,_stop,_time,_value,_field,_measurement,ifIndex
,,0,{RANGE},{T0},1,bytes_recv,net,7
,,0,{RANGE},{T1},2,bytes_recv,net,7
,,1,{RANGE},{T0},9,err_in,net,7

#group,false,false,true,true,false,false,true
#datatype,string,long,string,string,dateTime:RFC3339,long,string
#default,mean,,,,,,
,result,table,ifIndex,_field,_time,_value,_measurement
,,2,8,bytes_recv,{T0},3,net

#group,false,false,false,false,true
#datatype,string,long,dateTime:RFC3339,string,string
#default,mean,,,,
,result,table,_time,_value,_field
,,3,{T0},uplink,ifAlias
"""


@pytest.mark.parametrize("text", [RRD, RRD.replace(".", ","), RRD.replace(" ", ",")])
def test_rrdtool_fetch_gives_its_data_sources_as_rates(text):
    assert rates(text, "B/s") == {"traffic_in": [1000, 2000], "traffic_out": [16]}


@pytest.mark.parametrize("text", [SADF, SADF.replace(".", ","), SADF.replace(";", ",")])
def test_sadf_gives_kibibytes_of_its_network_table_across_restarts(text):
    assert rates(text) == {"ens5 rx": [8192, 16384], "ens5 tx": [4096, 2048]}
    two_hosts = text + text.replace("r1", "r2")
    assert list(rates(two_hosts, columns=("txkB/s",))) == ["r1 / ens5", "r2 / ens5"]


def test_zabbix_is_named_by_its_title_or_its_lines_and_timed_by_epoch_seconds():
    assert rates(ZABBIX, "bps") == {"r1: Interface ens5: Bits sent": [10, 20]}
    assert local_times(ZABBIX) == ["2026-02-02 02:40:00", "2026-02-02 02:45:00"]
    items = ("r1: Bits sent", "r1: Bits received", "r1: Inbound packets with errors")
    lines = (f'2026-02-02 02:40:00 AM 1770000000 {n} "{item}"\n' for n, item in enumerate(items))
    assert rates("r1: 3 items\n" + "".join(lines), "bps") == {items[0]: [0], items[1]: [1]}


def test_a_rate_of_ten_digits_is_not_taken_for_zabbixs_epoch_seconds():
    found = rates("2026-02-02 00:00:00 1800000000 5\n2026-02-02 00:05:00 1500000000 6\n", "bps")
    assert list(found.values()) == [[1.8e9, 1.5e9], [5, 6]]


def test_influx_names_series_by_tags_and_field_through_tables_of_different_columns():
    expected = {"7 / bytes_recv": [8, 16], "8 / bytes_recv": [24]}
    assert rates(INFLUX, "B/s") == rates(INFLUX.replace(",", ";"), "B/s") == expected


def test_influx_joins_two_spellings_of_a_tag():
    rows = f",,0,{T0},Besan\u00e7on,1\n,,1,{T1},Besanc\u0327on,2\n"
    assert rates(",result,table,_time,site,_value\n" + rows, "bps") == {"file": [1, 2]}


def test_influx_may_be_pivoted_and_lack_its_annotations():
    text = (
        f",result,table,_time,host,in_kbps,out_kbps\n,_result,0,{T0},r1,1,2\n,_result,0,{T1},r1,3,"
    )
    assert rates(text) == {"in": [1000, 3000], "out": [2000]}


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        (RRD, None, "pass a --unit such as B/s"),
        (RRD + "1770000900: 1.0e+00", 6, "1 value for 3 data sources"),
        (RRD.replace("2.5000000000e+02", "many"), 4, '"many" is not a number'),
        (SADF[: SADF.index("# hostname;interval;timestamp;IFACE")], None, "-- -n DEV"),
        (SADF.replace("%ifutil", "%ifutil[...]"), 4, "without -h"),
        (SADF.replace("00:30:01", "00:61:01"), 8, "is not a time stamp"),
        (ZABBIX + "2026-02-02 03:35:00 17699", 4, "is not a time, epoch seconds and a value"),
        (INFLUX, None, "is the average of volumes"),
        (INFLUX.replace(",2,bytes_recv,net,7", ",2"), 6, "has 7 cells, and its header 10"),
        ("#datatype,string,long\n,error,reference\n,out of memory,576\n", 3, "out of memory"),
    ],
    ids=lambda value: str(value)[-20:],
)
def test_what_cannot_be_read_is_refused_with_its_line_and_cause(text, line, cause):
    with pytest.raises(InputError, match=cause) as caught:
        read(text, "bytes")
    assert caught.value.line == line
