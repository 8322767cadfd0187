"""Traffic history as monitoring tools export it and spreadsheets save it again.

`reading` picks one of the `formats`, which give `RawSeries`, still in the file's own unit and time.
`rates` turns those into clean `Series` in bit/s.
"""
