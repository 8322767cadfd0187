"""Whether each site is up, and when one that is not counts as lost."""
