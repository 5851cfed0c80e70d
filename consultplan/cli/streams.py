"""Output that nobody is reading any more mustn't cost the results."""

from __future__ import annotations

import io
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stderr, redirect_stdout, suppress
from pathlib import Path
from typing import Any


@contextmanager
def forgiving_streams() -> Iterator[None]:
    """Keep a closed, missing or narrow stdout or stderr from raising an error."""
    for descriptor, stream in enumerate((sys.stdin, sys.stdout, sys.stderr)):
        # Otherwise the next file that is opened would get the stream's number.
        if stream is None and os.name == "posix":
            os.dup2(os.open(os.devnull, os.O_RDWR), descriptor)
    for stream in (sys.stdout, sys.stderr):
        # An old Windows console can't show every name.
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")

    stdout: Any = _Forgiving(sys.stdout)
    stderr: Any = _Forgiving(sys.stderr)
    with redirect_stdout(stdout), redirect_stderr(stderr):
        try:
            yield
        finally:
            stdout.flush()
            stderr.flush()


class _Forgiving:
    """This stands in for a stream, and drops what the stream won't take."""

    def __init__(self, stream: Any) -> None:
        self._stream = stream or io.StringIO()

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)

    def write(self, text: str) -> int:
        """Write the text if anyone is reading."""
        try:
            self._stream.write(text)
        except (OSError, ValueError):
            self._lead_nowhere()
        return len(text)

    def flush(self) -> None:
        """Flush the stream if anyone is reading."""
        try:
            self._stream.flush()
        except (OSError, ValueError):
            self._lead_nowhere()

    def _lead_nowhere(self) -> None:
        """Point the stream at the null device, or Python's last flush would fail."""
        with suppress(OSError, ValueError), Path(os.devnull).open("w") as nowhere:
            os.dup2(nowhere.fileno(), self._stream.fileno())
