"""This module chooses where a report goes, and opens a file as a double click would."""

from __future__ import annotations

import importlib
import os
import subprocess
import sys
from contextlib import suppress
from datetime import date
from pathlib import Path, PureWindowsPath
from urllib.parse import unquote

from .files import first_free_path

# This is Windows' number for the Documents folder, wherever that has been moved.
_DOCUMENTS = 5


def report_path(workbook: str) -> Path:
    """Return a free path for today's report, beside the workbook if possible.

    On OneDrive a workbook's path is a web address. The report then goes to Documents,
    as it does when the workbook's folder can't be written to.
    """
    folder = Path(workbook).parent
    is_local = "://" not in workbook and folder.is_absolute()
    if not (is_local and os.access(folder, os.W_OK)):
        folder = documents()
        workbook = unquote(workbook)
    name = PureWindowsPath(workbook).stem or "plan"
    return first_free_path(
        folder, stem=f"{name} report {date.today()}", ending=".pdf", number=" ({})"
    )


def documents() -> Path:
    """Return the user's Documents folder, or their home folder if there is none."""
    with suppress(ImportError):
        shell = importlib.import_module("win32com.shell.shell")
        return Path(shell.SHGetFolderPath(0, _DOCUMENTS, None, 0))
    candidates = (Path.home() / "Documents", Path.home())
    return next(folder for folder in candidates if folder.is_dir())


def open_file(path: Path) -> bool:
    """Open a file in its usual program, and return whether any program took it."""
    try:
        _open(path)
    except OSError:
        return False
    return True


def _open(path: Path) -> None:
    if sys.platform == "win32":
        os.startfile(path)
    else:
        opener = "open" if sys.platform == "darwin" else "xdg-open"
        subprocess.Popen(
            [opener, str(path.resolve())],
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
            start_new_session=True,
        )
