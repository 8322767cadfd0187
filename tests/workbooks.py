"""Writes `.xlsx` workbooks for the tests of everything that reads tables."""

import io
import zipfile

import openpyxl

FIRST_SHEET = "xl/worksheets/sheet1.xml"


def workbook(rows, *, formats=None, merged=(), others=None, hidden=()):
    """`formats` has number formats by cell, and `others` the rows of later sheets by title."""
    book = openpyxl.Workbook()
    book.active.title = "First"
    for title, its_rows in {"First": rows, **(others or {})}.items():
        sheet = book[title] if title in book else book.create_sheet(title)
        sheet.sheet_state = "hidden" if title in hidden else "visible"
        for row in its_rows:
            sheet.append(row)
    for cell, number_format in (formats or {}).items():
        book["First"][cell].number_format = number_format
    for cells in merged:
        book["First"].merge_cells(cells)
    saved = io.BytesIO()
    book.save(saved)
    return saved.getvalue()


def rewritten(data, part, change):
    """The workbook with one part passed through `change`, as another program might write it."""
    saved = io.BytesIO()
    with (
        zipfile.ZipFile(io.BytesIO(data)) as old,
        zipfile.ZipFile(saved, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as new,
    ):
        for name in old.namelist():
            new.writestr(name, change(old.read(name)) if name == part else old.read(name))
    return saved.getvalue()
