"""The buttons command: what the workbook's buttons do, to a saved workbook and through the system's own boxes."""

from __future__ import annotations

from argparse import Namespace
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from ..actions.buttons import BUTTONS
from ..errors import InputError
from ..excel.saved import SavedBook
from ..inputs.names import did_you_mean
from ..system.dialogs import Dialogs, dialogs_here
from ..system.documents import open_file
from ..system.files import check_writable, is_open
from ..system.log import log_file, report_failure
from . import BAD_INPUT, FAILED, OK
from .console import progress


class ChosenBook(SavedBook):
    """A saved workbook, as a button sees it. Nothing reaches the disk until `save`."""

    def __init__(self, path: Path, dialogs: Dialogs) -> None:
        super().__init__(path)
        self.dialogs, self.has_changed = dialogs, False

    def check_protection(
        self, only_checks: bool = False, tabs: Collection[str] = ()
    ) -> None:
        self.check_kind()

    def calculate_if_manual(self) -> None:
        """Its formulas have the values that they were saved with."""

    def look_again(self) -> bool:
        return False

    @contextmanager
    def quietly(self) -> Iterator[None]:
        yield
        self.take_in_changes()
        self.has_changed = True

    def run_helper(self, name: str, *arguments: object) -> Any:
        if name == "ChosenRoster" and not (
            roster := self.dialogs.file("Choose the export from your HR system")
        ):
            raise KeyboardInterrupt
        return (
            roster
            if name == "ChosenRoster"
            else {"WorkbookPath": self.path.resolve()}.get(name)
        )

    def ask(self, question: str) -> bool:
        return self.dialogs.choose(question, ["Yes", "No"]) == "Yes"


def run(arguments: Namespace) -> int:
    """Its window closes when it ends, so every message goes in a box."""
    dialogs, status = dialogs_here(), OK
    try:
        message = _click(arguments.workbook, arguments.click, dialogs)
    except InputError as error:
        status, message = BAD_INPUT, str(error)
    except Exception:
        status, message = FAILED, report_failure(log_file())
    if message and arguments.click:
        print(message)
    elif message:
        dialogs.choose(message, ["OK"])
    return status


def _click(path: Path | None, caption: str | None, dialogs: Dialogs) -> str:
    path = path or dialogs.file("Choose your consultplan workbook")
    caption = caption or (dialogs.choose(path.name, list(BUTTONS)) if path else None)
    if not (path and caption and _is_closed(path, dialogs)):
        return ""
    if caption not in BUTTONS:
        raise InputError(
            f"There is no button '{caption}'.{did_you_mean(caption, BUTTONS)}"
        )
    if not path.is_file():
        raise InputError(f"There is no workbook {path}.")
    check_writable(path)
    with progress() as tell:
        message = BUTTONS[caption](book := ChosenBook(path, dialogs), tell)
    if not book.has_changed:
        return message
    _is_closed(path, dialogs)
    if (written := book.save(path)) != path:
        message = f"{message} {path.name} is open or has changed, so the results are in {written.name}.".strip()
    if caption != "Report":
        open_file(written)
    return message


def _is_closed(path: Path, dialogs: Dialogs) -> bool:
    while is_open(path):
        text = f"{path.name} is open. Save and close it in Excel, and then go on."
        if dialogs.choose(text, ["Go on", "Cancel"]) != "Go on":
            return False
    return True
