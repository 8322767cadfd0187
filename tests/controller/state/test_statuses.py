"""Statuses are written as plain JSON, but only in the shape of their models."""

import asyncio

import pytest

from sfcplan.controller.kube.resources import CHAINS
from sfcplan.controller.state.clock import Clock
from sfcplan.controller.state.statuses import Statuses


class RecordingClient:
    def __init__(self):
        self.patched = []

    async def patch(self, resource, namespace, name, patch, **_):
        self.patched.append(name)


def flows(**extra):
    stop = {"name": "firewall-0", "function": "firewall", "site": "west", **extra}
    return [{"share": 1, "instances": [stop], "paths": [["west"], ["west"]]}]


@pytest.mark.parametrize(
    ("fields", "misspelt"),
    [
        ({"site": "west"}, "site"),
        ({"observed_generation": 1}, "observed_generation"),
        ({"flows": flows(adress="10.0.0.1")}, "flows.0.instances.0.adress"),
    ],
)
async def test_a_misspelt_field_is_logged_and_never_sent(fields, misspelt, caplog):
    client = RecordingClient()
    statuses = Statuses(client, "network", Clock(), events=None)
    statuses.observe(CHAINS, [{"metadata": {"name": n, "uid": n}} for n in ("bad", "good")], 0)
    statuses.set(CHAINS, "bad", fields)
    statuses.set(CHAINS, "good", {"flows": flows(address="10.0.0.1"), "sites": "west"})

    writing = asyncio.create_task(statuses.run())
    await statuses.written(CHAINS, ["good"])
    writing.cancel()

    assert client.patched == ["good"]
    assert f"\n{misspelt}\n" in caplog.text


async def test_a_twins_takeover_is_written_before_the_other_chains():
    client, names = RecordingClient(), ["down", "also-down", "taken-over"]
    statuses = Statuses(client, "network", Clock(), events=None)
    statuses.observe(CHAINS, [{"metadata": {"name": n, "uid": n}} for n in names], 0)
    for name in names:
        statuses.set(CHAINS, name, {"flows": [flows()[0] | {"standby": name == "taken-over"}]})

    writing = asyncio.create_task(statuses.run())
    await statuses.written(CHAINS, names)
    writing.cancel()

    assert client.patched == ["taken-over", "down", "also-down"]
