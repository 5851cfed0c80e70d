"""What the workbook's buttons call. Released workbooks name these functions, so they never change."""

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
    _click("Solve")


def solve_all() -> None:
    _click("Solve all scenarios")


def check_inputs() -> None:
    _click("Check inputs")


def report() -> None:
    _click("Report")


def price_pyramid() -> None:
    _click("Price the pyramid")


def sensitivity() -> None:
    _click("What matters most")


def risk() -> None:
    _click("Risk")


def if_wrong() -> None:
    _click("If we're wrong")


def quick_start() -> None:
    _click("Quick start")


def import_staff() -> None:
    _click("Import staff")


def next_year() -> None:
    _click("Next year")


def undo_next_year() -> None:
    _click("Undo next year")


def _click(caption: str) -> None:
    from .excel.live.click import run_click

    def job(book: Workbook, tell: Tell) -> str:
        from .actions.buttons import BUTTONS

        return BUTTONS[caption](book, tell)

    run_click(job)
