"""Why Excel refused a call: waiting where that helps, and a sentence where the user can."""

from __future__ import annotations

import importlib
import logging
import subprocess
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from typing import TypeVar

Outcome = TypeVar("Outcome")

WAITING = "consultplan is waiting for Excel. Finish editing the cell (Enter or Esc), or close Excel's open dialog."
_STAYED_BUSY = (
    "Excel stayed busy for ten minutes, so consultplan gave up. Finish editing the cell or close Excel's open dialog, "
    "and click the button again."
)
_NOT_ALLOWED = (
    "macOS doesn't let consultplan control Excel. Open System Settings, then Privacy & Security, then Automation, "
    "switch on Microsoft Excel for each app listed there, and click the button again."
)
CONTAINER_DENIED = (
    "macOS doesn't let this program into Excel's own folder. Open System Settings, then Privacy & Security, and allow "
    "it under Files & Folders or Full Disk Access: the terminal for setup and doctor, and Excel for the buttons."
)
GONE = (
    "The workbook, or a sheet of it, was closed or renamed while consultplan was working, so the results weren't "
    "written. Click the button again, and leave the workbook open until it has finished."
)
# An Apple event timed out; and Windows' call rejected, retry later, and VBA_E_IGNORE.
_BUSY_CODES = frozenset([-1712, -2147418111, -2147417846, -2146777998])
# pywin32 swallows the refusal of a loop or of a setting, and raises these instead.
_BUSY_IN_DISGUISE = {
    TypeError: "does not support enumeration",
    AttributeError: "can not be set",
}
_SENTENCES = {
    -1743: _NOT_ALLOWED,
    # Excel isn't running, the connection broke, no such object; and Windows' disconnected and server unavailable.
    **dict.fromkeys([-600, -609, -1728, -2147417848, -2147023174], GONE),
}
_LONGEST_WAIT, _SILENT_WAIT, _PAUSE = 600, 2, 0.2  # seconds
_log = logging.getLogger(__name__)


class ExcelError(Exception):
    """Something that the user can cure. Its text says how."""


def _codes(error: BaseException | None) -> Iterator[int]:
    """xlwings turns some refusals into a KeyError, so the errors behind this one count too."""
    while error is not None:
        details = getattr(error, "excepinfo", None) or [None]
        for code in (
            getattr(error, "errornumber", None),
            getattr(error, "hresult", None),
            details[-1],
        ):
            if isinstance(code, int):
                yield code
        disguise = _BUSY_IN_DISGUISE.get(type(error))
        if type(error).__name__ == "ExcelBusyError" or (
            disguise and disguise in str(error)
        ):
            yield min(_BUSY_CODES)
        error = error.__context__ if isinstance(error, KeyError) else None


def is_busy(error: BaseException) -> bool:
    return not _BUSY_CODES.isdisjoint(_codes(error))


def is_in_a_container(error: BaseException) -> bool:
    """Whether macOS has kept us out of another app's data, which it may do with no prompt."""
    return (
        isinstance(error, PermissionError)
        and "Containers" in f"{error.filename} {error.filename2}"
    )


def sentence_for(error: BaseException) -> str | None:
    if isinstance(error, ExcelError):
        return str(error)
    return next(
        (_SENTENCES[code] for code in _codes(error) if code in _SENTENCES), None
    )


@contextmanager
def optional(what: str) -> Iterator[None]:
    """For what differs between versions of Excel and isn't worth losing a solve over."""
    try:
        yield
    except Exception as error:
        if is_busy(error) or isinstance(error, ExcelError):
            raise
        _log.exception("Skipped %s", what)


@dataclass
class Patience:
    """Waits out a busy Excel during one click."""

    is_mac: bool
    _has_said: bool = False
    _gave_up: bool = False

    def __call__(self, step: Callable[[], Outcome]) -> Outcome:
        """The step may be cut short at any of its calls, so it must be safe to run again."""
        started = time.monotonic()
        while True:
            try:
                return step()
            except Exception as error:
                if not is_busy(error):
                    raise
            waited = time.monotonic() - started
            self._gave_up |= waited > _LONGEST_WAIT
            if self._gave_up:
                raise ExcelError(_STAYED_BUSY)
            if waited >= _SILENT_WAIT:
                self.say_waiting()
            time.sleep(_PAUSE)

    def say_waiting(self) -> None:
        """Past Excel, whose status bar is out of reach, and without waiting for an answer."""
        if self._has_said:
            return
        self._has_said = True
        _log.info("Waiting for a busy Excel.")
        if self.is_mac:
            apple_script(
                'display notification (item 1 of words_) with title "consultplan"',
                WAITING,
            )
        else:
            show = importlib.import_module("win32api").MessageBox
            threading.Thread(
                target=show, args=(0, WAITING, "consultplan", 0), daemon=True
            ).start()


def apple_script(line: str, text: str) -> bool:
    """Run one line, with `text` as `item 1 of words_`. Returns whether it ran."""
    with suppress(OSError):
        script = ["-e", "on run words_", "-e", line, "-e", "end run"]
        return (
            subprocess.run(
                ["osascript", *script, text], capture_output=True, check=False
            ).returncode
            == 0
        )
    return False
