"""The heuristics of Eramo and Lavacca, and their reactive yardstick."""
