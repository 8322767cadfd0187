"""A workbook reads as the table that a person sees in it, or is refused with the cause."""

import io
import os
import re
import zipfile
from datetime import date, datetime, time, timedelta

import pytest

from sfcplan.common.decoding import MIB
from sfcplan.common.reading import InputError, Notes
from sfcplan.tables.options import TableOptions
from sfcplan.tables.source import TableText
from tests.forecast.running import SAMPLES, local_times, peaks, rates, run
from tests.workbooks import FIRST_SHEET, rewritten, workbook

MONDAY = datetime.fromisoformat("2026-02-02")
SMALL = workbook([["a", "b"], [1, 2], [3, 4]])


def text_of(data, sheet=None, notes=None, limit=MIB):
    file = io.BytesIO(data) if isinstance(data, bytes) else data
    return "".join(TableText(file, TableOptions(sheet), notes or Notes(), limit=limit))


def test_history_in_a_workbook_gives_the_forecasts_of_its_csv_file():
    header, *lines = (SAMPLES / "table.csv").read_text().splitlines()
    rows = [
        [datetime.fromisoformat(stamp).replace(tzinfo=None), *map(float, cells)]
        for stamp, *cells in (line.split(",") for line in lines)
    ]
    book = workbook([["Traffic of the week"], [], header.split(","), *rows])
    clean = "\n".join([header, *(",".join(map(str, row)) for row in rows)])

    assert peaks(run("-", "--unit", "bps", stdin=book)) == peaks(
        run("-", "--unit", "bps", stdin=clean)
    )


def test_typed_cells_leave_no_doubt_about_decimals_or_the_day():
    # As text, 1.234 and 03/04/2026 would each need an option.
    book = workbook([["time", "in"], [datetime.fromisoformat("2026-04-03 10:05"), 1.234]])

    assert rates(book, "kbps") == {"in": [1234]}
    assert local_times(book) == ["2026-04-03 10:05:00"]


def test_a_date_and_a_time_of_day_may_stand_in_two_columns():
    rows = [["Date", "Time", "in"], [date(2026, 2, 2), time(0, 4, 59, 999_000), 1]]

    assert local_times(workbook(rows)) == ["2026-02-02 00:05:00"]


@pytest.mark.parametrize(
    ("value", "number_format", "shown"),
    [
        (0.45, "0%", "45%"),
        (12.5, '0.0 "Mbit/s"', "12.5 Mbit/s"),
        (12_500_000, '#,##0.0,,\\ "Mbit/s"', "12.5 Mbit/s"),
        (12.345678, "0.0", "12.345678"),
        (0.1 + 0.2, "General", "0.3"),
        (1_770_000_000_000.0, "0.00E+00", "1770000000000"),
        (True, "General", "TRUE"),
        (MONDAY, "dd/mm/yy hh:mm", "2026-02-02 00:00:00"),
        (MONDAY + timedelta(hours=5), "dd/mm/yy", "2026-02-02 05:00:00"),
        ('a "b"\tc', "@", '"a ""b""\tc"'),
    ],
)
def test_a_cell_keeps_its_digits_and_the_unit_that_it_shows(value, number_format, shown):
    assert text_of(workbook([[value]], formats={"A1": number_format})) == f"{shown}\n"


def test_a_fault_has_the_number_of_its_row_whatever_lies_above():
    rows = [["two\nlines"], [], ["time", "in"], *([MONDAY + timedelta(n), 1] for n in range(4))]

    with pytest.raises(InputError, match='"oops" is not a number') as refusal:
        rates(workbook([*rows, [MONDAY + timedelta(4), "oops"]]), "bps")
    assert refusal.value.line == 8


def test_a_cell_that_is_merged_downwards_holds_for_each_row():
    rows = [["Title"], ["acme", 1], [None, 2], [None, 3], [None, 4]]

    text = text_of(workbook(rows, merged=["A1:B1", "A2:A4"]))

    assert text.splitlines() == ["Title", "acme\t1", "acme\t2", "acme\t3", "\t4"]


def test_the_first_sheet_with_something_to_show_is_read_and_the_others_are_named():
    others = {"Old": [[0]], "Links": [[1]], "Notes": [[2]]}
    book, notes = workbook([], others=others, hidden=["Old"]), Notes()

    assert text_of(book, notes=notes) == "1\n"
    assert notes.warnings == ['only the first sheet was read. Pass --sheet for "Notes"']
    assert text_of(book, "notes") == "2\n"
    with pytest.raises(InputError, match='no sheet is "Nodes": the workbook has "First", "Old"'):
        text_of(book, "Nodes")


