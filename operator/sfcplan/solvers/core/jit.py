"""Marks the functions that Numba compiles, and keeps their machine code between runs.

A `kernel` is called from Python. A `step` or an `inlined` one may be called only from compiled
code. None may allocate: without reference counts they run and compile several times faster.
"""

import hashlib
import os
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.core import event
from numba.core.caching import UserProvidedCacheLocator

_F = TypeVar("_F", bound=Callable[..., Any])
_OPTIONS: dict[str, Any] = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}
_INTERNAL: dict[str, Any] = {**_OPTIONS, "no_cpython_wrapper": True}
_MARKS = (b"@kernel", b"@step", b"@inlined", b"@intrinsic", b"NamedTuple")
_SOLVERS = Path(__file__).parents[1]


def step(function: _F) -> _F:
    return cast(_F, numba.njit(**_INTERNAL)(function))


def inlined(function: _F) -> _F:
    """For a step so short that passing it the tables would cost more than its work."""
    return cast(_F, numba.njit(forceinline=True, **_INTERNAL)(function))


def kernel(function: _F) -> _F:
    compiled: Any = numba.njit(nogil=True, **_OPTIONS)(function)
    config: Any = numba.config
    others = config.CACHE_LOCATOR_CLASSES
    config.CACHE_LOCATOR_CLASSES = f"{__name__}.{Locator.__name__}"
    # With no folder to keep it in, the code is compiled in each run.
    with suppress(RuntimeError):
        compiled.enable_caching()
        # Nor may a full or read-only disk cost the plan.
        store = compiled._cache
        store.save_overload = _unless_it_fails(store.save_overload)
    config.CACHE_LOCATOR_CLASSES = others
    return cast(_F, compiled)


def _unless_it_fails(write: Callable[..., None]) -> Callable[..., None]:
    def try_to_write(*arguments: object) -> None:
        with suppress(OSError):
            write(*arguments)

    return try_to_write


def cache_folder() -> Path:
    if chosen := os.environ.get("SFCPLAN_CACHE_DIR"):
        return Path(chosen)
    return Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "sfcplan" / "kernels"


class Locator(UserProvidedCacheLocator):
    """Numba's own cache misses a change in a step's file, and refuses a read-only folder."""

    def __init__(self, function: Callable[..., Any], file: str) -> None:
        super().__init__(function, file)  # type: ignore[no-untyped-call]
        self._cache_path = str(cache_folder() / _sources_digest())

    @classmethod
    def from_function(cls, function: Callable[..., Any], file: str) -> "Locator | None":
        locator = cls(function, file)
        folder = Path(locator._cache_path)
        try:
            if not any(folder.glob("*.nbi")):
                folder.mkdir(parents=True, exist_ok=True)
                tempfile.TemporaryFile(dir=folder).close()
        except OSError:
            return None
        return locator

    def ensure_cache_path(self) -> None:
        Path(self._cache_path).mkdir(parents=True, exist_ok=True)


@cache
def _sources_digest() -> str:
    files = sorted(_SOLVERS.rglob("*.py"))
    sources = (file.read_bytes() for file in files)
    compiled = (source for source in sources if any(mark in source for mark in _MARKS))
    return hashlib.sha256(b"".join(compiled) + numba.__version__.encode()).hexdigest()[:16]


@contextmanager
def on_compile(started: Callable[[], None], ended: Callable[[], None]) -> Iterator[None]:
    """Reports each kernel that has to be compiled, as opposed to loaded."""

    class Listener(event.Listener):
        depth = 0

        def on_start(self, _: object) -> None:
            self.depth += 1
            if self.depth == 1:
                started()

        def on_end(self, _: object) -> None:
            self.depth -= 1
            if not self.depth:
                ended()

    with event.install_listener("numba:compile", Listener()):
        yield
