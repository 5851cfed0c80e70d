"""The log file, where tracebacks go instead of to users."""

from __future__ import annotations

import logging
import os
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from logging.handlers import RotatingFileHandler
from pathlib import Path


def user_folder() -> Path:
    """For the log and the buttons' lock. CONSULTPLAN_HOME moves it."""
    if sys.platform == "win32":
        usual = Path(os.environ.get("LOCALAPPDATA") or Path.home())
    else:
        usual = Path.home() / ("Library/Logs" if sys.platform == "darwin" else ".cache")
    folder = Path(os.environ.get("CONSULTPLAN_HOME") or usual / "consultplan")
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError:
        return Path(tempfile.gettempdir())
    return folder if os.access(folder, os.W_OK) else Path(tempfile.gettempdir())


@contextmanager
def logging_to_file() -> Iterator[Path]:
    """With a handler in place, no library's logging or warnings reach stderr either."""
    path = user_folder() / "consultplan.log"
    handler = RotatingFileHandler(path, maxBytes=1_000_000, backupCount=1, encoding="utf-8", delay=True)
    handler.setFormatter(logging.Formatter("%(asctime)s %(levelname)s %(name)s: %(message)s"))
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
    return f"Something went wrong inside consultplan. Your inputs are unchanged. The details are in {log}"
