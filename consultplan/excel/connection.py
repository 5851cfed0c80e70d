"""Joins Excel's buttons to this Python.

That takes the xlwings add-in, its script on a Mac, and a line in the user's settings.
"""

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
from typing import Any, NamedTuple

from ..system.files import contents_of, write_file
from .safe_xlwings import spare_other_excels, xlwings

PACKAGED = Path(xlwings.__file__).parent
ADDIN = "xlwings.xlam"
SCRIPT = f"xlwings-{xlwings.__version__}.applescript"
# On Windows these two settings together win over the interpreter.
_CONDA_PATH = "CONDA PATH"
_CONDA_ENV = "CONDA ENV"


class _Setting(NamedTuple):
    key: str
    value: str


@dataclass(frozen=True)
class Connection:
    """A connection knows the files that join one user's Excel to one Python.

    Attributes:
        startup_folder: The folder whose add-ins Excel loads when it starts.
        settings_file: The user's settings for xlwings.
        home: The user's home folder.
        python: The Python that has consultplan.
    """

    is_mac: bool
    startup_folder: Path
    settings_file: Path
    home: Path
    python: Path

    @classmethod
    def here(cls) -> Connection | None:
        """Return the connection for this user and Python, or None where no Excel is."""
        if sys.platform not in ("win32", "darwin"):
            return None
        is_mac = sys.platform == "darwin"
        spare_other_excels()
        return cls(
            is_mac=is_mac,
            startup_folder=_startup_folder(is_mac),
            settings_file=Path(xlwings.USER_CONFIG_FILE),
            home=Path.home(),
            python=Path(sys.executable),
        )

    @property
    def addin(self) -> Path:
        """Return where the xlwings add-in belongs."""
        return self.startup_folder / ADDIN

    @property
    def script(self) -> Path:
        """Return where the script belongs through which a Mac's Excel runs Python."""
        scripts = self.home / "Library" / "Application Scripts"
        return scripts / "com.microsoft.Excel" / SCRIPT

    @property
    def launcher(self) -> Path:
        """Return where a Mac's way to the buttons without macros belongs."""
        return self.home / "Applications" / "consultplan.command"

    @property
    def interpreter(self) -> Path:
        """Return what Excel should run.

        On a Mac xlwings can't run a path with a space, so a script stands in for one.
        """
        if self.is_mac and " " in str(self.python):
            return self.home / ".consultplan" / "python"
        return self.python

    @property
    def interpreter_setting(self) -> str:
        """Return the interpreter as the settings should spell it.

        That is plain ASCII on Windows, where VBA reads the settings in the system's
        code page, and Python may read them in UTF-8.
        """
        return str(self.interpreter) if self.is_mac else _in_ascii(self.interpreter)

    def is_this_python(self, recorded: str | None) -> bool:
        """Return whether an interpreter from the settings is this connection's."""
        return recorded in (self.interpreter_setting, str(self.interpreter))

    @property
    def has_readable_settings(self) -> bool:
        """Return whether xlwings can load here. A click loads it before our code."""
        encoding = locale.getpreferredencoding(False)
        try:
            contents_of(self.settings_file).decode(encoding)
        except UnicodeError:
            return False
        return True

    def install_addin(self) -> None:
        """Put the add-in in its place, and on a Mac its script too."""
        _copy_if_different(PACKAGED / "addin" / ADDIN, self.addin)
        if self.is_mac:
            _copy_if_different(PACKAGED / SCRIPT, self.script)

    def install_launcher(self) -> None:
        """Write the launcher on a Mac. On Windows the installer makes shortcuts."""
        if self.is_mac:
            python = shlex.quote(str(self.python))
            _write_script(self.launcher, f"{python} -m consultplan buttons")

    def addin_version(self) -> str | None:
        """Return the version of the installed add-in, or None if it can't be read."""
        from pyopenvba import ExcelFile

        try:
            with ExcelFile(self.addin) as addin:
                source = "\n".join(addin.vba_modules().values())
        except Exception:
            # Whatever is wrong with the file, installing it again is the fix.
            return None
        match = re.search(r'XLWINGS_VERSION As String = "([^"]+)"', source)
        return match[1] if match else None

    def recorded_interpreter(self) -> str | None:
        """Return what the settings make Excel run, or None if they name nothing."""
        settings = dict(_setting_in(line) for line in self._lines())
        if not self.is_mac and settings.get(_CONDA_PATH) and settings.get(_CONDA_ENV):
            return f"the Conda environment {settings[_CONDA_ENV]}"
        return settings.get(self._key) or settings.get("INTERPRETER") or None

    def record_interpreter(self) -> None:
        """Name this Python in the user's settings, and leave every other line be."""
        if self.interpreter != self.python:
            _write_script(self.interpreter, shlex.quote(str(self.python)))
        kept = [line for line in self._lines() if not self._is_replaced(line)]
        self._write_lines([*kept, f'"{self._key}","{self.interpreter_setting}"'])

    def note_what_was_there(self) -> None:
        """Note what setup will replace, so that `remove` can put it back."""
        if self.is_this_python(self.recorded_interpreter()):
            return
        replaced = [line for line in self._lines() if self._is_replaced(line)]
        self.settings_file.parent.mkdir(parents=True, exist_ok=True)
        note = {"lines": replaced, "had_addin": self.addin.exists()}
        write_file(self._note_file, json.dumps(note).encode())

    def remove(self) -> None:
        """Undo what setup did. A later connection to another Python stays."""
        self.launcher.unlink(missing_ok=True)
        note: dict[str, Any] = {"lines": [], "had_addin": True}
        with suppress(OSError, ValueError):
            note = json.loads(self._note_file.read_bytes())
        if self.is_this_python(self.recorded_interpreter()):
            lines = self._lines()
            kept = [line for line in lines if _setting_in(line).key != self._key]
            self._write_lines([*kept, *note["lines"]])
            if not note["had_addin"]:
                self.addin.unlink(missing_ok=True)
        self._note_file.unlink(missing_ok=True)

    @property
    def _key(self) -> str:
        """Return the setting that names the interpreter on this system."""
        return "INTERPRETER_MAC" if self.is_mac else "INTERPRETER_WIN"

    @property
    def _note_file(self) -> Path:
        return self.settings_file.with_name("before consultplan.json")

    def _is_replaced(self, line: str) -> bool:
        """Return whether a line of the settings must make way for our interpreter."""
        key = _setting_in(line).key
        return key == self._key or (key == _CONDA_ENV and not self.is_mac)

    def _lines(self) -> list[str]:
        lines = contents_of(self.settings_file).splitlines()
        return [
            line.decode(_encoding(), "surrogateescape")
            for line in lines
            if line.strip()
        ]

    def _write_lines(self, lines: list[str]) -> None:
        newline = "\n" if self.is_mac else "\r\n"
        text = "".join(line + newline for line in lines)
        data = text.encode(_encoding(), "surrogateescape")
        self.settings_file.parent.mkdir(parents=True, exist_ok=True)
        write_file(self.settings_file, data, was=contents_of(self.settings_file))


