"""What joins Excel's buttons to this Python: the xlwings add-in, its Mac script, and the user's settings."""

from __future__ import annotations

import csv
import importlib
import json
import locale
import os
import re
import shlex
import shutil
import sys
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ..system.files import contents_of, write_file
from .safe_xlwings import spare_other_excels, xlwings

PACKAGED = Path(xlwings.__file__).parent
ADDIN, SCRIPT = "xlwings.xlam", f"xlwings-{xlwings.__version__}.applescript"
_CONDA_KEYS = (
    "CONDA PATH",
    "CONDA ENV",
)  # on Windows these two together win over the interpreter


@dataclass(frozen=True)
class Connection:
    is_mac: bool
    startup_folder: Path
    settings_file: Path
    home: Path
    python: Path

    @classmethod
    def here(cls) -> Connection | None:
        """None where there is no Excel."""
        if sys.platform not in ("win32", "darwin"):
            return None
        is_mac = sys.platform == "darwin"
        spare_other_excels()
        return cls(
            is_mac,
            _startup_folder(is_mac),
            Path(xlwings.USER_CONFIG_FILE),
            Path.home(),
            Path(sys.executable),
        )

    @property
    def addin(self) -> Path:
        return self.startup_folder / ADDIN

    @property
    def script(self) -> Path:
        return (
            self.home
            / "Library"
            / "Application Scripts"
            / "com.microsoft.Excel"
            / SCRIPT
        )

    @property
    def _key(self) -> str:
        return "INTERPRETER_MAC" if self.is_mac else "INTERPRETER_WIN"

    @property
    def interpreter(self) -> Path:
        """What Excel should run. On a Mac xlwings can't run a path with a space, so a launcher stands in."""
        return (
            self.home / ".consultplan" / "python"
            if self.is_mac and " " in str(self.python)
            else self.python
        )

    @property
    def interpreter_setting(self) -> str:
        """In plain ASCII on Windows: VBA reads the settings in the system's code page, and Python may in UTF-8."""
        return str(self.interpreter) if self.is_mac else _in_ascii(self.interpreter)

    def is_this_python(self, recorded: str | None) -> bool:
        return recorded in (self.interpreter_setting, str(self.interpreter))

    @property
    def has_readable_settings(self) -> bool:
        """Whether xlwings can load in this Python, which it does before any of our code."""
        try:
            contents_of(self.settings_file).decode(locale.getpreferredencoding(False))
        except UnicodeError:
            return False
        return True

    def install_addin(self) -> None:
        copies = [
            (PACKAGED / "addin" / ADDIN, self.addin),
            *([(PACKAGED / SCRIPT, self.script)] if self.is_mac else []),
        ]
        for source, target in copies:
            # Excel locks an add-in that it has loaded, so one that is already right is left alone.
            if not target.exists() or target.read_bytes() != source.read_bytes():
                target.parent.mkdir(parents=True, exist_ok=True)
                shutil.copyfile(source, target)

    def addin_version(self) -> str | None:
        from pyopenvba import ExcelFile

        try:
            with ExcelFile(self.addin) as addin:
                source = "\n".join(addin.vba_modules().values())
        except (
            Exception
        ):  # whatever is wrong with the file, installing it again is the fix
            return None
        found = re.search(r'XLWINGS_VERSION As String = "([^"]+)"', source)
        return found[1] if found else None

    def recorded_interpreter(self) -> str | None:
        settings = dict(map(_setting, self._lines()))
        if not self.is_mac and all(map(settings.get, _CONDA_KEYS)):
            return f"the Conda environment {settings['CONDA ENV']}"
        return settings.get(self._key) or settings.get("INTERPRETER") or None

    def record_interpreter(self) -> None:
        """Every other line of the user's settings stays as it is."""
        if self.interpreter != self.python:
            _write_script(self.interpreter, shlex.quote(str(self.python)))
        lines = [
            line
            for line in self._lines()
            if _setting(line)[0] not in self._replaced_keys
        ]
        self._write_lines([*lines, f'"{self._key}","{self.interpreter_setting}"'])

    def _write_lines(self, lines: list[str]) -> None:
        text = "".join(line + ("\n" if self.is_mac else "\r\n") for line in lines)
        self.settings_file.parent.mkdir(parents=True, exist_ok=True)
        write_file(
            self.settings_file,
            text.encode(_encoding(), "surrogateescape"),
            was=contents_of(self.settings_file),
        )

    @property
    def _replaced_keys(self) -> tuple[str, ...]:
        return (self._key, *(() if self.is_mac else ("CONDA ENV",)))

    @property
    def _before_setup(self) -> Path:
        return self.settings_file.with_name("before consultplan.json")

    def note_what_was_there(self) -> None:
        """So that removing consultplan can put it back."""
        if not self.is_this_python(self.recorded_interpreter()):
            lines = [
                line
                for line in self._lines()
                if _setting(line)[0] in self._replaced_keys
            ]
            self.settings_file.parent.mkdir(parents=True, exist_ok=True)
            write_file(
                self._before_setup,
                json.dumps({"lines": lines, "had_addin": self.addin.exists()}).encode(),
            )

    def remove(self) -> None:
        """Only what setup did. If Excel has been connected to another Python since, that stays."""
        self.launcher.unlink(missing_ok=True)
        before: dict[str, Any] = {"lines": [], "had_addin": True}
        with suppress(OSError, ValueError):
            before = json.loads(self._before_setup.read_bytes())
        if self.is_this_python(self.recorded_interpreter()):
            others = [line for line in self._lines() if _setting(line)[0] != self._key]
            self._write_lines([*others, *before["lines"]])
            if not before["had_addin"]:
                self.addin.unlink(missing_ok=True)
        self._before_setup.unlink(missing_ok=True)

    @property
    def launcher(self) -> Path:
        """A Mac's way to the buttons without macros. On Windows the installer makes shortcuts."""
        return self.home / "Applications" / "consultplan.command"

    def install_launcher(self) -> None:
        if self.is_mac:
            _write_script(
                self.launcher, f"{shlex.quote(str(self.python))} -m consultplan buttons"
            )

    def _lines(self) -> list[str]:
        data = self.settings_file.read_bytes() if self.settings_file.exists() else b""
        return [
            line.decode(_encoding(), "surrogateescape")
            for line in data.splitlines()
            if line.strip()
        ]


