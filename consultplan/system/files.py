"""Writing files so that a failure halfway loses nothing."""

from __future__ import annotations

import hashlib
import os
import re
import shutil
import uuid
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from itertools import count
from pathlib import Path

from filelock import FileLock

from ..errors import InputError
from .folders import user_folder

Check = Callable[[Path], object]
_DRAFT = re.compile(r"\.consultplan-[0-9a-f]{8}(\.\w+)?")


class FileChangedError(Exception):
    """Someone else has saved the file since it was read."""


def check_writable(path: Path) -> None:
    """Before a long solve, not after it."""
    if path.is_dir():
        raise InputError(f"{path} is a folder. Give a file's name.")
    if not path.absolute().parent.is_dir():
        raise InputError(f"There is no folder {path.parent} to write {path.name} in.")
    try:
        with _draft_for(path.resolve()) as draft:
            draft.touch()
    except OSError as error:
        advice = "Copy it to a folder of your own, or name another place to write to."
        raise InputError(
            f"{path.name} can't be written in {path.absolute().parent}: {error.strerror}. {advice}"
        ) from None


@contextmanager
def _draft_for(path: Path) -> Iterator[Path]:
    """In the same folder, so that it gets that folder's sharing rights and the swap is one step.

    Runs take turns in a folder. So any other draft there is from one that was killed, and holds the firm's data.
    """
    draft = path.with_name(f".consultplan-{uuid.uuid4().hex[:8]}{path.suffix}")
    turn = (
        user_folder()
        / f"{hashlib.sha256(os.fsencode(path.parent)).hexdigest()[:16]}.lock"
    )
    with FileLock(turn):
        for left in (
            one
            for one in path.parent.glob(".consultplan-*")
            if _DRAFT.fullmatch(one.name)
        ):
            with suppress(OSError):
                left.unlink()
        try:
            yield draft
        except OSError as error:
            raise type(error)(
                error.errno, error.strerror or str(error), str(path)
            ) from error
        finally:
            with suppress(OSError):
                draft.unlink()


def write_file(
    path: Path, data: bytes, check: Check | None = None, was: bytes | None = None
) -> None:
    """Write beside it, check that, and only then replace it. A file that must still be what it `was` is backed up."""
    path = path.resolve()
    with _draft_for(path) as draft:
        if was:
            _check_unchanged(path, was)
            _fill(draft, was, like=path)
            draft.replace(backup_of(path))
        _fill(draft, data, like=path)
        if check:
            check(draft)
        if was is not None:
            _check_unchanged(path, was)
        draft.replace(path)


def _fill(draft: Path, data: bytes, like: Path) -> None:
    with draft.open("xb") as file:
        if like.exists():
            shutil.copymode(like, draft)
        file.write(data)
        file.flush()
        os.fsync(file.fileno())


def _check_unchanged(path: Path, was: bytes) -> None:
    if contents_of(path) != was:
        raise FileChangedError


def contents_of(path: Path) -> bytes:
    return path.read_bytes() if path.exists() else b""


def write_workbook(
    path: Path, data: bytes, check: Check, was: bytes, insists: bool
) -> Path:
    """Returns where it went: beside `path` if that is open or locked, or has changed and the caller `insists`."""
    if not _is_locked(path):
        reasons = (PermissionError, FileChangedError) if insists else (PermissionError,)
        with suppress(*reasons):
            write_file(path, data, check, was)
            return path
    for beside in (
        path.with_stem(f"{path.stem} (results{f' {n}' if n > 1 else ''})")
        for n in count(1)
    ):
        if not beside.exists():
            with suppress(FileChangedError):
                write_file(beside, data, check, b"")
                return beside
    raise AssertionError("there is no end to the names")


def backup_of(path: Path) -> Path:
    return path.with_stem(f"{path.stem}.backup")


def set_aside(path: Path, label: str) -> None:
    names = (
        path.with_stem(f"{path.stem} {label}{f' {number}' * (number > 1)}")
        for number in count(1)
    )
    path.rename(next(name for name in names if not name.exists()))


def is_open(path: Path) -> bool:
    """Excel and LibreOffice keep a marker beside an open file, and would save over our results."""
    return any(
        path.with_name(marker).exists()
        for marker in (f"~${path.name}", f".~lock.{path.name}#")
    )


def _is_locked(path: Path) -> bool:
    return path.exists() and (
        is_open(path) or not os.access(path, os.W_OK) or not path.stat().st_mode & 0o222
    )


def read_bytes(path: Path, most: int = -1) -> bytes:
    """Of a user's file. Windows says that permission is denied where another program holds it open."""
    try:
        with path.open("rb") as file:
            return file.read(most)
    except PermissionError:
        raise InputError(
            f"{path.name} can't be read. Close it in any program that has it open, and check that you may read it."
        ) from None
