"""The official `kubernetes` client, set up for one login, with a token that is kept fresh."""

import asyncio
import copy
import time
from importlib.metadata import version
from typing import Any

import aiohttp
from kubernetes.aio.client import ApiClient

from sfcplan.controller.kube.credentials import Credentials, Login
from sfcplan.controller.kube.errors import CredentialsError

# The kubelet rotates a token long before it expires; client-go also rereads it every minute.
REREAD_SECONDS = 60
_AUTH = ["BearerToken"]


class Session:
    """Sends requests through an ApiClient. Each passes through `middleware` on its way out."""

    def __init__(self, login: Login, middleware: aiohttp.ClientMiddlewareType) -> None:
        self._login, self._middleware = login, middleware
        self._reading = asyncio.Lock()

    async def open(self) -> None:
        credentials = await self._login()
        self.server: str = credentials.configuration.host
        self.namespace = credentials.namespace
        try:
            self._api = await asyncio.to_thread(self._new_api_client, credentials)
        except OSError as error:
            raise CredentialsError(
                f"cannot use the certificates for {self.server}: {error}"
            ) from error
        self._take_token(credentials)

    async def close(self) -> None:
        await self._api.close()

    async def send(
        self, method: str, path: str, limit: aiohttp.ClientTimeout, body: Any = None, **parts: Any
    ) -> aiohttp.ClientResponse:
        """The response, unread. `parts` are the `query_params` and the `header_params`."""
        await self.refresh()
        # The body is plain JSON already, so it skips the client's walk in search of typed models.
        request = await self._api.param_serialize(method, path, auth_settings=_AUTH, **parts)
        answer = await self._api.call_api(*request[:3], body, _request_timeout=limit)
        response: aiohttp.ClientResponse = answer.response
        return response

    async def refresh(self, max_age: float = REREAD_SECONDS) -> None:
        async with self._reading:
            if time.monotonic() - self._read_at > max_age:
                self._take_token(await self._login())

    def for_kopf(self) -> aiohttp.ClientSession:
        """kopf sends its own requests. They get the same TLS, proxy and token as ours."""
        api = self._api

        async def sign(
            request: aiohttp.ClientRequest, send: aiohttp.ClientHandlerType
        ) -> aiohttp.ClientResponse:
            await self.refresh()
            await api.update_params_for_auth(request.headers, [], _AUTH, "", request.method, None)
            request.server_hostname = api.configuration.tls_server_name
            return await send(request)

        session = api.rest_client.pool_manager = aiohttp.ClientSession(  # `close` closes it
            connector=aiohttp.TCPConnector(ssl=api.rest_client.ssl_context, limit=0),
            headers=api.default_headers,
            proxy=api.configuration.proxy,
            middlewares=(self._middleware, sign),
        )
        return session

    def _new_api_client(self, credentials: Credentials) -> Any:
        settings = copy.copy(credentials.configuration)
        # No limit: a shared pool would let a busy namespace hold up the others and the Lease.
        settings.connection_pool_maxsize = 0
        # Python 3.13 turns strictness on, and it rejects the authorities of many older clusters.
        settings.disable_strict_ssl_verification = True
        # Trusting the environment would send the passwords of ~/.netrc to a user's server.
        settings.client_session_kwargs = {"trust_env": False, "middlewares": [self._middleware]}
        api = ApiClient(settings)
        api.user_agent = f"sfcplan/{version('sfcplan')}"
        api.rest_client.ssl_context = credentials.tls or api.rest_client.ssl_context
        return api

    def _take_token(self, credentials: Credentials) -> None:
        keys = credentials.configuration.api_key.items()
        self._api.configuration.api_key = {name: key.strip() for name, key in keys}
        self._read_at = time.monotonic()
