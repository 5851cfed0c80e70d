"""The system's own boxes, for someone who works without macros and without a terminal."""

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
    def choose(self, text: str, options: Sequence[str]) -> str | None:
        """None if the box is closed."""

    def file(self, text: str) -> Path | None: ...


def dialogs_here() -> Dialogs:
    kinds: dict[str, type[Dialogs]] = {"win32": _Windows, "darwin": _Mac}
    return kinds.get(sys.platform, _Terminal)()


class _Windows:
    _FIRST_BUTTON, _CANCEL = 100, 2
    _WIDTH, _LETTERS_A_LINE = 260, 62  # the first in dialog units

    def choose(self, text: str, options: Sequence[str]) -> str | None:
        gui, con = map(importlib.import_module, ("win32gui", "win32con"))
        top = 14 + 10 * sum(
            1 + len(line) // self._LETTERS_A_LINE for line in text.splitlines()
        )
        frame = (
            con.WS_POPUP
            | con.WS_CAPTION
            | con.WS_SYSMENU
            | con.DS_SETFONT
            | con.DS_CENTER
            | con.DS_SETFOREGROUND
        )
        shown, inside = con.WS_CHILD | con.WS_VISIBLE, self._WIDTH - 16
        template = [
            [
                _TITLE,
                (0, 0, self._WIDTH, top + 18 * len(options) + 6),
                frame,
                None,
                (9, "Segoe UI"),
            ],
            ["Static", text, -1, (8, 7, inside, top - 10), shown | con.SS_NOPREFIX],
            *(
                [
                    "Button",
                    one,
                    self._FIRST_BUTTON + at,
                    (8, top + 18 * at, inside, 15),
                    shown | con.WS_TABSTOP,
                ]
                for at, one in enumerate(options)
            ),
        ]

        def on_command(window: int, _message: int, which: int, _control: int) -> int:
            if which == self._CANCEL or 0 <= which - self._FIRST_BUTTON < len(options):
                gui.EndDialog(window, which)
            return 0

        chosen = (
            gui.DialogBoxIndirect(0, template, 0, {con.WM_COMMAND: on_command})
            - self._FIRST_BUTTON
        )
        return options[chosen] if chosen >= 0 else None

    def file(self, text: str) -> Path | None:
        gui, con = map(importlib.import_module, ("win32gui", "win32con"))
        with suppress(gui.error):  # it was cancelled
            return Path(
                gui.GetOpenFileNameW(
                    Title=text, Flags=con.OFN_FILEMUSTEXIST, MaxFile=4096
                )[0]
            )
        return None


class _Mac:
    def choose(self, text: str, options: Sequence[str]) -> str | None:
        line = f'choose from list (rest of words_) with title "{_TITLE}" with prompt (item 1 of words_)'
        chosen = self._answer(
            f"{line} default items {{item 2 of words_}}", text, *options
        )
        return chosen if chosen in options else None

    def file(self, text: str) -> Path | None:
        chosen = self._answer(
            "POSIX path of (choose file with prompt (item 1 of words_))", text
        )
        return Path(chosen) if chosen else None

    def _answer(self, line: str, *words: str) -> str:
        """The words go as arguments, so that none is ever read as a script."""
        script = ["-e", "on run words_", "-e", line, "-e", "end run", "--"]
        return subprocess.run(
            ["osascript", *script, *words], capture_output=True, text=True, check=False
        ).stdout.strip()


class _Terminal:
    def choose(self, text: str, options: Sequence[str]) -> str | None:
        numbered = {str(number): one for number, one in enumerate(options, 1)}
        print(
            text, *(f"{number:>3}  {one}" for number, one in numbered.items()), sep="\n"
        )
        return numbered.get(self._typed("Number: "))

    def file(self, text: str) -> Path | None:
        return Path(typed) if (typed := self._typed(f"{text}: ")) else None

    def _typed(self, prompt: str) -> str:
        with suppress(EOFError):
            return input(prompt).strip()
        return ""
