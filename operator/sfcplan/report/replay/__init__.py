"""A replay for the terminal, and as JSON and CSV."""
