"""The functions that the workbook's buttons call.

Released workbooks name them in their macros, so they never change.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from .excel.book import Workbook
    from .solving import Tell

__all__ = [
    "check_inputs",
    "if_wrong",
    "import_staff",
    "next_year",
    "price_pyramid",
    "quick_start",
    "report",
    "risk",
    "sensitivity",
    "solve_all",
    "solve_base",
    "undo_next_year",
]


def solve_base() -> None:
    """Do what the “Solve” button does."""
    _click("Solve")


def solve_all() -> None:
    """Do what the “Solve all scenarios” button does."""
    _click("Solve all scenarios")


def check_inputs() -> None:
    """Do what the “Check inputs” button does."""
    _click("Check inputs")


def report() -> None:
    """Do what the “Report” button does."""
    _click("Report")


def price_pyramid() -> None:
    """Do what the “Price the pyramid” button does."""
    _click("Price the pyramid")


def sensitivity() -> None:
    """Do what the “What matters most” button does."""
    _click("What matters most")


def risk() -> None:
    """Do what the “Risk” button does."""
    _click("Risk")


def if_wrong() -> None:
    """Do what the “If we're wrong” button does."""
    _click("If we're wrong")


def quick_start() -> None:
    """Do what the “Quick start” button does."""
    _click("Quick start")


def import_staff() -> None:
    """Do what the “Import staff” button does."""
    _click("Import staff")


def next_year() -> None:
    """Do what the “Next year” button does."""
    _click("Next year")


def undo_next_year() -> None:
    """Do what the “Undo next year” button does."""
    _click("Undo next year")


def _click(caption: str) -> None:
    from .excel.live.click import run_click

    def handle(book: Workbook, tell: Tell) -> str:
        # This takes a while to load, so it waits until the status bar says something.
        from .actions.buttons import BUTTONS

        return BUTTONS[caption](book, tell)

    run_click(handle)