def _copy_if_different(source: Path, target: Path) -> None:
    """Copy a file unless it is there already: Excel locks an add-in that it loaded."""
    if not target.exists() or target.read_bytes() != source.read_bytes():
        target.parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(source, target)


def _write_script(path: Path, command: str) -> None:
    """Write a shell script that runs `command` with the script's own arguments."""
    path.parent.mkdir(exist_ok=True)
    write_file(path, f'#!/bin/sh\nexec {command} "$@"\n'.encode())
    path.chmod(0o755)


def _in_ascii(path: Path) -> str:
    """Spell a path in ASCII if that can be done, and as it is if not.

    A variable that the add-in expands may help, or else Windows' short names.
    """
    spellings = [str(path)]
    for variable in ("APPDATA", "LOCALAPPDATA", "USERPROFILE"):
        folder = os.environ.get(variable)
        if folder and path.is_relative_to(folder):
            spellings.append(f"%{variable}%{os.sep}{path.relative_to(folder)}")
    # There may be no such module, and the disk may keep no short names.
    with suppress(Exception):
        win32api = importlib.import_module("win32api")
        spellings.append(win32api.GetShortPathName(str(path)))
    return next((spelling for spelling in spellings if spelling.isascii()), str(path))


def _encoding() -> str:
    """Return the system's code page, in which VBA reads text files."""
    return locale.getencoding()


def _setting_in(line: str) -> _Setting:
    """Read a line of the settings, which is two fields of CSV."""
    fields = next(csv.reader([line]))
    key = fields[0] if fields else ""
    value = fields[1] if len(fields) > 1 else ""
    return _Setting(key.upper(), value)


def _startup_folder(is_mac: bool) -> Path:
    """Return the folder whose add-ins Excel loads: as Excel says, or the usual one.

    Only an Excel that is running is asked. After starting one, xlwings ends every other
    that shows no workbook.
    """
    # There may be no Excel running, or it may refuse to be automated.
    with suppress(Exception):
        return Path(xlwings.apps.active.startup_path)
    if is_mac:
        office = Path.home() / "Library" / "Group Containers" / "UBF8T346G9.Office"
        return office / "User Content.localized" / "Startup.localized" / "Excel"
    app_data = os.environ.get("APPDATA") or Path.home() / "AppData" / "Roaming"
    return Path(app_data, "Microsoft", "Excel", "XLSTART")
