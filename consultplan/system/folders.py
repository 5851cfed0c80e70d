"""Our own folders in the user's profile: for the log, for compiled code, and for files that last one step."""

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

_SCRATCH = "consultplan-scratch-"


def user_folder() -> Path:
    """For the log, locks and scratch files. CONSULTPLAN_HOME moves it."""
    moved = os.environ.get("CONSULTPLAN_HOME")
    return _if_writable(Path(moved) if moved else _usual("Library/Logs")) or Path(
        tempfile.gettempdir()
    )


def cache_folder() -> Path | None:
    """Never in the installation: an uninstall leaves such files behind, and their folder then hides the next one."""
    return _if_writable(_usual("Library/Caches") / "kernels") or _if_writable(
        user_folder() / "consultplan-kernels"
    )


def _usual(on_a_mac: str) -> Path:
    if sys.platform == "win32":
        return Path(os.environ.get("LOCALAPPDATA") or Path.home(), "consultplan")
    return (
        Path.home()
        / (on_a_mac if sys.platform == "darwin" else ".cache")
        / "consultplan"
    )


def _if_writable(folder: Path) -> Path | None:
    with suppress(OSError):
        folder.mkdir(parents=True, exist_ok=True)
        return folder if os.access(folder, os.W_OK) else None
    return None


@contextmanager
def scratch_folder() -> Iterator[Path]:
    """For the firm's data, so private and not in the shared temp folder. Its lock says that it is in use."""
    folder = user_folder() / f"{_SCRATCH}{uuid.uuid4().hex}"
    try:
        with FileLock(folder.with_suffix(".lock")):
            folder.mkdir(0o700)
            yield folder
    finally:
        _remove(folder)


def remove_leftovers() -> None:
    """The scratch folders of runs that were killed."""
    for folder in user_folder().glob(f"{_SCRATCH}*/"):
        with suppress(OSError):  # such as the timeout of a lock that is held
            with FileLock(folder.with_suffix(".lock"), timeout=0):
                pass
            _remove(folder)


def _remove(folder: Path) -> None:
    shutil.rmtree(folder, ignore_errors=True)
    with suppress(OSError):
        folder.with_suffix(".lock").unlink()
