"""An adapter for each kind of price list."""