def _write_script(path: Path, command: str) -> None:
    path.parent.mkdir(exist_ok=True)
    write_file(path, f'#!/bin/sh\nexec {command} "$@"\n'.encode())
    path.chmod(0o755)


def _in_ascii(path: Path) -> str:
    """Through a variable that the add-in expands, or else Windows' short names. As it is if neither helps."""
    spellings = [str(path)]
    for name in ("APPDATA", "LOCALAPPDATA", "USERPROFILE"):
        if (folder := os.environ.get(name)) and path.is_relative_to(folder):
            spellings.append(f"%{name}%{os.sep}{path.relative_to(folder)}")
    with suppress(
        Exception
    ):  # there is no such module, or the disk keeps no short names
        spellings.append(
            importlib.import_module("win32api").GetShortPathName(str(path))
        )
    return next((one for one in spellings if one.isascii()), str(path))


def _encoding() -> str:
    """VBA reads text files in the system's code page."""
    return locale.getencoding()


def _setting(line: str) -> tuple[str, str]:
    name, value, *_ = [*next(csv.reader([line])), "", ""]
    return name.upper(), value


def _startup_folder(is_mac: bool) -> Path:
    """Asked only of an Excel that is running: after starting one, xlwings ends every other that shows no workbook."""
    with suppress(Exception):  # none is running, or it may not be automated
        return Path(xlwings.apps.active.startup_path)
    if is_mac:
        office = Path.home() / "Library" / "Group Containers" / "UBF8T346G9.Office"
        return office / "User Content.localized" / "Startup.localized" / "Excel"
    return Path(
        os.environ.get("APPDATA") or Path.home() / "AppData" / "Roaming",
        "Microsoft",
        "Excel",
        "XLSTART",
    )
