"""Files are written here in such a way that a failure halfway loses nothing."""

from __future__ import annotations

import hashlib
import os
import re
import shutil
import uuid
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from filelock import FileLock

from ..errors import InputError
from .folders import user_folder

# A check looks at a file that has just been written, and raises if it is wrong.
Check = Callable[[Path], object]

_DRAFT_NAME = re.compile(r"\.consultplan-[0-9a-f]{8}(\.\w+)?")
_WRITE_BITS = 0o222  # These bits of a file's mode let somebody write to it.


class FileChangedError(Exception):
    """Someone else has saved the file since it was read."""


def first_free_path(folder: Path, stem: str, ending: str, number: str = " {}") -> Path:
    """Return a path in `folder` that nothing has yet, numbering its name if need be.

    The name is `stem` and `ending`. If that is taken, a number from 2 up goes between
    the two, spelt as in `number`: "plan.xlsx" is followed by "plan 2.xlsx".
    """
    path = folder / f"{stem}{ending}"
    attempt = 1
    while path.exists():
        attempt += 1
        path = folder / f"{stem}{number.format(attempt)}{ending}"
    return path


def backup_of(path: Path) -> Path:
    """Return where the previous version of a file is kept."""
    return path.with_stem(f"{path.stem}.backup")


def set_aside(path: Path, label: str) -> None:
    """Rename a file by adding `label` to its name, so that nothing overwrites it."""
    path.rename(first_free_path(path.parent, f"{path.stem} {label}", path.suffix))


def is_open(path: Path) -> bool:
    """Return whether Excel or LibreOffice has the file open.

    Each keeps a marker beside an open file, and would save over our results.
    """
    markers = (f"~${path.name}", f".~lock.{path.name}#")
    return any(path.with_name(marker).exists() for marker in markers)


def contents_of(path: Path) -> bytes:
    """Return a file's bytes, which are empty if there is no such file."""
    return path.read_bytes() if path.exists() else b""


def read_bytes(path: Path, most: int = -1) -> bytes:
    """Return the bytes of a user's file: all of them, or the first `most`."""
    try:
        with path.open("rb") as file:
            return file.read(most)
    except PermissionError:
        # Windows also says this where another program holds the file open.
        raise InputError(
            f"{path.name} can't be read. Close it in any program that has it open, "
            "and check that you may read it."
        ) from None


def check_writable(path: Path) -> None:
    """Raise an InputError if no file can be written at `path`.

    Call this before a long solve, so that the user doesn't find out after it.
    """
    if path.is_dir():
        raise InputError(f"{path} is a folder. Give a file's name.")
    folder = path.absolute().parent
    if not folder.is_dir():
        raise InputError(f"There is no folder {path.parent} to write {path.name} in.")
    try:
        with _draft_for(path.resolve()) as draft:
            draft.touch()
    except OSError as error:
        raise InputError(
            f"{path.name} can't be written in {folder}: {error.strerror}. "
            "Copy it to a folder of your own, or name another place to write to."
        ) from None


def write_file(
    path: Path, data: bytes, check: Check | None = None, was: bytes | None = None
) -> None:
    """Write a draft beside the file, check the draft, and only then replace the file.

    If `was` is given, the file must still hold those bytes, or FileChangedError is
    raised. They are kept as its backup, unless they are empty.
    """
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


def write_workbook(
    path: Path, data: bytes, check: Check, was: bytes, insists: bool
) -> Path:
    """Write a workbook as `write_file` does, and return where it went.

    It goes beside `path` if that is open or locked, or if it has changed and the
    caller `insists`.
    """
    if not _is_locked(path):
        try:
            write_file(path, data, check=check, was=was)
            return path
        except PermissionError:
            pass
        except FileChangedError:
            if not insists:
                raise
    while True:
        beside = first_free_path(
            path.parent, stem=f"{path.stem} (results", ending=f"){path.suffix}"
        )
        with suppress(FileChangedError):  # Another run has just taken that name.
            write_file(beside, data, check=check, was=b"")
            return beside


@contextmanager
def _draft_for(path: Path) -> Iterator[Path]:
    """Yield a name for a draft of the file, and remove what is left of it afterwards.

    The draft is in the same folder, so that it gets that folder's sharing rights and
    the swap is one step. An OSError is reported for the file, not for its draft.
    """
    draft = path.with_name(f".consultplan-{uuid.uuid4().hex[:8]}{path.suffix}")
    with FileLock(_lock_file_for(path.parent)):
        _remove_drafts_in(path.parent)
        try:
            yield draft
        except OSError as error:
            reason = error.strerror or str(error)
            raise type(error)(error.errno, reason, str(path)) from error
        finally:
            with suppress(OSError):
                draft.unlink()


def _lock_file_for(folder: Path) -> Path:
    """Return the file by which runs take turns to write in a folder."""
    digest = hashlib.sha256(os.fsencode(folder)).hexdigest()
    return user_folder() / f"{digest[:16]}.lock"


def _remove_drafts_in(folder: Path) -> None:
    """Remove other runs' drafts, which hold the firm's data.

    Runs take turns in a folder, so any draft there is from a run that was killed.
    """
    for path in folder.glob(".consultplan-*"):
        if _DRAFT_NAME.fullmatch(path.name):
            with suppress(OSError):
                path.unlink()


def _fill(draft: Path, data: bytes, like: Path) -> None:
    """Create the draft with the permissions of `like`, and flush it to the disk."""
    with draft.open("xb") as file:
        if like.exists():
            shutil.copymode(like, draft)
        file.write(data)
        file.flush()
        os.fsync(file.fileno())


def _check_unchanged(path: Path, was: bytes) -> None:
    if contents_of(path) != was:
        raise FileChangedError


def _is_locked(path: Path) -> bool:
    """Return whether the file is open in a spreadsheet program, or is read-only."""
    if not path.exists():
        return False
    if is_open(path) or not os.access(path, os.W_OK):
        return True
    return not path.stat().st_mode & _WRITE_BITS
