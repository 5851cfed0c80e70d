"""A saved workbook, as an action sees it."""

from __future__ import annotations

from collections.abc import Collection, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from ..errors import InputError
from ..inputs.files.xlsx import SavedSheets
from ..solving import Tell, silently
from ..system.files import FileChangedError, read_bytes
from .saved import SavedBook


class WorkbookFile(SavedBook):
    """A file stands in for the open workbook. Only `keep_changes` writes to disk."""

    is_open_in_excel = False

    def __init__(
        self,
        path: Path,
        data: bytes | None = None,
        *,
        out: Path | None = None,
        tell: Tell = silently,
    ) -> None:
        """Read the workbook at `path`, or take `data` for a new one that goes there.

        With `out`, the changed workbook is saved there instead.
        """
        super().__init__(path, data)
        self._target = out or path
        self._tell = tell
        # This holds for a new workbook, and for one whose file is gone or damaged.
        self._is_only_in_memory = data is not None
        self._unsaved_batches = 0
        self._must_start_afresh = False

    def check_protection(
        self, only_checks: bool = False, tabs: Collection[str] = ()
    ) -> None:
        """Refuse a kind of file that can't be written. Protection is no bar here."""
        self.check_kind()

    def calculate_if_manual(self) -> None:
        """Do nothing, as its formulas have the values that they were saved with."""

    def look_again(self) -> bool:
        """Take up any newer save of the file, and return whether there was one."""
        if not self._can_be_read_again():
            return False
        try:
            newest = read_bytes(self.path)
            if newest == self._as_read and not self._must_start_afresh:
                return False
            SavedSheets(self.path, newest)  # which raises unless it is a workbook
        except (InputError, OSError):
            self._is_only_in_memory = True
            return False
        self._as_read = newest
        self.start_afresh(newest)
        self._must_start_afresh = False
        return True

    def _can_be_read_again(self) -> bool:
        """Tell whether reading the file again would lose nothing that only we hold."""
        return not self._is_only_in_memory and self._unsaved_batches == 0

    @contextmanager
    def quietly(self) -> Iterator[None]:
        """Gather a batch of writes."""
        yield
        self._unsaved_batches += 1

    def keep_changes(self, insists: bool) -> Path:
        """Save the file, and return where it went."""
        self._tell("Saving", 1)
        # Only the last batch is ever written again, so earlier ones must be kept now.
        self._unsaved_batches -= 1
        insists = insists or not self._can_be_read_again()
        try:
            return self.save(self._target, insists)
        except FileChangedError:
            self._must_start_afresh = True
            raise

    def run_helper(self, name: str, *arguments: object) -> Any:
        """Return None, as a file runs no macro."""
        return None

    def ask(self, question: str) -> bool:
        """Say yes, as whoever gave a command has said what they want."""
        return True
