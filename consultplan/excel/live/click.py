"""One click of a button: finds its workbook, keeps a second click out, and ends with at most one message."""

from __future__ import annotations

import hashlib
import io
import logging
from collections.abc import Callable
from contextlib import redirect_stderr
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
    is_in_a_container,
    sentence_for,
)
from .status_bar import status_bar

if TYPE_CHECKING:
    from ...solving import Tell
    from .live_book import LiveBook

Job = Callable[
    ["LiveBook", "Tell"], str
]  # given the book and the status bar, returns the message
_STILL_WORKING = "consultplan is still working on your last click. The status bar shows how far it is."
_log = logging.getLogger(__name__)


def run_click(job: Job) -> None:
    tune_process()
    spare_other_excels()
    remove_leftovers()
    patiently, book = Patience(called_from_mac()), None
    # On a Mac, anything at all on stderr pops up as an error.
    with logging_to_file() as log, redirect_stderr(io.StringIO()) as stray:
        try:
            book = clicked_book(patiently)
            message = _one_at_a_time(book, job, patiently)
        except InputError as error:
            message = str(error)
        except Exception as error:
            message = _explained(error, log)
        if stray.getvalue():
            _log.warning("Written to stderr: %s", stray.getvalue())
        if message and not _shown(message, book, patiently):
            raise SystemExit(message)  # which the add-in shows in a box of its own
    exit_past_stuck_threads(0)


def _one_at_a_time(book: Any, job: Job, patiently: Patience) -> str:
    """On a Mac the button returns at once, so a second click can come during a solve."""
    name, app = patiently(lambda: (book.name, book.app))
    lock = FileLock(
        user_folder() / f"{hashlib.sha256(name.encode()).hexdigest()[:16]}.lock",
        timeout=0,
    )
    try:
        lock.acquire()
    except Timeout:
        return _STILL_WORKING
    try:
        with status_bar(app, patiently) as tell:
            tell("reading the inputs")
            from .live_book import LiveBook

            return job(LiveBook(book, patiently), tell)
    finally:
        lock.release()


def _explained(error: Exception, log: Path) -> str:
    unexplained = report_failure(log)
    if is_in_a_container(error):
        return f"{CONTAINER_DENIED} Then click the button again."
    if isinstance(error, OSError) and error.strerror:
        return f"consultplan can't use {error.filename or 'a file'}: {error.strerror}. Your inputs are unchanged."
    if isinstance(error, MemoryError):
        return "The computer ran out of memory. Close other programs, or solve fewer scenarios at once."
    return sentence_for(error) or unexplained


def _shown(message: str, book: Any, patiently: Patience) -> bool:
    try:
        if book is not None:
            show_message(patiently(lambda: book.app), message, patiently)
            return True
    except Exception:
        _log.exception("Excel couldn't show: %s", message)
    # The add-in's box needs Excel too, and on a Mac the right to control it.
    return patiently.is_mac and apple_script(
        'display alert "consultplan" message (item 1 of words_)', message
    )
