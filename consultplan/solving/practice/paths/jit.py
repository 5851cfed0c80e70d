"""The decorators that compile the kernel with Numba, and the care of its cache."""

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

_OPTIONS: dict[str, Any] = {
    "nogil": True,
    "error_model": "numpy",
    # No value here is ever NaN. Knowing that, the compiler can take the maximum of
    # several numbers at once.
    "fastmath": {"nnan", "nsz"},
}
_NO_WRAPPERS: dict[str, Any] = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True}
_DIGEST_LENGTH = 12

_HERE = Path(__file__).parent
_MODEL = _HERE.parents[2] / "model"
# These are all the files whose code or constants are compiled in.
SOURCES = (
    _HERE / "alarm.py",
    _HERE / "beam.py",
    _HERE / "heap.py",
    _HERE / "jit.py",
    _HERE / "layout.py",
    _HERE / "places.py",
    _HERE / "ranges.py",
    _HERE / "rules.py",
    _HERE / "sweep.py",
    _HERE / "ways.py",
    _MODEL / "moves.py",
    _MODEL / "work.py",
)


def digest_of(files: Iterable[Path]) -> str:
    """Return a short text that changes whenever one of the files does."""
    contents = b"".join(file.read_bytes() for file in files)
    return hashlib.sha256(contents).hexdigest()[:_DIGEST_LENGTH]


def kernel(function: Function) -> Function:
    """Compile a function that Python calls.

    It is compiled once, and kept in the user's cache folder or in NUMBA_CACHE_DIR.
    """
    # Numba names its cache files after this. By itself it would notice an edit only
    # in the function's own file.
    function.__qualname__ += f"_{digest_of(SOURCES)}"
    callers_folder = numba.config.CACHE_DIR
    folder = callers_folder or str(cache_folder() or "")
    numba.config.CACHE_DIR = folder
    try:
        return cast(Function, numba.njit(cache=bool(folder), **_OPTIONS)(function))
    finally:
        numba.config.CACHE_DIR = callers_folder


def helper(function: Function) -> Function:
    """Compile a function that only compiled code calls. The caller's cache holds it."""
    return cast(Function, numba.njit(**_OPTIONS, **_NO_WRAPPERS)(function))


def inlined(function: Function) -> Function:
    """Compile a helper that is too short to be worth a call into its callers."""
    compile_inline = numba.njit(forceinline=True, **_OPTIONS, **_NO_WRAPPERS)
    return cast(Function, compile_inline(function))


def first_call(function: Any, *arguments: object, **keywords: object) -> None:
    """Call a kernel, which loads it from the cache or compiles it.

    A cache that is damaged, in whatever way, is made again.
    """
    try:
        function(*arguments, **keywords)
    except Exception:
        if function.signatures:
            # On a full disk it is compiled all the same, and only isn't kept.
            return
        logging.getLogger(__name__).info(
            "The compiled search can't be loaded", exc_info=True
        )
        try:
            function._cache.flush()
        except OSError:
            function._cache.disable()
        with suppress(OSError):
            function(*arguments, **keywords)


@contextmanager
def announcing_compilation(announce: Callable[[], None]) -> Iterator[None]:
    """Call `announce` once if Numba starts to compile anything inside the block."""

    class _FirstCompilation(event.Listener):  # type: ignore[misc]
        pending = True

        def on_start(self, _: object) -> None:
            if self.pending:
                self.pending = False
                announce()

        def on_end(self, _: object) -> None:
            pass

    with event.install_listener("numba:compile", _FirstCompilation()):
        yield
