"""The lower bound that comes with every plan."""
