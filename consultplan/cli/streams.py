"""Output that nobody is reading any more mustn't cost the results."""

from __future__ import annotations

import io
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stderr, redirect_stdout, suppress
from pathlib import Path
from typing import Any


class _Forgiving:
    def __init__(self, stream: Any) -> None:
        self._stream = stream or io.StringIO()

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)

    def write(self, text: str) -> int:
        self._try(lambda: self._stream.write(text))
        return len(text)

    def flush(self) -> None:
        self._try(self._stream.flush)

    def _try(self, step: Any) -> None:
        try:
            step()
        except (OSError, ValueError):
            with suppress(OSError, ValueError), Path(os.devnull).open("w") as nowhere:
                os.dup2(
                    nowhere.fileno(), self._stream.fileno()
                )  # or Python's own last flush would fail


@contextmanager
def forgiving_streams() -> Iterator[None]:
    for number, stream in enumerate((sys.stdin, sys.stdout, sys.stderr)):
        if (
            stream is None and os.name == "posix"
        ):  # else the next file that is opened would get its number
            os.dup2(os.open(os.devnull, os.O_RDWR), number)
        elif number and isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(
                errors="replace"
            )  # an old Windows console can't show every name
    out: Any = _Forgiving(sys.stdout)
    err: Any = _Forgiving(sys.stderr)
    with redirect_stdout(out), redirect_stderr(err):
        try:
            yield
        finally:
            out.flush()
            err.flush()
