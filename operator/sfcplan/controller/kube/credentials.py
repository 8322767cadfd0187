"""Where an API server is and how to prove who we are, read by the official client's loaders."""

import base64
import os
import ssl
import sys
from collections.abc import Awaitable, Callable
from contextlib import ExitStack
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

import yaml
from kubernetes.aio import config
from kubernetes.aio.client import Configuration
from kubernetes.aio.config import kube_config

from sfcplan.controller.kube.errors import CredentialsError
from sfcplan.controller.kube.nameless_files import nameless_file

POD_NAMESPACE_FILE = Path("/var/run/secrets/kubernetes.io/serviceaccount/namespace")

_INLINE_FILES = (
    ("cluster", "certificate-authority"),
    ("user", "client-certificate"),
    ("user", "client-key"),
)
_open_files = ExitStack()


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
            loader = _kubeconfig_loader(files, context)
            await loader.load_and_set(found)
            namespace = loader.current_context["context"].get("namespace")
            return Credentials(found, namespace or "default")
        if kubeconfig is None and "KUBERNETES_SERVICE_HOST" in os.environ:
            loaders.load_incluster_config(found, try_refresh_token=False)
            return Credentials(found, _pod_namespace())
    except (config.ConfigException, yaml.YAMLError, OSError, TypeError, ValueError) as error:
        raise CredentialsError(f"cannot use the credentials in {files}: {error}") from error
    raise CredentialsError(f"no kubeconfig at {files}. Set KUBECONFIG or pass --kubeconfig.")


def _kubeconfig_loader(files: str, context: str | None) -> Any:
    """Left to itself, it copies inline keys to /tmp, and removes them only at an orderly exit."""
    official: Any = kube_config
    merged = official.KubeConfigMerger(files).config
    for kind, field in _INLINE_FILES if sys.platform == "linux" else ():
        for entry in merged.value[f"{kind}s"]:
            fields = entry.value.get(kind)
            if isinstance(fields, dict) and fields.get(f"{field}-data"):
                fields[field] = _in_memory(fields.pop(f"{field}-data"))
    return official.KubeConfigLoader(merged, active_context=context, config_base_path=None)


@cache
def _in_memory(encoded: str) -> str:
    return _open_files.enter_context(nameless_file(base64.b64decode(encoded)))


def _any_exists(files: str) -> bool:
    return any(Path(file).expanduser().is_file() for file in files.split(os.pathsep))


def _pod_namespace() -> str:
    return POD_NAMESPACE_FILE.read_text().strip()
