"""One cell's text to a number, a unit or a time."""
