"""Where an API server is and how to prove who we are, read by the official client's loaders."""

import os
import ssl
from collections.abc import Awaitable, Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import yaml
from kubernetes.aio import config
from kubernetes.aio.client import Configuration

from sfcplan.controller.kube.errors import CredentialsError

POD_NAMESPACE_FILE = Path("/var/run/secrets/kubernetes.io/serviceaccount/namespace")


@dataclass(frozen=True)
class Credentials:
    """The official client's settings for one API server, and the namespace to use there."""

    configuration: Configuration
    namespace: str = "default"
    tls: ssl.SSLContext | None = None
    """Replaces the official client's own, which takes a client certificate only from a file."""


Login = Callable[[], Awaitable[Credentials]]
"""Reads the credentials afresh. Called again every minute and on a 401, as tokens rotate."""


async def find_credentials(
    kubeconfig: Path | None = None, context: str | None = None
) -> Credentials:
    """Look where kubectl does: the given file, KUBECONFIG, ~/.kube/config, then the Pod."""
    files = str(kubeconfig or os.environ.get("KUBECONFIG") or "~/.kube/config")
    found = Configuration()
    loaders: Any = config  # they have no annotations
    try:
        if _any_exists(files):
            loader = await loaders.load_kube_config(files, context, found, persist_config=False)
            namespace = loader.current_context["context"].get("namespace")
            return Credentials(found, namespace or "default")
        if kubeconfig is None and "KUBERNETES_SERVICE_HOST" in os.environ:
            loaders.load_incluster_config(found, try_refresh_token=False)
            return Credentials(found, _pod_namespace())
    except (config.ConfigException, yaml.YAMLError, OSError, TypeError, ValueError) as error:
        raise CredentialsError(f"cannot use the credentials in {files}: {error}") from error
    raise CredentialsError(f"no kubeconfig at {files}. Set KUBECONFIG or pass --kubeconfig.")


def _any_exists(files: str) -> bool:
    return any(Path(file).expanduser().is_file() for file in files.split(os.pathsep))


def _pod_namespace() -> str:
    return POD_NAMESPACE_FILE.read_text().strip()
