"""The one reader of users' tables, whether they are delimited text or workbooks.

`source` gives either as delimited text, and `rows` splits that into cells. `records` finds columns
by their headings, and `cells` turns a cell into a number, a unit or a time.
"""
