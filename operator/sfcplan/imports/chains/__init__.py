"""ServiceFunctionChains from a table with a row for each, as people keep them in a spreadsheet."""
