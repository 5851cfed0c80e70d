"""The system's own boxes ask someone who works without macros or a terminal."""

from __future__ import annotations

import importlib
import subprocess
import sys
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import Protocol

_TITLE = "consultplan"


class Dialogs(Protocol):
    """Dialogs put a question to the user, and wait for the answer."""

    def choose(self, text: str, options: Sequence[str]) -> str | None:
        """Return the option that the user chooses, or None if the box is closed."""

    def file(self, text: str) -> Path | None:
        """Return the file that the user picks, or None if the box is closed."""


def dialogs_here() -> Dialogs:
    """Return the dialogs of Windows or of a Mac, and elsewhere those of a terminal."""
    by_platform: dict[str, type[Dialogs]] = {"win32": _Windows, "darwin": _Mac}
    return by_platform.get(sys.platform, _Terminal)()


class _Windows:
    """These dialogs are drawn through pywin32."""

    # Windows reports a click by the number of the control.
    _CANCEL = 2
    _FIRST_BUTTON = 100
    _UNNUMBERED = -1
    # Sizes are in dialog units.
    _WIDTH = 260
    _MARGIN = 8
    _LINE_HEIGHT = 10
    _BUTTON_HEIGHT = 15
    _BUTTON_SPACING = 18
    _LETTERS_A_LINE = 62

    def choose(self, text: str, options: Sequence[str]) -> str | None:
        gui = importlib.import_module("win32gui")
        constants = importlib.import_module("win32con")

        def on_command(window: int, _message: int, number: int, _control: int) -> int:
            is_an_option = 0 <= number - self._FIRST_BUTTON < len(options)
            if is_an_option or number == self._CANCEL:
                gui.EndDialog(window, number)
            return 0

        template = self._template(text, options)
        handlers = {constants.WM_COMMAND: on_command}
        clicked = gui.DialogBoxIndirect(0, template, 0, handlers)
        chosen = clicked - self._FIRST_BUTTON
        return options[chosen] if chosen >= 0 else None

    def file(self, text: str) -> Path | None:
        gui = importlib.import_module("win32gui")
        constants = importlib.import_module("win32con")
        with suppress(gui.error):  # Cancelling the box raises this.
            answer = gui.GetOpenFileNameW(
                Title=text, Flags=constants.OFN_FILEMUSTEXIST, MaxFile=4096
            )
            return Path(answer[0])
        return None

    def _template(self, text: str, options: Sequence[str]) -> list[list[object]]:
        """Describe the box: its frame, the text, and then a button for each option.

        An area is given as left, top, width and height.
        """
        constants = importlib.import_module("win32con")
        frame_style = (
            constants.WS_POPUP
            | constants.WS_CAPTION
            | constants.WS_SYSMENU
            | constants.DS_SETFONT
            | constants.DS_CENTER
            | constants.DS_SETFOREGROUND
        )
        visible = constants.WS_CHILD | constants.WS_VISIBLE
        text_style = visible | constants.SS_NOPREFIX
        button_style = visible | constants.WS_TABSTOP

        lines = sum(1 + len(line) // self._LETTERS_A_LINE for line in text.splitlines())
        inner_width = self._WIDTH - 2 * self._MARGIN
        buttons_top = 14 + self._LINE_HEIGHT * lines
        height = buttons_top + self._BUTTON_SPACING * len(options) + 6
        text_area = (self._MARGIN, 7, inner_width, buttons_top - 10)

        template: list[list[object]] = [
            [_TITLE, (0, 0, self._WIDTH, height), frame_style, None, (9, "Segoe UI")],
            ["Static", text, self._UNNUMBERED, text_area, text_style],
        ]
        for index, option in enumerate(options):
            top = buttons_top + self._BUTTON_SPACING * index
            area = (self._MARGIN, top, inner_width, self._BUTTON_HEIGHT)
            number = self._FIRST_BUTTON + index
            template.append(["Button", option, number, area, button_style])
        return template


class _Mac:
    """These dialogs are each one line of AppleScript."""

    def choose(self, text: str, options: Sequence[str]) -> str | None:
        line = (
            f'choose from list (rest of words_) with title "{_TITLE}" '
            "with prompt (item 1 of words_) default items {item 2 of words_}"
        )
        chosen = self._answer(line, text, *options)
        return chosen if chosen in options else None

    def file(self, text: str) -> Path | None:
        line = "POSIX path of (choose file with prompt (item 1 of words_))"
        chosen = self._answer(line, text)
        return Path(chosen) if chosen else None

    def _answer(self, line: str, *words: str) -> str:
        """Run a line of script, and return what it prints.

        The words go as arguments, so that none is ever read as a script.
        """
        script = ["-e", "on run words_", "-e", line, "-e", "end run", "--"]
        finished = subprocess.run(
            ["osascript", *script, *words], capture_output=True, text=True, check=False
        )
        return finished.stdout.strip()


class _Terminal:
    """These dialogs are printed, and their answers typed."""

    def choose(self, text: str, options: Sequence[str]) -> str | None:
        by_number = {str(number): option for number, option in enumerate(options, 1)}
        print(text)
        for number, option in by_number.items():
            print(f"{number:>3}  {option}")
        return by_number.get(self._typed("Number: "))

    def file(self, text: str) -> Path | None:
        typed = self._typed(f"{text}: ")
        return Path(typed) if typed else None

    def _typed(self, prompt: str) -> str:
        with suppress(EOFError):
            return input(prompt).strip()
        return ""
