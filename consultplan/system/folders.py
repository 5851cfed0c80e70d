"""We keep folders in the user's profile for the log, compiled code and scratch."""

from __future__ import annotations

import os
import shutil
import sys
import tempfile
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from filelock import FileLock

_SCRATCH_PREFIX = "consultplan-scratch-"
_OWNER_ONLY = 0o700


def user_folder() -> Path:
    """Return the folder for the log, locks and scratch files.

    CONSULTPLAN_HOME moves it. If it can't be written to, the temp folder stands in.
    """
    moved = os.environ.get("CONSULTPLAN_HOME")
    folder = Path(moved) if moved else _usual_folder(on_a_mac="Library/Logs")
    return _if_writable(folder) or Path(tempfile.gettempdir())


def cache_folder() -> Path | None:
    """Return the folder for compiled code, or None if none can be written to.

    It is never in the installation. An uninstall leaves such files behind, and their
    folder then hides the next installation.
    """
    usual = _usual_folder(on_a_mac="Library/Caches") / "kernels"
    return _if_writable(usual) or _if_writable(user_folder() / "consultplan-kernels")


@contextmanager
def scratch_folder() -> Iterator[Path]:
    """Yield a new folder for files that last one step, and remove it afterwards.

    It holds the firm's data, so it is private and not in the shared temp folder. Its
    lock tells other runs that it is in use.
    """
    folder = user_folder() / f"{_SCRATCH_PREFIX}{uuid.uuid4().hex}"
    try:
        with FileLock(_lock_file_of(folder)):
            folder.mkdir(_OWNER_ONLY)
            yield folder
    finally:
        _remove(folder)


def remove_leftovers() -> None:
    """Remove the scratch folders of runs that were killed."""
    for folder in user_folder().glob(f"{_SCRATCH_PREFIX}*/"):
        # A lock that is still held times out, which is an OSError too.
        with suppress(OSError):
            with FileLock(_lock_file_of(folder), timeout=0):
                pass
            _remove(folder)


def _usual_folder(on_a_mac: str) -> Path:
    """Return where this platform expects a program's own files."""
    if sys.platform == "win32":
        return Path(os.environ.get("LOCALAPPDATA") or Path.home(), "consultplan")
    parent = on_a_mac if sys.platform == "darwin" else ".cache"
    return Path.home() / parent / "consultplan"


def _if_writable(folder: Path) -> Path | None:
    """Make the folder if need be, and return it if it can be written to."""
    with suppress(OSError):
        folder.mkdir(parents=True, exist_ok=True)
        if os.access(folder, os.W_OK):
            return folder
    return None


def _lock_file_of(folder: Path) -> Path:
    return folder.with_suffix(".lock")


def _remove(folder: Path) -> None:
    shutil.rmtree(folder, ignore_errors=True)
    with suppress(OSError):
        _lock_file_of(folder).unlink()
