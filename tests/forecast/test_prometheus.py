"""The client against a real Prometheus, and against stand-ins for what sits in front of one."""

import asyncio
import time
from contextlib import asynccontextmanager
from zoneinfo import ZoneInfo

import pytest
import trustme
from aiohttp import web
from aiohttp.test_utils import RawTestServer
from typer.testing import CliRunner

from sfcplan.cli.app import app
from sfcplan.forecast.prometheus.client import MOST_ANSWER_BYTES, Prometheus, QueryError, Window
from sfcplan.forecast.prometheus.server import PrometheusServer
from tests.forecast.conftest import rate_at
from tests.prometheus import running_prometheus

WEEK = 7 * 86400
PASSWORD = "test password"
PASSWORD_BCRYPT = "$2b$04$8tlR7ritrwaQ.4feRQ8ox.4z5uAbLSuPTQCuAxiQuHifX.RxuCVUi"


async def ask(url, query="vector(1)", step=300, patience=60, **settings):
    client = Prometheus(PrometheusServer(url, **settings), patience)
    return await client.history(query, Window(int(time.time()) - 3600, WEEK, step), ZoneInfo("UTC"))


async def failure(*arguments, **options):
    with pytest.raises(QueryError) as caught:
        await ask(*arguments, **options)
    return f"{caught.value.reason}: {caught.value}"


@asynccontextmanager
async def stand_in(handler):
    async with RawTestServer(handler, host="127.0.0.1") as server:
        yield str(server.make_url(""))


@pytest.mark.cluster
async def test_more_points_than_one_query_may_have_are_each_read_once(prometheus):
    now = int(time.time())
    with pytest.raises(AssertionError, match="11,000 points"):
        prometheus.get("/api/v1/query_range", query="wan_mbps", start=now - WEEK, end=now, step=20)
    series, _ = await ask(prometheus.url, 'wan_mbps{link="a"}', step=20)
    times = series.local_times.tolist()
    assert times == list(range(times[0], times[0] + WEEK, 20))
    assert series.rates.tolist() == list(map(rate_at, times))


@pytest.mark.cluster
async def test_nan_is_left_out(prometheus):
    series, _ = await ask(prometheus.url, "patchy_mbps")
    assert len(series.rates) == WEEK // 600
    assert series.rates.tolist() == list(map(rate_at, series.local_times.tolist()))


@pytest.mark.cluster
@pytest.mark.parametrize(
    ("query", "told"),
    [
        ("wan_mbs", "NoData: the query matches no series"),
        ("sum(wan_mbps) * 0 / 0", "NoData: the query gives only NaN"),
        ("sum(wan_mbps) / 0", "NoData: the query gives only NaN, infinite"),
        ("wan_mbps", 'SeveralSeries: the query gives several series: "link=a", "link=b"'),
        ("sum(wan_mbps", "InvalidQuery: Prometheus answered: "),
        ("wan_mbps + on() wan_mbps", "QueryFailed: Prometheus answered: found duplicate series"),
    ],
)
async def test_a_query_that_gives_no_single_series_says_why(prometheus, query, told):
    assert (await failure(prometheus.url, query)).startswith(told)


@pytest.mark.cluster
async def test_a_server_with_tls_and_a_login_needs_both_and_a_new_password_is_read(tmp_path):
    ca_file, pair, password = (tmp_path / name for name in ("ca.crt", "tls.pem", "password"))
    authority = trustme.CA()
    authority.cert_pem.write_to_path(ca_file)
    authority.issue_cert("127.0.0.1").private_key_and_cert_chain_pem.write_to_path(pair)
    web_config = {
        "tls_server_config": {"cert_file": str(pair), "key_file": str(pair)},
        "basic_auth_users": {"sfcplan": PASSWORD_BCRYPT},
    }
    login = {"username": "sfcplan", "password_file": password}
    with running_prometheus(tmp_path, web_config=web_config) as server:
        assert (await failure(server.url, **login)).startswith("BadSettings")
        password.write_text("an old one\n")
        assert "--prometheus-ca-file" in await failure(server.url, **login)
        told = await failure(server.url, ca_file=ca_file, **login)
        assert told.startswith("Unauthorized")
        password.write_text(f"{PASSWORD}\n")
        series, _ = await ask(server.url, ca_file=ca_file, **login)
    assert set(series.rates) == {1}
    told = await failure(server.url, ca_file=ca_file, **login)
    assert told.startswith("Unreachable")
    assert "127.0.0.1" not in told


async def test_the_token_and_headers_go_to_the_given_address_and_to_no_other(tmp_path):
    seen = []

    async def redirect(request):
        seen.append((request.path, request.headers["Authorization"], request.headers["X-Org"]))
        return web.Response(status=307, headers={"Location": "/elsewhere"})

    (tmp_path / "token").write_text("abc\n")
    settings = {"token_file": tmp_path / "token", "extra_headers": ("X-Org: blue",)}
    async with stand_in(redirect) as url:
        assert "HTTP 307" in await failure(f"{url}/prometheus/", **settings)
    assert seen == [("/prometheus/api/v1/query_range", "Bearer abc", "blue")]


@pytest.mark.parametrize(
    ("status", "body", "reason"),
    [
        (200, "<html>private: log in</html>", "BadAnswer"),
        (200, '{"status": "success", "private": 1}', "BadAnswer"),
        (502, "private gateway is down", "Unreachable"),
        (200, " " * (MOST_ANSWER_BYTES + 1), "SeveralSeries"),
    ],
    ids=["page", "other JSON", "proxy", "huge"],
)
async def test_an_answer_that_is_not_from_prometheus_is_not_passed_on(status, body, reason):
    async def answer(_request):
        return web.Response(status=status, text=body)

    async with stand_in(answer) as url:
        told = await failure(url)
    assert told.startswith(reason)
    assert "private" not in told


async def test_a_silent_server_is_given_up_on():
    given_up = asyncio.Event()

    async def hang(_request):
        await given_up.wait()
        return web.Response()

    async with stand_in(hang) as url:
        told = await failure(url, patience=0.1)
        given_up.set()
    assert told == "Unreachable: Prometheus did not answer in time"


def test_a_lookback_of_too_many_steps_is_refused_before_any_query():
    with pytest.raises(QueryError, match="Shorten lookback or lengthen step"):
        Window(end=1_770_000_000, length=WEEK, step=1).pages()


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        (["url=127.0.0.1:9090"], "must be a base address"),
        (["url=http://me:secret@127.0.0.1"], "must not hold a password"),
        (["url=http://127.0.0.1", "username=me"], "go together"),
        (["url=http://127.0.0.1", "header=secret"], "a name and a value"),
        (["token-file=token"], "need --prometheus-url"),
    ],
)
def test_bad_settings_stop_the_operator_at_once(flags, cause, tmp_path):
    words = [f"--kubeconfig={tmp_path / 'none'}", *(f"--prometheus-{flag}" for flag in flags)]
    result = CliRunner().invoke(app, ["operator", *words])
    assert result.exit_code == 2
    assert cause in result.stderr
    assert "secret" not in result.stderr
