"""Loads xlwings, and gets past two of its habits.

It reads the user's settings as it loads, and it ends idle Excels on Windows.
"""

from __future__ import annotations

import atexit
import importlib
import os
import sys
from typing import Any

__all__ = ["mac_back_end", "spare_other_excels", "windows_back_end", "xlwings"]


def _load() -> Any:
    """Import xlwings even if its settings can't be read, so `setup` can mend them.

    `doctor` needs the same, to say what is wrong with them.
    """
    try:
        return importlib.import_module("xlwings")
    except (UnicodeError, PermissionError):
        for name in list(sys.modules):
            if name == "xlwings" or name.startswith("xlwings."):
                del sys.modules[name]
    # It opens the settings only to look for a licence key. With no valid one, the
    # licensed part stays unloaded.
    os.environ["XLWINGS_LICENSE_KEY"] = "none"
    try:
        return importlib.import_module("xlwings")
    finally:
        del os.environ["XLWINGS_LICENSE_KEY"]


xlwings = _load()


def windows_back_end() -> Any:
    """Return xlwings' module for Windows, or None on other systems."""
    return getattr(xlwings, "_xlwindows", None)


def mac_back_end() -> Any:
    """Return xlwings' module for a Mac, which only a Mac has."""
    return xlwings._xlmac


def spare_other_excels() -> None:
    """Keep xlwings from ending idle Excels when this process exits."""
    if back_end := windows_back_end():
        atexit.unregister(back_end.cleanup)
