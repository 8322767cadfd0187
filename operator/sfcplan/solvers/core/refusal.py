"""The one way in which a solver turns a problem down."""


class RefusedError(ValueError):
    """The chosen algorithm cannot take this problem. The message names the way out."""
