"""`sfcplan operator`"""

import re
from enum import StrEnum
from typing import Annotated

import typer

from sfcplan.cli import prometheus
from sfcplan.cli.cluster import ContextOption, KubeconfigOption
from sfcplan.cli.console import Status, fail


class LogLevel(StrEnum):
    DEBUG = "debug"
    INFO = "info"
    WARNING = "warning"
    ERROR = "error"


class LogFormat(StrEnum):
    TEXT = "text"
    JSON = "json"


def command(
    namespaces: Annotated[
        list[str] | None,
        typer.Option(
            "--namespace",
            "-n",
            metavar="NAME",
            help="Serve only these: repeat it, or use commas. The default is all.",
        ),
    ] = None,
    namespace_selector: Annotated[
        str, typer.Option(metavar="SELECTOR", help="Serve only namespaces with these labels.")
    ] = "",
    metrics_address: Annotated[
        str, typer.Option(metavar="HOST:PORT", help="For /metrics, /healthz and /readyz.")
    ] = "127.0.0.1:8080",
    chain_metrics: Annotated[
        bool, typer.Option("--chain-metrics", help="Add a cost series for each chain.")
    ] = False,
    leader_election: Annotated[
        bool, typer.Option(help="Work only while holding a Lease, so that replicas take turns.")
    ] = True,
    lease_name: Annotated[
        str, typer.Option(metavar="NAME", help="The default follows from the namespaces served.")
    ] = "",
    lease_namespace: Annotated[
        str, typer.Option(metavar="NAME", help="The default is the Pod's, or the context's.")
    ] = "",
    lease_duration: Annotated[
        str, typer.Option(metavar="DURATION", help="How long a silent leader keeps its Lease.")
    ] = "15s",
    watch_timeout: Annotated[
        str, typer.Option(metavar="DURATION", help="How often each watch is opened again.")
    ] = "30s",
    resync: Annotated[
        str, typer.Option(metavar="DURATION", help="How often a quiet namespace is read again.")
    ] = "10m",
    solvers: Annotated[int, typer.Option(min=1, help="How many plans are made at once.")] = 2,
    prometheus_url: prometheus.Url = None,
    prometheus_token_file: prometheus.TokenFile = None,
    prometheus_username: prometheus.Username = None,
    prometheus_password_file: prometheus.PasswordFile = None,
    prometheus_ca_file: prometheus.CaFile = None,
    prometheus_headers: prometheus.Headers = None,
    log_level: Annotated[LogLevel, typer.Option(help="The least that is logged.")] = LogLevel.INFO,
    log_format: Annotated[LogFormat, typer.Option(help="The log's form.")] = LogFormat.TEXT,
    kubeconfig: KubeconfigOption = None,
    context: ContextOption = None,
) -> None:
    """Run the operator, in a Pod or from a kubeconfig."""
    from sfcplan.controller.runtime.options import Options

    host, port = _address(metrics_address)
    options = Options(
        namespaces=_names(namespaces or []),
        namespace_selector=namespace_selector,
        host=host,
        port=port,
        leader_election=leader_election,
        lease_name=lease_name,
        lease_namespace=lease_namespace,
        lease_seconds=_seconds("--lease-duration", lease_duration),
        resync_seconds=_seconds("--resync", resync),
        watch_seconds=_seconds("--watch-timeout", watch_timeout),
        solvers=solvers,
        chain_metrics=chain_metrics,
        prometheus=prometheus.server(
            prometheus_url,
            prometheus_token_file,
            prometheus_username,
            prometheus_password_file,
            prometheus_ca_file,
            prometheus_headers,
        ),
    )

    import asyncio
    from functools import partial

    from sfcplan.controller.kube.credentials import find_credentials
    from sfcplan.controller.kube.errors import CredentialsError
    from sfcplan.controller.runtime.endpoints import AddressError
    from sfcplan.controller.runtime.logs import configure_logging
    from sfcplan.controller.runtime.main import run_operator

    configure_logging(log_level, as_json=log_format is LogFormat.JSON)
    try:
        asyncio.run(run_operator(partial(find_credentials, kubeconfig, context), options))
    except CredentialsError as error:
        fail(Status.BAD_INPUT, str(error))
    except AddressError as error:
        fail(Status.FAILED, f"--metrics-address: {error}")


def _names(values: list[str]) -> tuple[str, ...]:
    names = sorted({name.strip() for value in values for name in value.split(",")})
    for name in names:
        if not re.fullmatch(r"[a-z0-9]([-a-z0-9]{0,61}[a-z0-9])?", name):
            fail(Status.BAD_INPUT, f'--namespace: "{name}" is not the name of a namespace')
    return tuple(names)


def _address(text: str) -> tuple[str, int]:
    host, colon, port = text.rpartition(":")
    if not (colon and port.isdecimal() and int(port) < 2**16):
        advice = 'Write it as "127.0.0.1:8080", or ":8080" for every interface'
        fail(Status.BAD_INPUT, f'--metrics-address: "{text}" is not HOST:PORT. {advice}')
    return host.strip("[]"), int(port)


def _seconds(flag: str, duration: str) -> int:
    from sfcplan.api.units import check_duration, seconds

    try:
        check_duration(duration)
    except ValueError as error:
        fail(Status.BAD_INPUT, f"{flag}: {error}")
    return int(seconds(duration)) or fail(Status.BAD_INPUT, f"{flag}: must be at least 1s")
