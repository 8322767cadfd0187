"""The compiled core of the search: a worker's state, and trials on it."""
