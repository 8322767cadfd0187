"""Traffic history in, peaks and means out.

`history` reads monitoring tools' exports and `prometheus` asks a server. Both give `Series`, from
which `peaks` takes a percentile and a mean per interval.
"""
