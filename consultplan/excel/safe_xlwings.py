"""xlwings, and the removal of its exit hook, which on Windows ends every Excel that shows no workbook."""

from __future__ import annotations

import atexit
from typing import Any

import xlwings

__all__ = ["spare_other_excels", "windows_back_end", "xlwings"]


def windows_back_end() -> Any:
    """None on other systems."""
    return getattr(xlwings, "_xlwindows", None)


def spare_other_excels() -> None:
    if back_end := windows_back_end():
        atexit.unregister(back_end.cleanup)
