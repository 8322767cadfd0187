"""The ways in which a call to an API server fails."""

from http import HTTPStatus

import aiohttp

from sfcplan.controller.kube.resources import Object


class ApiError(Exception):
    """A refused call. `status` is the HTTP status, and `body` the server's Status object."""

    def __init__(self, status: int, message: str, body: Object | None = None) -> None:
        super().__init__(message)
        self.status = status
        self.body = body or {}

    @property
    def transient(self) -> bool:
        """Whether the same call may well succeed in a moment."""
        return self.status in (0, HTTPStatus.TOO_MANY_REQUESTS) or self.status >= 500

    @property
    def unanswered(self) -> bool:
        """Whether the server is away or broken, where other errors are about us."""
        untrusted = isinstance(self.__cause__, aiohttp.ClientConnectorCertificateError)
        return self.status >= 500 or (self.status == 0 and not untrusted)

    @property
    def missing(self) -> bool:
        """Whether the object is not there. A 404 that names none means its kind is not served."""
        return self.status == HTTPStatus.NOT_FOUND and "name" in (self.body.get("details") or {})


class UnreachableError(ApiError):
    """No answer came. A write may or may not have been carried out."""

    def __init__(self, message: str) -> None:
        super().__init__(0, message)


class FencedError(ApiError):
    """A write that was never sent, as this replica can no longer be sure that it leads."""

    def __init__(self) -> None:
        super().__init__(HTTPStatus.LOCKED, "this replica is not the leader")


class CredentialsError(Exception):
    """There is no usable kubeconfig or service account."""
