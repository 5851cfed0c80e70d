"""The one way in which an action changes a workbook, be it open in Excel or a file."""

from __future__ import annotations

from collections.abc import Callable
from pathlib import Path
from typing import Generic, NamedTuple, TypeVar

from ..excel.book import Workbook
from ..system.files import FileChangedError

Made = TypeVar("Made")
_MOST_TRIES = 4


class Saved(NamedTuple, Generic[Made]):
    """This is what a write returned, and the file that it went to."""

    made: Made
    path: Path | None  # None for a workbook that is open in Excel


def save(
    book: Workbook,
    write: Callable[[], Made],
    catch_up: Callable[[], None] | None = None,
) -> Saved[Made]:
    """Write to the workbook in one batch, and keep the changes.

    Someone may have changed the workbook since it was read, and none of that is ever
    lost. If there is a `catch_up`, it is called to take their changes in, and `write`
    goes on top of them, perhaps more than once. Otherwise, or if a file keeps changing,
    the changes go to a copy beside the file.
    """
    tries_left = _MOST_TRIES if catch_up else 1
    while True:
        tries_left -= 1
        if catch_up and book.look_again():
            catch_up()
        with book.quietly():
            made = write()
        try:
            return Saved(made, book.keep_changes(insists=tries_left == 0))
        except FileChangedError:
            continue
