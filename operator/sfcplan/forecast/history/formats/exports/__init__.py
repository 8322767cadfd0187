"""History in JSON and XML.

`parsing` turns the text into pages, `catalog` picks the adapter of the tool that wrote them, and
`parts` joins what the adapter finds on each page into whole series.
"""
