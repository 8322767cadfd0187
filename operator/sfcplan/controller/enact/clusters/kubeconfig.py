"""Credentials from a kubeconfig that a user wrote, and that must gain nothing of the operator's.

A kubeconfig can run a program, or send a local file such as our own token to a server of its
author's choice. So the official loader never sees one: only known, inline fields are read here.
"""

import base64
import ssl
from typing import Any
from urllib.parse import urlsplit

import yaml
from kubernetes.aio.client import Configuration

from sfcplan.common.decoding import DecodingError, decode
from sfcplan.controller.kube.credentials import Credentials
from sfcplan.controller.kube.nameless_files import nameless_file
from sfcplan.controller.kube.resources import Object

_FORBIDDEN = {
    "exec": "runs a program. Use a token or a client certificate",
    "auth-provider": "runs a plugin. Use a token or a client certificate",
    "tokenFile": "names a local file. Use token",
    "client-certificate": "names a local file. Use client-certificate-data",
    "client-key": "names a local file. Use client-key-data",
    "certificate-authority": "names a local file. Use certificate-authority-data",
    # Ignoring these would act with more rights than the author meant.
    **dict.fromkeys(
        ("as", "as-uid", "as-groups", "as-user-extra"),
        "impersonates a user. Use that user's own credentials",
    ),
}


class KubeconfigError(Exception):
    """Its message goes into statuses, so it never quotes the credentials."""


def read_kubeconfig(data: bytes, default_namespace: str) -> Credentials:
    try:
        config = yaml.safe_load(decode(data))
    except (DecodingError, yaml.YAMLError, RecursionError, ValueError) as error:
        mark = getattr(error, "problem_mark", None)
        raise KubeconfigError("not YAML" + (f" at line {mark.line + 1}" if mark else "")) from None
    if not isinstance(config, dict):
        raise KubeconfigError("not a kubeconfig")
    clusters, users, contexts = (_entries(config, kind) for kind in ("cluster", "user", "context"))
    only = next(iter(contexts)) if len(contexts) == 1 else ""
    context = _pick(contexts, "context", _text(config, "current-context") or only)
    cluster = _pick(clusters, "cluster", _text(context, "cluster"))
    user = _pick(users, "user", _text(context, "user"))
    token = _text(user, "token")
    if not token.isascii() or not token.isprintable():
        raise KubeconfigError("the token must be one line of ASCII")
    if not token and not _text(user, "client-certificate-data"):
        raise KubeconfigError("the user needs a token, or client-certificate-data")
    configuration = Configuration(
        host=_url(cluster, "server", ("https",)),
        api_key={"BearerToken": f"Bearer {token}"} if token else None,
        tls_server_name=_text(cluster, "tls-server-name") or None,
        proxy=_url(cluster, "proxy-url", ("http", "https")) if cluster.get("proxy-url") else None,
    )
    namespace = _text(context, "namespace") or default_namespace
    return Credentials(configuration, namespace, _tls(cluster, user))


def _entries(config: Object, kind: str) -> dict[str, Object]:
    try:
        entries = {_text(each, "name"): {**each[kind]} for each in config.get(f"{kind}s") or ()}
    except (AttributeError, KeyError, TypeError):
        raise KubeconfigError(f"{kind}s must be a list, each with a name and a {kind}") from None
    for name, entry in entries.items():
        for key, cause in _FORBIDDEN.items():
            if entry.get(key):
                raise KubeconfigError(f'{kind} "{name}": {key} {cause}')
    return entries


def _pick(entries: dict[str, Object], kind: str, name: str) -> Object:
    if name not in entries:
        raise KubeconfigError(f'there is no {kind} "{name}"' if name else f"no {kind} is chosen")
    return entries[name]


def _text(entry: Object, key: str) -> str:
    value: Any = entry.get(key) or ""
    if not isinstance(value, str | int):
        raise KubeconfigError(f"{key} must be text")
    return str(value).strip()


def _url(cluster: Object, key: str, schemes: tuple[str, ...]) -> str:
    url = _text(cluster, key)
    try:
        parts = urlsplit(url)
        usable = parts.scheme in schemes and parts.hostname and parts.port != 0
    except ValueError:
        usable = False
    # A query or a fragment would swallow the API path that is put after it.
    if not usable or "?" in url or "#" in url or (key == "server" and "@" in parts.netloc):
        raise KubeconfigError(f"{key} must be a plain {' or '.join(schemes)} URL")
    return url.rstrip("/")


def _tls(cluster: Object, user: Object) -> ssl.SSLContext:
    field = "certificate-authority-data"
    try:
        tls = ssl.create_default_context(cadata=_pem(cluster, field).decode() or None)
        field = "client-certificate-data with client-key-data"
        if certificate := _pem(user, "client-certificate-data"):
            key = _pem(user, "client-key-data")
            # The key may stand with the certificate. The empty password keeps ssl from asking.
            with nameless_file(certificate) as chain, nameless_file(key or certificate) as key_file:
                tls.load_cert_chain(chain, key_file, password="")
    except (ssl.SSLError, TypeError, ValueError):
        raise KubeconfigError(f"{field} is not PEM in base64") from None
    except OSError as error:
        raise KubeconfigError(f"the client certificate cannot be loaded: {error}") from None
    tls.verify_flags &= ~ssl.VERIFY_X509_STRICT  # as for the home cluster
    if cluster.get("insecure-skip-tls-verify") is True:
        tls.check_hostname = False
        tls.verify_mode = ssl.CERT_NONE
    return tls


def _pem(entry: Object, key: str) -> bytes:
    return base64.b64decode(_text(entry, key))
