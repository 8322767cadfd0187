"""`sfcplan operator`"""

import re
from pathlib import Path
from typing import Annotated, Any, Literal

import typer

from sfcplan.cli.console import BAD_INPUT, FAILED, fail
from sfcplan.cli.options import ContextOption, KubeconfigOption, comma_separated, duration


def _option(name: str, metavar: str, text: str) -> Any:
    """One of the options that say where Prometheus is and how to log in."""
    variable = f"SFCPLAN_PROMETHEUS_{name.upper().replace('-', '_')}"
    return typer.Option(f"--prometheus-{name}", envvar=variable, metavar=metavar, help=text)


_Url = Annotated[str | None, _option("url", "URL", "The server that forecasts' queries go to.")]
_TokenFile = Annotated[Path | None, _option("token-file", "FILE", "Holds a bearer token for it.")]
_Username = Annotated[str | None, _option("username", "NAME", "For its basic authentication.")]
_PasswordFile = Annotated[Path | None, _option("password-file", "FILE", "Holds that password.")]
_CaFile = Annotated[Path | None, _option("ca-file", "FILE", "The authority of its certificate.")]
_Headers = Annotated[
    list[str] | None,
    typer.Option(
        "--prometheus-header", metavar="'NAME: VALUE'", help="Sent with each query. Repeatable."
    ),
]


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
    home_name: Annotated[
        str,
        typer.Option(
            metavar="NAME",
            help="Marks Pods in other clusters as this cluster's. Keep it for a cluster that"
            " replaces this one.",
            show_default="the UID of kube-system",
        ),
    ] = "",
    prometheus_url: _Url = None,
    prometheus_token_file: _TokenFile = None,
    prometheus_username: _Username = None,
    prometheus_password_file: _PasswordFile = None,
    prometheus_ca_file: _CaFile = None,
    prometheus_headers: _Headers = None,
    log_level: Annotated[
        Literal["debug", "info", "warning", "error"], typer.Option(help="The least that is logged.")
    ] = "info",
    log_format: Annotated[Literal["text", "json"], typer.Option(help="The log's form.")] = "text",
    kubeconfig: KubeconfigOption = None,
    context: ContextOption = None,
) -> None:
    """Run the operator, in a Pod or from a kubeconfig."""
    from sfcplan.controller.runtime.options import OperatorOptions
    from sfcplan.forecast.prometheus.server import PrometheusServer

    host, port = _address(metrics_address)
    login = prometheus_token_file, prometheus_username, prometheus_password_file, prometheus_ca_file
    headers = tuple(prometheus_headers or ())
    if not prometheus_url and (any(login) or headers):
        fail(BAD_INPUT, "the other --prometheus options need --prometheus-url")
    try:
        prometheus = PrometheusServer(prometheus_url, *login, headers) if prometheus_url else None
    except ValueError as error:
        fail(BAD_INPUT, str(error))
    options = OperatorOptions(
        namespaces=_names(namespaces),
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
        home_name=_home_name(home_name),
        chain_metrics=chain_metrics,
        prometheus=prometheus,
    )

    import asyncio
    from functools import partial

    from sfcplan.controller.kube.credentials import find_credentials
    from sfcplan.controller.kube.errors import CredentialsError
    from sfcplan.controller.runtime.endpoints import AddressError
    from sfcplan.controller.runtime.logs import configure_logging
    from sfcplan.controller.runtime.main import run_operator

    configure_logging(log_level, as_json=log_format == "json")
    try:
        asyncio.run(run_operator(partial(find_credentials, kubeconfig, context), options))
    except CredentialsError as error:
        fail(BAD_INPUT, str(error))
    except AddressError as error:
        fail(FAILED, f"--metrics-address: {error}")


def _names(values: list[str] | None) -> tuple[str, ...]:
    names = sorted(set(comma_separated(values)))
    for name in names:
        if not re.fullmatch(r"[a-z0-9]([-a-z0-9]{0,61}[a-z0-9])?", name):
            fail(BAD_INPUT, f'--namespace: "{name}" is not the name of a namespace')
    return tuple(names)


def _home_name(name: str) -> str:
    if not re.fullmatch(r"([a-z0-9]([-.a-z0-9]{0,61}[a-z0-9])?)?", name):
        rule = "up to 63 small letters, digits, dots and hyphens, such as milan-1"
        fail(BAD_INPUT, f'--home-name: "{name}" cannot be a label. Use {rule}')
    return name


def _address(text: str) -> tuple[str, int]:
    host, colon, port = text.rpartition(":")
    if not (colon and port.isdecimal() and int(port) < 2**16):
        advice = 'Write it as "127.0.0.1:8080", or ":8080" for every interface'
        fail(BAD_INPUT, f'--metrics-address: "{text}" is not HOST:PORT. {advice}')
    return host.strip("[]"), int(port)


def _seconds(flag: str, text: str) -> int:
    return int(duration(flag, text)) or fail(BAD_INPUT, f"{flag}: must be at least 1s")
