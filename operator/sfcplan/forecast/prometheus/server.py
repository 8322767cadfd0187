"""Where Prometheus is and how to log in: the operator's own settings, never a resource's."""

import base64
import re
import ssl
from dataclasses import dataclass, field
from pathlib import Path
from urllib.parse import urlsplit

_HEADER = re.compile(r"([\w-]+): *([ -~]+)", re.ASCII)


@dataclass(frozen=True)
class PrometheusServer:
    """Bad settings raise ValueError at once. Files are read for each query, as they rotate."""

    url: str
    token_file: Path | None = None
    username: str | None = None
    password_file: Path | None = None
    ca_file: Path | None = None
    extra_headers: tuple[str, ...] = field(default=(), repr=False)

    def __post_init__(self) -> None:
        parts = urlsplit(self.url)
        if "@" in parts.netloc:
            raise ValueError(
                "--prometheus-url must not hold a password, as process lists show it. "
                "Use --prometheus-username and --prometheus-password-file"
            )
        if parts.scheme not in ("http", "https") or not parts.hostname or parts.query:
            raise ValueError(
                "--prometheus-url must be a base address, as in http://prometheus:9090"
            )
        if (self.username is None) != (self.password_file is None):
            raise ValueError("--prometheus-username and --prometheus-password-file go together")
        if self.token_file and self.username:
            raise ValueError("give --prometheus-token-file or --prometheus-username, not both")
        if not all(map(_HEADER.fullmatch, self.extra_headers)):
            raise ValueError("--prometheus-header must be a name and a value: 'X-Scope-OrgID: a'")

    @property
    def query_range_url(self) -> str:
        return f"{self.url.rstrip('/')}/api/v1/query_range"

    def headers(self) -> dict[str, str]:
        matches = filter(None, map(_HEADER.fullmatch, self.extra_headers))
        headers = {match[1]: match[2] for match in matches}
        if self.token_file:
            headers["Authorization"] = f"Bearer {self.token_file.read_text('utf-8-sig').strip()}"
        elif self.password_file:
            password = self.password_file.read_text("utf-8-sig").rstrip("\r\n")
            login = base64.b64encode(f"{self.username}:{password}".encode()).decode()
            headers["Authorization"] = f"Basic {login}"
        return headers

    def tls(self) -> ssl.SSLContext | bool:
        """True stands for the system's authorities."""
        return ssl.create_default_context(cafile=self.ca_file) if self.ca_file else True
