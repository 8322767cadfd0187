"""Forecasts whose peaks are measured by Prometheus."""
