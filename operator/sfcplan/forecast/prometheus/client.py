"""Reads one series of history from a server with Prometheus' HTTP API."""

from dataclasses import dataclass
from http import HTTPStatus
from typing import Any
from zoneinfo import ZoneInfo

import aiohttp
import numpy as np

from sfcplan.common import zones
from sfcplan.common.arrays import Floats, Ints
from sfcplan.common.text import quoted_list
from sfcplan.forecast.prometheus.matrix import MatrixError, RangeSeries, parse_json, range_series
from sfcplan.forecast.prometheus.server import PrometheusServer
from sfcplan.forecast.series import Series

# Prometheus refuses a query for more than 11,000 points per series.
POINTS_PER_QUERY = 10_000
MOST_POINTS = 30 * POINTS_PER_QUERY
# Some twenty series. One is all that we accept, and a careless query can match millions.
MOST_ANSWER_BYTES = 8 << 20
_MOST_SERIES_ASKED = 10
_AGGREGATE = "A forecast needs one: add them up with sum(), or pick one by its labels"


class QueryError(Exception):
    """The message goes into a status that tenants read, so it holds no address or credentials."""

    def __init__(self, reason: str, message: str) -> None:
        super().__init__(message)
        self.reason = reason


@dataclass(frozen=True)
class Window:
    """The times at which a query is evaluated, in seconds since 1970."""

    end: int
    length: int
    step: int

    def pages(self) -> list[range]:
        # On a fixed grid, a refresh sees the same samples as the one before, and caches can answer.
        last = self.end - self.end % self.step
        times = range(
            last - (max(1, self.length // self.step) - 1) * self.step, last + 1, self.step
        )
        if len(times) > MOST_POINTS:
            raise QueryError(
                "TooManyPoints",
                f"the lookback holds {len(times):,} steps of {self.step}s, and the limit is "
                f"{MOST_POINTS:,}. Shorten lookback or lengthen step",
            )
        return [times[n : n + POINTS_PER_QUERY] for n in range(0, len(times), POINTS_PER_QUERY)]


class Prometheus:
    """A client. Its timeout outlasts the server's two minutes, so the server's error is told."""

    def __init__(self, server: PrometheusServer, timeout_seconds: float = 130) -> None:
        self._server = server
        self._timeout = aiohttp.ClientTimeout(total=timeout_seconds, sock_connect=10)

    async def history(self, query: str, window: Window, zone: ZoneInfo) -> tuple[Series, list[str]]:
        """The one series that the query gives, in the query's unit, and the server's warnings."""
        parts: list[RangeSeries] = []
        warnings: dict[str, None] = {}
        async with aiohttp.ClientSession(timeout=self._timeout) as session:
            for page in window.pages():
                answer = await self._ask(session, query, page)
                parts += _series_in(answer)
                _refuse_several(parts)
                warnings |= dict.fromkeys(map(str, answer.get("warnings") or ()))
        if not parts:
            raise QueryError("NoData", "the query matches no series within the lookback")
        instants = np.concatenate([part.instants for part in parts])
        values = np.concatenate([part.values for part in parts])
        is_rate = np.isfinite(values) & (values >= 0) & (np.abs(instants - window.end) < 1e9)
        if not is_rate.any():
            raise QueryError("NoData", "the query gives only NaN, infinite or negative values")
        return Series(query, zones.to_local(instants[is_rate], zone), values[is_rate]), [*warnings]

    async def samples(self, query: str, times: range) -> tuple[Ints, Floats]:
        """Those of the times at which the query has a value, and its values, whatever they are."""
        async with aiohttp.ClientSession(timeout=self._timeout) as session:
            parts = _series_in(await self._ask(session, query, times))
        _refuse_several(parts)
        return (parts[0].instants, parts[0].values) if parts else (np.empty(0, int), np.empty(0))

    async def _ask(self, session: aiohttp.ClientSession, query: str, page: range) -> dict[str, Any]:
        form = {"query": query, "start": page[0], "end": page[-1], "step": page.step}
        try:
            headers, tls = self._server.headers(), self._server.tls()
        except (OSError, ValueError) as error:
            cause = getattr(error, "strerror", None) or "it is not text"
            message = f"the operator cannot read a file of its Prometheus settings: {cause}"
            raise QueryError("BadSettings", message) from error
        try:
            async with session.post(
                self._server.query_range_url,
                data={**form, "limit": _MOST_SERIES_ASKED},  # Prometheus 2 ignores the limit
                headers=headers,
                ssl=tls,
                allow_redirects=False,  # the credentials are for this address alone
            ) as response:
                return _answer(response.status, await _body(response))
        except TimeoutError as error:
            raise QueryError("Unreachable", "Prometheus did not answer in time") from error
        except aiohttp.ClientConnectorCertificateError as error:
            message = "Prometheus' certificate is not trusted: see --prometheus-ca-file"
            raise QueryError("Unreachable", message) from error
        except aiohttp.ClientError as error:
            message = "Prometheus cannot be reached; the operator's log has the cause"
            raise QueryError("Unreachable", message) from error
        except ValueError:  # its message may quote the header
            message = "the operator's token for Prometheus is not one line of text"
            raise QueryError("BadSettings", message) from None


async def _body(response: aiohttp.ClientResponse) -> bytes:
    body = bytearray()
    async for block in response.content.iter_chunked(1 << 16):
        body += block
        if len(body) > MOST_ANSWER_BYTES:
            raise QueryError("SeveralSeries", f"the query gives many series. {_AGGREGATE}")
    return bytes(body)


def _answer(status: int, body: bytes) -> dict[str, Any]:
    if status in (HTTPStatus.UNAUTHORIZED, HTTPStatus.FORBIDDEN):
        raise QueryError("Unauthorized", f"Prometheus refuses the operator's login (HTTP {status})")
    try:
        answer = parse_json(body)
    except ValueError:
        answer = {}
    if answer.get("status") == "error":
        reason = "InvalidQuery" if answer.get("errorType") == "bad_data" else "QueryFailed"
        raise QueryError(reason, f"Prometheus answered: {str(answer.get('error'))[:500]}")
    if status != HTTPStatus.OK or not answer:
        reason = "Unreachable" if status >= HTTPStatus.TOO_MANY_REQUESTS else "BadAnswer"
        raise QueryError(reason, f"the answer (HTTP {status}) is not one of Prometheus' query API")
    return answer


def _series_in(answer: dict[str, Any]) -> list[RangeSeries]:
    try:
        return range_series(answer)
    except MatrixError as error:
        raise QueryError("BadAnswer", str(error)) from None


def _refuse_several(parts: list[RangeSeries]) -> None:
    """Whether they should be added or are copies of one another, only the query's author knows."""
    distinct = {tuple(sorted(part.labels.items())) for part in parts}
    if len(distinct) > 1:
        common = set.intersection(*map(set, distinct))
        names = sorted(
            ",".join(f"{k}={v}" for k, v in each if (k, v) not in common) for each in distinct
        )
        raise QueryError(
            "SeveralSeries",
            f"the query gives several series: {quoted_list(names, 3)}. {_AGGREGATE}",
        )
