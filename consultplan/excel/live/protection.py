"""Refuses, before any time is spent, a workbook that Excel wouldn't let us write to."""

from __future__ import annotations

from collections.abc import Collection
from typing import Protocol

from ...answers.checks_page import CHECKS
from ..book import Book
from ..sheet_names import free_name, is_ours
from ..start import start_name
from .refusals import ExcelError


class ProtectableBook(Book, Protocol):
    """A workbook that can say what its user has protected."""

    def protected_sheets(self, tabs: Collection[str] = ()) -> list[str]:
        """Return the protected sheets. Of the input tabs, only `tabs` are asked."""

    def has_protected_structure(self) -> bool:
        """Return whether adding a sheet is forbidden."""


def check_protection(
    book: ProtectableBook, only_checks: bool = False, tabs: Collection[str] = ()
) -> None:
    """Raise an `ExcelError` if anything that will be written is protected.

    With `only_checks`, Checks is the only sheet that will be written. `tabs` are the
    input tabs that will be written too. The user's own sheets may stay protected.
    """
    checks = free_name(book, CHECKS, taken=())
    locked = [
        name
        for name in book.protected_sheets(tabs)
        if name in (start_name(book), *tabs) or is_ours(book, name)
    ]
    if only_checks:
        locked = [name for name in locked if name == checks]
    if locked:
        raise ExcelError(_how_to_unprotect(locked))

    needs_no_new_sheet = only_checks and checks in book.names
    if not needs_no_new_sheet and book.has_protected_structure():
        raise ExcelError(
            "The workbook's structure is protected, so consultplan can't add its "
            "sheets. Choose Review, then Protect Workbook to switch that off, and "
            "click the button again."
        )


def _how_to_unprotect(names: list[str]) -> str:
    these = "These sheets are" if len(names) > 1 else "This sheet is"
    them = "each" if len(names) > 1 else "it"
    return (
        f"{these} protected, and consultplan has to write there: {', '.join(names)}. "
        f"Select {them}, choose Review, then Unprotect Sheet, and click the button "
        "again."
    )
