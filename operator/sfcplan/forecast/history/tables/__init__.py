"""The structure of a delimited table: its rows, its header, and what each column holds."""
