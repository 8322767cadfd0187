"""An explanation of one chain, for the terminal and for programs."""
