"""A sheet of an `.xlsx` workbook as delimited text, with a line for each of its rows.

`archive` looks the file over before openpyxl does, `sheet` reads the rows, and `values` spells
each cell.
"""
