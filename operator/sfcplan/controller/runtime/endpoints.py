"""The operator's HTTP endpoints: /metrics, /healthz and /readyz."""

from collections.abc import AsyncIterator, Callable, Iterator
from contextlib import asynccontextmanager
from importlib.metadata import version

import prometheus_client
from aiohttp import web
from prometheus_client.core import Metric
from prometheus_client.registry import Collector

from sfcplan.controller.planning.metrics import gauge, gauges
from sfcplan.controller.runtime.health import API, WATCHES, Health
from sfcplan.controller.runtime.leadership import SoleLeadership
from sfcplan.controller.runtime.namespaces import NamespaceManager


class AddressError(Exception):
    """The endpoints cannot be served at this address."""


class OperatorMetrics(Collector):
    """The process's own series, and those of each namespace that has a policy."""

    def __init__(self, manager: NamespaceManager, leader: SoleLeadership, health: Health) -> None:
        self._manager, self._leader, self._health = manager, leader, health
        self._version = version("sfcplan")

    def collect(self) -> Iterator[Metric]:
        failures = self._health.failures
        yield gauges("build_info", "The operator's version.", ["version"], [([self._version], 1)])
        yield gauge("leader", "1 on the replica that is at work.", self._leader.term is not None)
        yield gauge("api_up", "1 while the API server answers.", API not in failures)
        yield gauge("watches_up", "1 while every watch is open.", WATCHES not in failures)
        text = "When the API server last answered."
        yield gauge("api_last_contact_timestamp_seconds", text, self._health.last_heartbeat)
        yield from self._of_domains()

    def _of_domains(self) -> Iterator[Metric]:
        """The text format wants all series of one name together."""
        merged: dict[str, Metric] = {}
        for namespace, domain in self._manager.domains.items():
            labels = {"namespace": namespace, "policy": domain.view.policy_name}
            for registry in domain.registries if domain.view.policy_object else ():
                for family in registry.collect():
                    empty = Metric(family.name, family.documentation, family.type)
                    merged.setdefault(family.name, empty).samples += (
                        sample._replace(labels=labels | sample.labels) for sample in family.samples
                    )
        return iter(merged.values())


@asynccontextmanager
async def serve_endpoints(
    host: str, port: int, metrics: Collector, health: Health, alive: Callable[[], bool]
) -> AsyncIterator[int]:
    """Yields the port. Being served from the operator's own loop, a probe also tests that loop."""
    prometheus_client.disable_created_metrics()  # type: ignore[no-untyped-call]
    registry = prometheus_client.CollectorRegistry()
    registry.register(metrics)
    prometheus_client.ProcessCollector(registry=registry)

    async def scrape(_: web.Request) -> web.Response:
        headers = {"Content-Type": prometheus_client.CONTENT_TYPE_PLAIN_0_0_4}
        return web.Response(body=prometheus_client.generate_latest(registry), headers=headers)

    async def liveness(_: web.Request) -> web.Response:
        # A restart does not bring an API server back, so its absence does not count here.
        return _probe_response([] if alive() else ["the watches have ended"])

    async def readiness(_: web.Request) -> web.Response:
        return _probe_response(
            [f"{subject}: {failure}" for subject, failure in health.failures.items()]
        )

    app = web.Application()
    app.add_routes(
        [web.get("/metrics", scrape), web.get("/healthz", liveness), web.get("/readyz", readiness)]
    )
    runner = web.AppRunner(app, access_log=None, shutdown_timeout=1)
    await runner.setup()
    try:
        try:
            await web.TCPSite(runner, host or None, port).start()
        except OSError as error:
            raise AddressError(error.strerror) from error
        yield runner.addresses[0][1]
    finally:
        await runner.cleanup()


def _probe_response(failures: list[str]) -> web.Response:
    return web.Response(status=503 if failures else 200, text="\n".join(failures or ["ok"]) + "\n")
