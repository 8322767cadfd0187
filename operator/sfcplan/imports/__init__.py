"""Manifests from files that users already have: topologies, price lists and tables of chains."""
