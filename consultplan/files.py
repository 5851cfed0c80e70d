"""Writing files so that a failure halfway loses nothing."""

from __future__ import annotations

import os
import shutil
import uuid
from collections.abc import Callable
from itertools import count
from pathlib import Path

from .errors import InputError


def check_writable(path: Path) -> None:
    """Before a long solve, not after it."""
    if path.is_dir():
        raise InputError(f"{path} is a folder. Give a file's name.")
    if not path.absolute().parent.is_dir():
        raise InputError(f"There is no folder {path.parent} to write {path.name} in.")


def write_file(path: Path, data: bytes, check: Callable[[Path], object] | None = None, backup: bool = False) -> None:
    """Write beside it, check that, and only then replace it."""
    path = path.resolve()
    # In the same folder, so that it gets that folder's sharing rights and the swap is one step.
    draft = path.with_name(f".consultplan-{uuid.uuid4().hex[:8]}{path.suffix}")
    try:
        with draft.open("xb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        if check:
            check(draft)
        if path.exists():
            shutil.copymode(path, draft)
            if backup:
                write_file(backup_of(path), path.read_bytes())
                shutil.copymode(path, backup_of(path))
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)


def write_workbook(path: Path, data: bytes, check: Callable[[Path], object] | None = None) -> Path:
    """Keeps a backup. Returns where it went: beside `path` if that is open or locked."""
    if not _is_locked(path):
        try:
            write_file(path, data, check, backup=True)
        except PermissionError:
            pass
        else:
            return path
    names = (path.with_stem(f"{path.stem} (results{f' {n}' if n > 1 else ''})") for n in count(1))
    beside = next(name for name in names if not name.exists())
    write_file(beside, data, check)
    return beside


def backup_of(path: Path) -> Path:
    return path.with_stem(f"{path.stem}.backup")


def _is_locked(path: Path) -> bool:
    """Excel and LibreOffice keep a marker beside an open file, and would save over our results."""
    markers = (f"~${path.name}", f".~lock.{path.name}#")
    is_open = any(path.with_name(marker).exists() for marker in markers)
    return path.exists() and (is_open or not os.access(path, os.W_OK) or not path.stat().st_mode & 0o222)
