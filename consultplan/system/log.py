"""The log file, where tracebacks go instead of to users."""

from __future__ import annotations

import logging
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from logging.handlers import RotatingFileHandler
from pathlib import Path

from .folders import user_folder


class _LogFile(RotatingFileHandler):
    """A log that can't be written, as on a full disk, must cost neither the run nor a traceback."""

    has_failed = False

    def handleError(self, record: logging.LogRecord) -> None:
        self.has_failed = True

    def close(self) -> None:
        with suppress(OSError):
            super().close()


def log_file() -> Path:
    return user_folder() / "consultplan.log"


@contextmanager
def logging_to_file() -> Iterator[Path]:
    """With a handler in place, no library's logging or warnings reach stderr either."""
    path = log_file()
    handler = _LogFile(
        path, maxBytes=1_000_000, backupCount=1, encoding="utf-8", delay=True
    )
    handler.setFormatter(
        logging.Formatter("%(asctime)s %(levelname)s %(name)s: %(message)s")
    )
    logging.getLogger().addHandler(handler)
    logging.getLogger("consultplan").setLevel(logging.INFO)
    logging.captureWarnings(True)
    try:
        yield path
    finally:
        logging.getLogger("consultplan").setLevel(logging.NOTSET)
        logging.captureWarnings(False)
        logging.getLogger().removeHandler(handler)
        handler.close()


def report_failure(log: Path) -> str:
    """Call while handling an exception. Returns what to tell the user."""
    logging.getLogger("consultplan").exception("Unexpected failure")
    has_failed = any(
        isinstance(one, _LogFile) and one.has_failed
        for one in logging.getLogger().handlers
    )
    details = (
        f"The disk may be full: nothing could be written to {log}"
        if has_failed
        else f"The details are in {log}"
    )
    return (
        f"Something went wrong inside consultplan. Your inputs are unchanged. {details}"
    )
