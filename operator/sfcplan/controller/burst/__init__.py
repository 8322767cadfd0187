"""Follows measured traffic, and says how far each instance should grow above the plan."""
