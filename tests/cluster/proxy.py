"""A loopback proxy in front of a test cluster's API server, which injects faults.

with proxy.fault(500, "PATCH", "/status"): ...      # answer in the server's place
with proxy.fault(HANG, "POST", "/pods") as fault:   # hold the request
    eventually(lambda: fault.hits)
"""

import asyncio
import re
import ssl
import threading
from contextlib import contextmanager, suppress
from dataclasses import dataclass

import aiohttp
import trustme
from aiohttp import web

CUT = "close the connection, as if the server were away"
HANG = "neither pass the request on nor answer"
LOSE_ANSWER = "pass the request on, but never answer"
SLOW = "pass the request on after a pause"
SLOW_SECONDS = 2

_HEADERS = ("Accept", "Authorization", "Content-Type", "User-Agent")


@dataclass(eq=False)
class Fault:
    effect: int | str
    """An HTTP status, CUT, HANG, LOSE_ANSWER or SLOW."""
    method: str
    path: str
    """Searched for in the path and query. Like `method`, a regular expression."""
    skip: int
    times: int | None
    hits: int = 0

    def strikes(self, request):
        if not (
            re.fullmatch(self.method, request.method) and re.search(self.path, request.path_qs)
        ):
            return False
        self.skip -= 1
        if self.skip >= 0 or self.hits == self.times:
            return False
        self.hits += 1
        return True


class FaultProxy:
    def __init__(self, cluster):
        self._upstream = cluster.api
        self._faults = []
        self._watches = set()
        self._silenced = set()
        self.requests = []
        """The method and path of every request, in order."""

    def __enter__(self):
        self._loop = asyncio.new_event_loop()
        self._thread = threading.Thread(target=self._loop.run_forever, daemon=True)
        self._thread.start()
        self._run(self._start())
        return self

    def __exit__(self, *_):
        self._run(self._stop())
        self._loop.call_soon_threadsafe(self._loop.stop)
        self._thread.join()
        self._loop.close()

    @property
    def writes(self):
        return [(method, path) for method, path in self.requests if method != "GET"]

    def count(self, method, path):
        """How many requests have had this method, and this regular expression in their path."""
        return sum(was == method and bool(re.search(path, at)) for was, at in self.requests)

    @contextmanager
    def fault(self, effect, method=".*", path="", *, skip=0, times=None):
        """Strike matching requests, after `skip` and at most `times`. The newest fault wins."""
        fault = Fault(effect, method, path, skip, times)
        self._faults = [fault, *self._faults]
        try:
            yield fault
        finally:
            self._faults = [other for other in self._faults if other is not fault]

    @contextmanager
    def outage(self):
        with self.fault(CUT):
            self.cut_watches()
            yield

    def switch_to(self, cluster):
        """Send new requests to a cluster with the same authority. Open watches run their course."""
        self._upstream = cluster.api

    def cut_watches(self):
        for transport in list(self._watches):
            self._loop.call_soon_threadsafe(transport.abort)

    def silence_watches(self):
        """The open watches stay open, but never say another word."""
        self._silenced = set(self._watches)

    def _run(self, coroutine):
        return asyncio.run_coroutine_threadsafe(coroutine, self._loop).result()

    async def _start(self):
        authority = trustme.CA()
        tls = ssl.create_default_context(ssl.Purpose.CLIENT_AUTH)
        authority.issue_cert("127.0.0.1").configure_cert(tls)
        upstream_tls = ssl.create_default_context(cadata=self._upstream.authority)
        self._session = aiohttp.ClientSession(
            connector=aiohttp.TCPConnector(ssl=upstream_tls, limit=0),
            timeout=aiohttp.ClientTimeout(),
        )
        server = web.Server(self._handle, handler_cancellation=True, access_log=None)
        self._runner = web.ServerRunner(server, shutdown_timeout=0.1)
        await self._runner.setup()
        await web.TCPSite(self._runner, "127.0.0.1", 0, ssl_context=tls).start()
        self.server = f"https://127.0.0.1:{self._runner.addresses[0][1]}"
        self.authority = authority.cert_pem.bytes().decode()

    async def _stop(self):
        await self._runner.cleanup()
        await self._session.close()

    async def _handle(self, request):
        # A watch is open from its arrival, or one that the server has yet to answer escapes a cut.
        transport = request.transport
        if "watch" in request.query:
            self._watches.add(transport)
        try:
            return await self._answer(request)
        finally:
            self._watches.discard(transport)

    async def _answer(self, request):
        self.requests.append((request.method, request.path_qs))
        effect = next((fault.effect for fault in self._faults if fault.strikes(request)), None)
        if isinstance(effect, int):
            return _refusal(request, effect)
        if effect == HANG:
            await asyncio.Future()
        if effect == SLOW:
            await asyncio.sleep(SLOW_SECONDS)
        if effect != CUT:
            with suppress(aiohttp.ClientError, ConnectionError):
                return await self._pass_on(request, answer=effect != LOSE_ANSWER)
        if request.transport:
            request.transport.abort()
        return web.Response()

    async def _pass_on(self, request, *, answer):
        async with self._session.request(
            request.method,
            self._upstream.server + request.raw_path,
            headers={name: request.headers[name] for name in _HEADERS if name in request.headers},
            data=await request.content.read() or None,
        ) as upstream:
            if not answer:
                await asyncio.Future()
            headers = {"Content-Type": upstream.headers.get("Content-Type", "text/plain")}
            if "watch" in request.query and upstream.ok:
                return await self._stream(request, upstream, headers)
            return web.Response(status=upstream.status, headers=headers, body=await upstream.read())

    async def _stream(self, request, upstream, headers):
        transport = request.transport
        response = web.StreamResponse(headers=headers)
        await response.prepare(request)
        async for chunk in upstream.content.iter_any():
            if transport not in self._silenced:
                await response.write(chunk)
        if transport in self._silenced:
            await asyncio.Future()
        return response


def _refusal(request, code):
    status = {"kind": "Status", "status": "Failure", "code": code, "message": f"injected {code}"}
    if code == 410 and "watch" in request.query:
        # The server reports an expired watch inside the stream.
        event = web.json_response({"type": "ERROR", "object": status})
        return web.Response(body=event.body + b"\n", content_type="application/json")
    return web.json_response(
        status, status=code, headers={"Retry-After": "1"} if code == 429 else {}
    )
