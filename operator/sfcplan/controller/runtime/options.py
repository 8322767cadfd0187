"""How one operator process is set up. `sfcplan operator --help` describes each option."""

import hashlib
from dataclasses import dataclass

from sfcplan.forecast.prometheus.server import PrometheusServer


@dataclass(frozen=True, kw_only=True)
class OperatorOptions:
    """The flags of `sfcplan operator`, checked."""

    namespaces: tuple[str, ...]
    namespace_selector: str
    host: str
    port: int
    leader_election: bool
    lease_name: str
    lease_namespace: str
    lease_seconds: int
    resync_seconds: float
    watch_seconds: int
    solvers: int
    prometheus: PrometheusServer | None = None
    """Where the queries of forecasts go."""
    chain_metrics: bool
    home_name: str = ""
    """What Pods in other clusters call this one."""

    @property
    def shard_name(self) -> str:
        """Replicas with the same scope agree on it, and other shards get another."""
        scope = f"{','.join(sorted(self.namespaces))} {self.namespace_selector}".strip()
        return f"sfcplan-{hashlib.sha256(scope.encode()).hexdigest()[:8]}" if scope else "sfcplan"
