"""Where a report goes, and opening a file as a double click would."""

from __future__ import annotations

import importlib
import os
import subprocess
import sys
from contextlib import suppress
from datetime import date
from itertools import count
from pathlib import Path, PureWindowsPath
from urllib.parse import unquote

_DOCUMENTS = 5  # Windows' number for that folder, wherever it has been moved


def report_path(workbook: str) -> Path:
    """Beside the workbook. On OneDrive its path is a web address, and then the report goes to Documents."""
    folder = Path(workbook).parent
    is_local = (
        "://" not in workbook and folder.is_absolute() and os.access(folder, os.W_OK)
    )
    stem = PureWindowsPath(workbook if is_local else unquote(workbook)).stem or "plan"
    names = (
        f"{stem} report {date.today()}{f' ({number})' * (number > 1)}.pdf"
        for number in count(1)
    )
    return next(
        path
        for name in names
        if not (path := (folder if is_local else documents()) / name).exists()
    )


def documents() -> Path:
    with suppress(ImportError):
        return Path(
            importlib.import_module("win32com.shell.shell").SHGetFolderPath(
                0, _DOCUMENTS, None, 0
            )
        )
    return next(one for one in (Path.home() / "Documents", Path.home()) if one.is_dir())


def open_file(path: Path) -> bool:
    """Returns whether any program took it."""
    try:
        _open(path)
    except OSError:
        return False
    return True


def _open(path: Path) -> None:
    if sys.platform == "win32":
        os.startfile(path)
    else:
        command = [
            "open" if sys.platform == "darwin" else "xdg-open",
            str(path.resolve()),
        ]
        subprocess.Popen(
            command,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
            start_new_session=True,
        )
