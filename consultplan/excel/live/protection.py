"""Refuses, before any time is spent, a workbook that Excel wouldn't let us write to."""

from __future__ import annotations

from collections.abc import Collection
from typing import TYPE_CHECKING

from ...answers.checks_page import CHECKS
from ..sheet_names import free_name, is_ours
from ..start import start_name
from .refusals import ExcelError

if TYPE_CHECKING:
    from .live_book import LiveBook


def check_protection(
    book: LiveBook, only_checks: bool = False, tabs: Collection[str] = ()
) -> None:
    """`tabs` are input tabs that will be written too. The user's own sheets may stay protected."""
    checks = free_name(book, CHECKS, ())
    written = [
        name
        for name in book.protected_sheets(tabs)
        if name in (start_name(book), *tabs) or is_ours(book, name)
    ]
    if locked := [name for name in written if name == checks or not only_checks]:
        these, them = (
            ("These sheets are", "each") if len(locked) > 1 else ("This sheet is", "it")
        )
        raise ExcelError(
            f"{these} protected, and consultplan has to write there: {', '.join(locked)}. Select {them}, choose "
            "Review, then Unprotect Sheet, and click the button again."
        )
    if not (only_checks and checks in book.names) and book.has_protected_structure():
        raise ExcelError(
            "The workbook's structure is protected, so consultplan can't add its sheets. Choose Review, then Protect "
            "Workbook to switch that off, and click the button again."
        )
