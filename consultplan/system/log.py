"""Tracebacks go to the log file instead of to users."""

from __future__ import annotations

import logging
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from logging.handlers import RotatingFileHandler
from pathlib import Path

from .folders import user_folder

_LINE_FORMAT = "%(asctime)s %(levelname)s %(name)s: %(message)s"


class _LogFile(RotatingFileHandler):
    """This handler notes that it can't write, as on a full disk, and carries on.

    A log that fails must cost neither the run nor a traceback.
    """

    has_failed = False

    def handleError(self, record: logging.LogRecord) -> None:
        self.has_failed = True

    def close(self) -> None:
        with suppress(OSError):
            super().close()


def log_file() -> Path:
    """Return the path of the log file."""
    return user_folder() / "consultplan.log"


@contextmanager
def logging_to_file() -> Iterator[Path]:
    """Send all logging and warnings to the log file for a while, and yield its path.

    With a handler in place, no library's logging or warnings reach stderr either.
    """
    path = log_file()
    handler = _LogFile(
        path, maxBytes=1_000_000, backupCount=1, encoding="utf-8", delay=True
    )
    handler.setFormatter(logging.Formatter(_LINE_FORMAT))
    logging.getLogger().addHandler(handler)
    logging.getLogger("consultplan").setLevel(logging.INFO)
    logging.captureWarnings(capture=True)
    try:
        yield path
    finally:
        logging.getLogger("consultplan").setLevel(logging.NOTSET)
        logging.captureWarnings(capture=False)
        logging.getLogger().removeHandler(handler)
        handler.close()


def report_failure(log: Path) -> str:
    """Log the exception that is being handled, and return what to tell the user."""
    logging.getLogger("consultplan").exception("Unexpected failure")
    lead = "Something went wrong inside consultplan. Your inputs are unchanged."
    if _log_has_failed():
        return f"{lead} The disk may be full: nothing could be written to {log}"
    return f"{lead} The details are in {log}"


def _log_has_failed() -> bool:
    return any(
        isinstance(handler, _LogFile) and handler.has_failed
        for handler in logging.getLogger().handlers
    )
