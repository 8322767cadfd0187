"""Follows measured traffic through a plan, to learn what it would have cost and left unserved."""
