"""How the kernel is compiled."""

from __future__ import annotations

import hashlib
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.core import event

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
    """Compiled once and kept: beside the source or, if that is read-only, in the user's cache folder."""
    # Numba names its cache files after this, and by itself notices an edit only in the function's own file.
    function.__qualname__ += f"_{digest_of(SOURCES)}"
    try:
        return cast(Function, numba.njit(cache=True, nogil=True, error_model="numpy")(function))
    except RuntimeError:  # no folder at all can be written to
        return cast(Function, numba.njit(nogil=True, error_model="numpy")(function))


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
