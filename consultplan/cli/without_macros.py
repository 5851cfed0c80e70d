"""The buttons command, which clicks a button on a saved workbook.

It asks and answers through the system's own boxes.
"""

from __future__ import annotations

from argparse import Namespace
from pathlib import Path
from typing import Any

from ..actions.buttons import BUTTONS, REPORT
from ..errors import InputError
from ..excel.workbook_file import WorkbookFile
from ..inputs.names import did_you_mean
from ..system.dialogs import Dialogs, dialogs_here
from ..system.documents import open_file
from ..system.files import check_writable, is_open
from ..system.log import log_file, report_failure
from .console import progress
from .exit_status import ExitStatus

_AGREE = "Yes"
_GO_ON = "Go on"


class ChosenBook(WorkbookFile):
    """The user has picked this file, and boxes stand in for its macro's helpers."""

    def __init__(self, path: Path, dialogs: Dialogs) -> None:
        super().__init__(path)
        self._dialogs = dialogs
        self.saved_as: Path | None = None

    def run_helper(self, name: str, *arguments: object) -> Any:
        """Do what that helper of the macro would."""
        if name == "WorkbookPath":
            return self.path.resolve()
        if name == "ChosenRoster":
            roster = self._dialogs.file("Choose the export from your HR system")
            if roster is None:
                raise KeyboardInterrupt
            return roster
        return None

    def ask(self, question: str) -> bool:
        """Ask in a box, and return whether the answer is yes."""
        return self._dialogs.choose(question, [_AGREE, "No"]) == _AGREE

    def keep_changes(self, insists: bool) -> Path:
        """Save it, after a chance to close it if it has been opened meanwhile."""
        _wait_until_closed(self.path, self._dialogs)
        self.saved_as = super().keep_changes(insists)
        return self.saved_as


def run(arguments: Namespace) -> ExitStatus:
    """Click a button. Its window closes when it ends, so each message goes in a box."""
    dialogs = dialogs_here()
    status = ExitStatus.OK
    try:
        message = _ask_and_click(arguments.workbook, arguments.click, dialogs)
    except InputError as error:
        status = ExitStatus.BAD_INPUT
        message = str(error)
    except Exception:
        status = ExitStatus.FAILED
        message = report_failure(log_file())
    if message and arguments.click:
        print(message)
    elif message:
        dialogs.choose(message, ["OK"])
    return status


def _ask_and_click(path: Path | None, caption: str | None, dialogs: Dialogs) -> str:
    path = path or dialogs.file("Choose your consultplan workbook")
    if path is None:
        return ""
    caption = caption or dialogs.choose(path.name, list(BUTTONS))
    if not caption or not _wait_until_closed(path, dialogs):
        return ""
    if caption not in BUTTONS:
        hint = did_you_mean(caption, BUTTONS)
        raise InputError(f"There is no button '{caption}'.{hint}")
    if not path.is_file():
        raise InputError(f"There is no workbook {path}.")
    check_writable(path)
    return _click(ChosenBook(path, dialogs), caption)


def _click(book: ChosenBook, caption: str) -> str:
    with progress() as tell:
        message = BUTTONS[caption](book, tell)
    if book.saved_as is None:
        return message
    if caption != REPORT:  # which has opened its PDF
        open_file(book.saved_as)
    if book.saved_as != book.path:
        message += (
            f" {book.path.name} is open or has changed, so the results are in "
            f"{book.saved_as.name}."
        )
    return message.strip()


def _wait_until_closed(path: Path, dialogs: Dialogs) -> bool:
    """Ask the user to close the workbook while it is open. Return whether they did."""
    while is_open(path):
        text = f"{path.name} is open. Save and close it in Excel, and then go on."
        if dialogs.choose(text, [_GO_ON, "Cancel"]) != _GO_ON:
            return False
    return True
