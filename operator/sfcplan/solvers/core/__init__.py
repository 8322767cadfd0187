"""What every algorithm shares: the problem as arrays, its rules, and the routing."""