def test_a_wrong_dimension_cuts_nothing_off():
    book = rewritten(SMALL, FIRST_SHEET, lambda xml: xml.replace(b'"A1:B3"', b'"A1"'))

    assert text_of(book) == text_of(SMALL) == "a\tb\n1\t2\n3\t4\n"


def test_a_drop_down_list_causes_no_warning(recwarn):
    extension = b'<extLst><ext uri="{CCE6A557-97BC-4b89-ADB6-D9C93CAAB3DF}"/></extLst></worksheet>'
    book = rewritten(SMALL, FIRST_SHEET, lambda xml: xml.replace(b"</worksheet>", extension))

    assert text_of(book) == text_of(SMALL)
    assert not recwarn


def test_a_sheet_past_the_limit_on_cells_is_refused(monkeypatch):
    monkeypatch.setattr("sfcplan.tables.workbook.sheet.MAX_CELLS", 5)

    with pytest.raises(InputError, match="spans more than 5 cells"):
        text_of(SMALL)


def test_a_workbook_may_come_through_a_pipe():
    reading, writing = os.pipe()
    os.write(writing, SMALL)
    os.close(writing)

    with os.fdopen(reading, "rb") as pipe:
        assert text_of(pipe) == text_of(SMALL)


def test_a_formula_gives_its_result_and_is_refused_without_one():
    book = workbook([[2, "=A1*3"]])
    saved = rewritten(book, FIRST_SHEET, lambda xml: re.sub(rb"<v ?/>|<v></v>", b"<v>6</v>", xml))

    assert text_of(saved) == "2\t6\n"
    with pytest.raises(InputError, match="cell B1 holds a formula that was never calculated"):
        text_of(book)


def archive(name, content=b""):
    saved = io.BytesIO()
    with zipfile.ZipFile(saved, "w") as zipped:
        zipped.writestr(name, content)
    return saved.getvalue()


def stating_size(data, part, size):
    """A reader must refuse by this size alone, so the test need not write that much."""
    entry = data.index(part.encode(), data.index(b"PK\x01\x02")) - 46
    return data[: entry + 24] + size.to_bytes(4, "little") + data[entry + 28 :]


def with_endless_row(xml):
    return xml.replace(b"</row>", b"<c/>" * 1_400_000 + b"</row>", 1)


def with_entity(xml):
    return b'<!DOCTYPE x [<!ENTITY a "aaaa">]>' + re.sub(rb"<\?xml.*?\?>", b"", xml)


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (archive("traffic.csv"), "a zip archive, and not an .xlsx workbook"),
        (archive("mimetype"), "OpenDocument file; save it as .xlsx or CSV"),
        (b"\xd0\xcf\x11\xe0" + bytes(600), "an .xls workbook, or one with a password"),
        (SMALL[:-100], "the workbook is damaged"),
        (rewritten(SMALL, FIRST_SHEET, lambda xml: xml[:-200]), "the workbook is damaged"),
        (workbook([]), "every sheet is empty or hidden"),
        (rewritten(SMALL, FIRST_SHEET, with_entity), "declares XML entities"),
        (rewritten(SMALL, "xl/workbook.xml", with_entity), "declares XML entities"),
        (rewritten(SMALL, "xl/styles.xml", with_entity), "declares XML entities"),
        (stating_size(SMALL, FIRST_SHEET, 300 * MIB), "unpacks to more than 256 MiB"),
        (stating_size(SMALL, "xl/styles.xml", 5 * MIB), 'styles.xml" unpacks to more than 4 MiB'),
        (rewritten(SMALL, FIRST_SHEET, with_endless_row), "a row of the workbook unpacks to more"),
        (stating_size(SMALL, FIRST_SHEET, 100), "the workbook is damaged"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_cannot_be_read_is_refused_with_the_cause(data, cause):
    with pytest.raises(InputError, match=cause):
        text_of(data)


def test_a_text_that_many_cells_share_counts_each_time():
    with pytest.raises(InputError, match="more than 1 MiB"):
        text_of(workbook([["x" * 30_000] * 6] * 6))


def test_sheet_is_refused_for_a_file_that_has_none():
    with pytest.raises(InputError, match="--sheet is for workbooks"):
        text_of(b"a,b\n", "First")
