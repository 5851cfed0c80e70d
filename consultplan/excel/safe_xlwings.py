"""xlwings, past two of its habits: it reads the user's settings as it loads, and ends idle Excels on Windows."""

from __future__ import annotations

import atexit
import importlib
import os
import sys
from typing import Any

__all__ = ["mac_back_end", "spare_other_excels", "windows_back_end", "xlwings"]


def _loaded() -> Any:
    """Even where its settings can't be read, which is what `setup` and `doctor` are there to mend."""
    try:
        return importlib.import_module("xlwings")
    except (UnicodeError, PermissionError):
        for name in [
            name for name in sys.modules if name.partition(".")[0] == "xlwings"
        ]:
            del sys.modules[name]
    # It opens them only to look for a licence key. With no valid one, the licensed part stays unloaded.
    os.environ["XLWINGS_LICENSE_KEY"] = "none"
    try:
        return importlib.import_module("xlwings")
    finally:
        del os.environ["XLWINGS_LICENSE_KEY"]


xlwings = _loaded()


def windows_back_end() -> Any:
    """None on other systems."""
    return getattr(xlwings, "_xlwindows", None)


def mac_back_end() -> Any:
    return xlwings._xlmac


def spare_other_excels() -> None:
    if back_end := windows_back_end():
        atexit.unregister(back_end.cleanup)
