"""History from a server with Prometheus' HTTP API."""
