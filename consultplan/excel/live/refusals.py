"""Deals with calls that Excel refuses: it waits, or tells the user what to do."""

from __future__ import annotations

import importlib
import logging
import subprocess
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import ParamSpec, TypeVar

Arguments = ParamSpec("Arguments")
Outcome = TypeVar("Outcome")

WAITING = (
    "consultplan is waiting for Excel. Finish editing the cell (Enter or Esc), or "
    "close Excel's open dialog."
)
_STAYED_BUSY = (
    "Excel stayed busy for ten minutes, so consultplan gave up. Finish editing the "
    "cell or close Excel's open dialog, and click the button again."
)
_NOT_ALLOWED = (
    "macOS doesn't let consultplan control Excel. Open System Settings, then Privacy & "
    "Security, then Automation, switch on Microsoft Excel for each app listed there, "
    "and click the button again."
)
CONTAINER_DENIED = (
    "macOS doesn't let this program into Excel's own folder. Open System Settings, "
    "then Privacy & Security, and allow it under Files & Folders or Full Disk Access: "
    "the terminal for setup and doctor, and Excel for the buttons."
)
GONE = (
    "The workbook, or a sheet of it, was closed or renamed while consultplan was "
    "working, so the results weren't written. Click the button again, and leave the "
    "workbook open until it has finished."
)

_CALL_REJECTED = -2147418111
_BUSY_CODES = frozenset(
    [
        -1712,  # Mac: an Apple event timed out
        _CALL_REJECTED,  # Windows
        -2147417846,  # Windows: retry later
        -2146777998,  # Windows: VBA_E_IGNORE
    ]
)
# pywin32 swallows the refusal of a loop or of a setting, and raises these instead.
_BUSY_IN_DISGUISE = {
    TypeError: "does not support enumeration",
    AttributeError: "can not be set",
}
_SENTENCES = {
    -1743: _NOT_ALLOWED,
    -600: GONE,  # Mac: Excel isn't running
    -609: GONE,  # Mac: the connection broke
    -1728: GONE,  # Mac: no such object
    -2147417848: GONE,  # Windows: disconnected
    -2147023174: GONE,  # Windows: the server is unavailable
}

# These are in seconds.
_LONGEST_WAIT = 600
_SILENT_WAIT = 2
_PAUSE = 0.2

_log = logging.getLogger(__name__)


class ExcelError(Exception):
    """This is a fault that the user can cure, and its text says how."""


def is_busy(error: BaseException) -> bool:
    """Return whether the error only means that Excel can't take a call just yet."""
    return not _BUSY_CODES.isdisjoint(_codes(error))


def is_in_a_container(error: BaseException) -> bool:
    """Return whether macOS kept us out of another app's data, which it may unasked."""
    if not isinstance(error, PermissionError):
        return False
    return "Containers" in f"{error.filename} {error.filename2}"


def sentence_for(error: BaseException) -> str | None:
    """Return what to tell the user about an error, or None if it isn't a known one."""
    if isinstance(error, ExcelError):
        return str(error)
    for code in _codes(error):
        if code in _SENTENCES:
            return _SENTENCES[code]
    return None


def _codes(error: BaseException) -> Iterator[int]:
    """Yield the numbers that the operating system gave for an error."""
    details = getattr(error, "excepinfo", None) or [None]
    on_mac = getattr(error, "errornumber", None)
    on_windows = getattr(error, "hresult", None)
    for code in (on_mac, on_windows, details[-1]):
        if isinstance(code, int):
            yield code
    if _is_busy_without_a_code(error):
        yield _CALL_REJECTED
    # xlwings turns some refusals into a KeyError, so the error behind that counts too.
    if isinstance(error, KeyError) and error.__context__ is not None:
        yield from _codes(error.__context__)


def _is_busy_without_a_code(error: BaseException) -> bool:
    if type(error).__name__ == "ExcelBusyError":
        return True
    disguise = _BUSY_IN_DISGUISE.get(type(error))
    return disguise is not None and disguise in str(error)


@contextmanager
def optional(what: str) -> Iterator[None]:
    """Log and skip a step that fails, unless Excel is busy or the user can cure it.

    This is for what differs between versions of Excel and isn't worth losing a solve.
    """
    try:
        yield
    except Exception as error:
        if is_busy(error) or isinstance(error, ExcelError):
            raise
        _log.exception("Skipped %s", what)


@dataclass
class Patience:
    """This waits out a busy Excel during one click. Call it with each step to take."""

    is_mac: bool
    _has_said: bool = False
    _gave_up: bool = False

    def __call__(
        self,
        step: Callable[Arguments, Outcome],
        /,
        *arguments: Arguments.args,
        **keywords: Arguments.kwargs,
    ) -> Outcome:
        """Call `step` with the arguments until Excel takes it, and return its result.

        The step may be cut short at any of its calls, so it must be safe to run again.
        """
        started = time.monotonic()
        while True:
            try:
                return step(*arguments, **keywords)
            except Exception as error:
                if not is_busy(error):
                    raise
            waited = time.monotonic() - started
            if waited > _LONGEST_WAIT:
                self._gave_up = True
            if self._gave_up:
                raise ExcelError(_STAYED_BUSY)
            if waited >= _SILENT_WAIT:
                self.say_waiting()
            time.sleep(_PAUSE)

    def say_waiting(self) -> None:
        """Tell the user once that Excel is busy, and don't wait for an answer.

        The system shows it, as Excel's status bar is out of reach.
        """
        if self._has_said:
            return
        self._has_said = True
        _log.info("Waiting for a busy Excel.")
        if self.is_mac:
            notify = 'display notification (item 1 of words_) with title "consultplan"'
            apple_script(notify, WAITING)
        else:
            message_box = importlib.import_module("win32api").MessageBox
            arguments = (0, WAITING, "consultplan", 0)
            threading.Thread(target=message_box, args=arguments, daemon=True).start()


def apple_script(line: str, text: str) -> bool:
    """Run a line of AppleScript, and return whether it ran.

    The line knows `text` as `item 1 of words_`.
    """
    command = ["osascript", "-e", "on run words_", "-e", line, "-e", "end run", text]
    try:
        finished = subprocess.run(command, capture_output=True, check=False)
    except OSError:
        return False
    return finished.returncode == 0
