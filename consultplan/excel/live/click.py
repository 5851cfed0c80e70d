"""Handles one click of a button in Excel.

It finds the workbook, keeps a second click out, shows progress in the status bar, and
ends with at most one message. It loads little until the status bar has said something.
"""

from __future__ import annotations

import hashlib
import io
import logging
from collections.abc import Callable, Iterator
from contextlib import contextmanager, redirect_stderr
from pathlib import Path
from typing import TYPE_CHECKING, Any

from filelock import FileLock, Timeout

from ...errors import InputError
from ...system.folders import remove_leftovers, user_folder
from ...system.log import logging_to_file, report_failure
from ...system.own_process import exit_past_stuck_threads, tune_process
from ..safe_xlwings import spare_other_excels
from .caller import called_from_mac, clicked_book
from .message_box import show_message
from .refusals import (
    CONTAINER_DENIED,
    Patience,
    apple_script,
    is_busy,
    is_in_a_container,
    optional,
    sentence_for,
)

if TYPE_CHECKING:
    from ...solving import Tell
    from .live_book import LiveBook

# What a button does. Given the workbook and a way to tell of progress, it returns the
# message for the user, which may be empty.
ClickHandler = Callable[["LiveBook", "Tell"], str]

_STILL_WORKING = (
    "consultplan is still working on your last click. The status bar shows how far it "
    "is."
)
_LONGEST_STATUS = 250
_log = logging.getLogger(__name__)


def run_click(handler: ClickHandler) -> None:
    """Run `handler` on the clicked workbook, and show its message or what failed."""
    tune_process()
    spare_other_excels()
    remove_leftovers()
    patiently = Patience(is_mac=called_from_mac())
    book = None
    # On a Mac, anything at all on stderr pops up as an error.
    with logging_to_file() as log, redirect_stderr(io.StringIO()) as stderr:
        try:
            book = clicked_book(patiently)
            message = _run_alone(handler, book, patiently)
        except InputError as error:
            message = str(error)
        except Exception as error:
            message = _explain(error, log)
        if stderr.getvalue():
            _log.warning("Written to stderr: %s", stderr.getvalue())
        if message and not _try_to_show(message, book, patiently):
            # The add-in shows this in a box of its own.
            raise SystemExit(message)
    exit_past_stuck_threads(0)


def _run_alone(handler: ClickHandler, book: Any, patiently: Patience) -> str:
    """Run `handler` and return its message, unless an earlier click is still at work.

    On a Mac the button returns at once, so a second click can come during a solve.
    """
    name = patiently(lambda: book.name)
    app = patiently(lambda: book.app)
    digest = hashlib.sha256(name.encode()).hexdigest()[:16]
    lock = FileLock(user_folder() / f"{digest}.lock", timeout=0)
    try:
        lock.acquire()
    except Timeout:
        return _STILL_WORKING
    try:
        with _status_bar(app, patiently) as tell:
            tell("reading the inputs")
            from .live_book import LiveBook  # This takes a while to load.

            return handler(LiveBook(book, patiently), tell)
    finally:
        lock.release()


@contextmanager
def _status_bar(app: Any, patiently: Patience) -> Iterator[Tell]:
    """Yield a way to tell of progress in Excel's status bar, and restore it after."""
    shown = ""

    def tell(text: str, done: float | None = None) -> None:
        nonlocal shown
        try:
            with optional("the status bar"):
                if text != shown:
                    app.status_bar = f"consultplan: {text}"[:_LONGEST_STATUS]
            shown = text
        except Exception as error:
            # The solve goes on meanwhile, so this doesn't wait for a busy Excel.
            if is_busy(error) and patiently.is_mac:
                patiently.say_waiting()

    before = patiently(lambda: app.status_bar)
    try:
        yield tell
    finally:
        # False hands the status bar back to Excel, which may have given it as text.
        had_text = isinstance(before, str) and before.upper() != "FALSE"
        patiently(setattr, app, "status_bar", before if had_text else False)


def _explain(error: Exception, log: Path) -> str:
    """Log the error that is being handled, and return what to tell the user."""
    general_message = report_failure(log)
    if is_in_a_container(error):
        return f"{CONTAINER_DENIED} Then click the button again."
    if isinstance(error, OSError) and error.strerror:
        return (
            f"consultplan can't use {error.filename or 'a file'}: {error.strerror}. "
            "Your inputs are unchanged."
        )
    if isinstance(error, MemoryError):
        return (
            "The computer ran out of memory. Close other programs, or solve fewer "
            "scenarios at once."
        )
    return sentence_for(error) or general_message


def _try_to_show(message: str, book: Any, patiently: Patience) -> bool:
    """Show a message, and return whether it was. `book` is None if it wasn't found."""
    try:
        if book is not None:
            show_message(patiently(lambda: book.app), message, patiently)
            return True
    except Exception:
        _log.exception("Excel couldn't show: %s", message)
    if not patiently.is_mac:
        return False
    # The add-in's box needs Excel too, and on a Mac the right to control it.
    alert = 'display alert "consultplan" message (item 1 of words_)'
    return apple_script(alert, message)
