"""How the kernel is compiled."""

from __future__ import annotations

import hashlib
import logging
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.core import event

from ....system.folders import cache_folder

Function = TypeVar("Function", bound=Callable[..., Any])
# No value here is ever NaN, and knowing that lets a maximum be taken of several numbers at once.
_OPTIONS: dict[str, Any] = {
    "nogil": True,
    "error_model": "numpy",
    "fastmath": {"nnan", "nsz"},
}
_NO_WRAPPERS: dict[str, Any] = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True}
_HERE = Path(__file__).parent
# Every file whose code or constants are compiled in.
SOURCES = (
    *(
        _HERE / f"{name}.py"
        for name in (
            "alarm",
            "beam",
            "heap",
            "jit",
            "layout",
            "ranges",
            "rules",
            "sweep",
            "ways",
        )
    ),
    *(_HERE.parents[2] / "model" / f"{name}.py" for name in ("moves", "work")),
)


def digest_of(files: Iterable[Path]) -> str:
    return hashlib.sha256(b"".join(file.read_bytes() for file in files)).hexdigest()[
        :12
    ]


def kernel(function: Function) -> Function:
    """Compiled once, and kept in the user's cache folder or in NUMBA_CACHE_DIR."""
    # Numba names its cache files after this, and by itself notices an edit only in the function's own file.
    function.__qualname__ += f"_{digest_of(SOURCES)}"
    callers = numba.config.CACHE_DIR
    numba.config.CACHE_DIR = folder = callers or str(cache_folder() or "")
    try:
        return cast(Function, numba.njit(cache=bool(folder), **_OPTIONS)(function))
    finally:
        numba.config.CACHE_DIR = callers


def first_call(function: Any, *arguments: object) -> None:
    """Loads it from the cache, or compiles it. A cache that is damaged, in whatever way, is made again."""
    try:
        function(*arguments)
    except Exception:
        if (
            function.signatures
        ):  # on a full disk it is compiled all the same, and only not kept
            return
        logging.getLogger(__name__).info(
            "The compiled search can't be loaded", exc_info=True
        )
        try:
            function._cache.flush()
        except OSError:
            function._cache.disable()
        with suppress(OSError):
            function(*arguments)


def helper(function: Function) -> Function:
    """Called only from compiled code, whose cache holds it."""
    return cast(Function, numba.njit(**_OPTIONS, **_NO_WRAPPERS)(function))


def inlined(function: Function) -> Function:
    """A helper that is too short to be worth a call."""
    return cast(
        Function, numba.njit(forceinline=True, **_OPTIONS, **_NO_WRAPPERS)(function)
    )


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
