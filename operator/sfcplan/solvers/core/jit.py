"""Marks the functions that Numba compiles, and keeps their machine code between runs.

Only a `kernel` runs as machine code when Python calls it. It takes its arrays, and named tuples of
them, by `Reference`, and cannot allocate. A `step` or an `inlined` function is compiled into the
kernels that call it, and is plain Python to any other caller.
"""

import hashlib
import os
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import cache, wraps
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.core import event
from numba.core.caching import UserProvidedCacheLocator

from sfcplan.solvers.core.pipeline import Pipeline, register_step
from sfcplan.solvers.core.reference import Reference

_F = TypeVar("_F", bound=Callable[..., Any])
_T = TypeVar("_T")
_OPTIONS: dict[str, Any] = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}
_SOLVERS = Path(__file__).parents[1]


def step(function: _F) -> _F:
    register_step(function, inline=False)
    return function


def inlined(function: _F) -> _F:
    """For a step so short that the call would cost more than its work."""
    register_step(function, inline=True)
    return function


def kernel(function: _F) -> _F:
    compiled: Any = numba.njit(nogil=True, pipeline_class=Pipeline, **_OPTIONS)(function)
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

    @wraps(function)
    def call(*arguments: Any) -> Any:
        return compiled(*[Reference(each) if _has_arrays(each) else each for each in arguments])

    return cast(_F, call)


def described_once(arrays: _T) -> _T:
    """For arrays that go to very many short calls. Only kernels can read the result."""
    return cast(_T, Reference(arrays))


def _has_arrays(value: object) -> bool:
    return _has_arrays(value[0]) if isinstance(value, tuple) else isinstance(value, np.ndarray)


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
    """Of every file of the solvers, as a kernel may take a constant or a step from any."""
    sources = b"".join(file.read_bytes() for file in sorted(_SOLVERS.rglob("*.py")))
    return hashlib.sha256(sources + numba.__version__.encode()).hexdigest()[:16]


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
