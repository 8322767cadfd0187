"""What the client sends and what it refuses to read, against a small server on loopback."""

from contextlib import asynccontextmanager

import pytest
from aiohttp import web
from aiohttp.test_utils import RawTestServer
from kubernetes.aio.client import Configuration

from sfcplan.controller.kube import client as client_module
from sfcplan.controller.kube.client import Client
from sfcplan.controller.kube.credentials import Credentials
from sfcplan.controller.kube.errors import ApiError, FencedError
from sfcplan.controller.kube.resources import PODS

MIB = 2**20
EMPTY_LIST = {"metadata": {"resourceVersion": "1"}, "items": []}


@asynccontextmanager
async def serving(respond, tokens=(), **options):
    """A client, and the requests that its server has had. Each login takes the next token."""
    requests, tokens = [], iter(tokens)

    async def handle(request):
        requests.append(request)
        return respond(request)

    async def login():
        key = {"BearerToken": token} if (token := next(tokens, None)) else None
        return Credentials(Configuration(f"http://127.0.0.1:{server.port}", key))

    async with RawTestServer(handle) as server, Client(login, **options) as client:
        yield client, requests


async def get(client):
    await client.get(PODS, "ours", "pod")


async def list_all(client):
    await client.list(PODS, "ours")


async def watch(client):
    await anext(client.watch(PODS, "ours", "1"))


@pytest.mark.parametrize(
    ("ask", "status", "size"),
    [(get, 200, 2 * MIB), (get, 403, 2 * MIB), (watch, 200, 2 * MIB), (list_all, 200, MIB // 4)],
)
async def test_an_answer_past_the_bound_is_refused_even_if_it_comes_in_pages(ask, status, size):
    page = {"metadata": {"continue": "more"}, "items": [], "padding": " " * size}
    async with serving(lambda _: web.json_response(page, status=status), max_bytes=MIB) as (
        client,
        _,
    ):
        with pytest.raises(ApiError, match="larger than 1 MiB"):
            await ask(client)


@pytest.mark.parametrize("ask", [get, watch])
async def test_a_redirect_is_not_followed(ask):
    async with serving(lambda _: web.Response(status=307, headers={"Location": "/other"})) as (
        client,
        requests,
    ):
        with pytest.raises(ApiError, match="307"):
            await ask(client)
    assert len(requests) == 1


async def test_a_deposed_leader_may_read_but_sends_no_write():
    async with serving(lambda _: web.json_response({}), may_write=lambda: False) as (
        client,
        requests,
    ):
        await get(client)
        with pytest.raises(FencedError):
            await client.delete(PODS, "ours", "pod")
    assert [request.method for request in requests] == ["GET"]


async def test_a_refused_token_is_read_again(monkeypatch):
    monkeypatch.setattr(client_module, "REREAD_AFTER_401_SECONDS", -1)

    def respond(request):
        is_valid = request.headers["Authorization"] == "Bearer new"
        return web.json_response({}, status=200 if is_valid else 401)

    async with serving(respond, ["Bearer old", "Bearer new\n"]) as (client, requests):
        await get(client)
    assert [each.headers["Authorization"] for each in requests] == ["Bearer old", "Bearer new"]


async def test_the_passwords_in_netrc_are_not_sent(monkeypatch, tmp_path):
    (tmp_path / "netrc").write_text("machine 127.0.0.1 login operator password private")
    monkeypatch.setenv("NETRC", str(tmp_path / "netrc"))

    async with serving(lambda _: web.json_response({})) as (client, requests):
        await get(client)
    assert "Authorization" not in requests[0].headers


async def test_a_selector_arrives_as_it_was_written():
    selector = "example.com/tier in (a+b, c),team!=x&y"
    async with serving(lambda _: web.json_response(EMPTY_LIST)) as (client, requests):
        await client.list(PODS, "ours", labels=selector)
    assert requests[0].query["labelSelector"] == selector
