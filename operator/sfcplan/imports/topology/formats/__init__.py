"""An adapter for each format, from its text to a Network."""
