"""How the kernel is compiled."""

from __future__ import annotations

import hashlib
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.core import event

from ....folders import cache_folder

Function = TypeVar("Function", bound=Callable[..., Any])
_HERE = Path(__file__).parent
# Every file whose code or constants are compiled in.
SOURCES = (
    *(_HERE / f"{name}.py" for name in ("alarm", "beam", "jit", "layout", "ranges", "rules", "sweep")),
    *(_HERE.parents[2] / "model" / f"{name}.py" for name in ("moves", "work")),
)


def digest_of(files: Iterable[Path]) -> str:
    return hashlib.sha256(b"".join(file.read_bytes() for file in files)).hexdigest()[:12]


def kernel(function: Function) -> Function:
    """Compiled once, and kept in the user's cache folder or in NUMBA_CACHE_DIR."""
    # Numba names its cache files after this, and by itself notices an edit only in the function's own file.
    function.__qualname__ += f"_{digest_of(SOURCES)}"
    callers = numba.config.CACHE_DIR
    numba.config.CACHE_DIR = folder = callers or str(cache_folder() or "")
    try:
        return cast(Function, numba.njit(cache=bool(folder), nogil=True, error_model="numpy")(function))
    finally:
        numba.config.CACHE_DIR = callers


def helper(function: Function) -> Function:
    """Called only from compiled code, whose cache holds it."""
    options = {"nogil": True, "error_model": "numpy", "no_cpython_wrapper": True, "no_cfunc_wrapper": True}
    return cast(Function, numba.njit(**options)(function))


@contextmanager
def announcing_compilation(announce: Callable[[], None]) -> Iterator[None]:
    class FirstCompilation(event.Listener):  # type: ignore[misc]
        pending = True

        def on_start(self, _: object) -> None:
            if self.pending:
                self.pending = False
                announce()

        def on_end(self, _: object) -> None:
            pass

    with event.install_listener("numba:compile", FirstCompilation()):
        yield
