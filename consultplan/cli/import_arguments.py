"""The arguments of the import command. Like all flags, they are never changed."""

from __future__ import annotations

from argparse import ArgumentParser
from pathlib import Path

from ..roster.reading.fields import FIELDS
from ..roster.reading.vocabulary import PERIODS_IN_A_YEAR


def add_import_arguments(command: ArgumentParser) -> None:
    """Add them to the command, in the order in which its help lists them."""
    _add_files(command)
    _add_ladder_and_dates(command)
    _add_pay_and_staff(command)
    _add_fit(command)
    command.add_argument(
        "--replace-typed",
        action="store_true",
        help="also replace the values that you typed, where they differ",
    )
    command.add_argument(
        "--dry-run",
        action="store_true",
        help="show what would be written, and write nothing",
    )
    _add_columns(command)


def _add_files(command: ArgumentParser) -> None:
    add = command.add_argument
    add(
        "roster",
        metavar="ROSTER",
        type=Path,
        nargs="?",
        help="a CSV or .xlsx file; leave it out with --sql",
    )
    add("workbook", metavar="WORKBOOK", type=Path, help="made if it doesn't exist")
    add("--sql", metavar="URL", help="read from this database (SQLAlchemy's URL)")
    add("--query", metavar="SELECT", help="the query for --sql")
    add("--sheet", metavar="NAME", help="the roster's sheet, if it has several")


def _add_ladder_and_dates(command: ArgumentParser) -> None:
    add = command.add_argument
    add(
        "--grades",
        metavar="A,B,C",
        help="the grades, most junior first, if the workbook doesn't have them",
    )
    add(
        "--as-of",
        metavar="YYYY-MM-DD",
        help="the day to count staff on (default: today)",
    )
    add(
        "--history-years",
        metavar="YEARS",
        type=float,
        help="how far back the roster's leavers go",
    )
    order = command.add_mutually_exclusive_group()
    order.add_argument(
        "--day-first",
        dest="day_first",
        action="store_const",
        const=True,
        help="03/04/2026 is 3 April",
    )
    order.add_argument(
        "--month-first",
        dest="day_first",
        action="store_const",
        const=False,
        help="03/04/2026 is 4 March",
    )


def _add_pay_and_staff(command: ArgumentParser) -> None:
    add = command.add_argument
    add(
        "--pay-period",
        choices=tuple(PERIODS_IN_A_YEAR),
        help="what the pay column is for, unless its name says",
    )
    add(
        "--overhead",
        metavar="FACTOR",
        type=float,
        help="labour cost is pay times this (default: 1)",
    )
    add(
        "--part-time-pay",
        choices=("actual", "full-time"),
        help="what a part-timer's pay is, unless the data shows it",
    )
    add(
        "--expect",
        metavar="PEOPLE",
        type=float,
        help="the staff that you expect: any other count is refused",
    )
    add(
        "--not-billing",
        metavar="NAME",
        action="append",
        help="a support department, whose pay becomes an overhead",
    )


def _add_fit(command: ArgumentParser) -> None:
    add = command.add_argument
    add(
        "--income",
        metavar="MONEY",
        help="last year's: the assumed hours or rates are fitted to it",
    )
    add("--profit", metavar="MONEY", help="last year's: an overhead is fitted to it")
    add("--growth", metavar="RATE", help="of income, a year: 0.05 or 5%%")


def _add_columns(command: ArgumentParser) -> None:
    columns = command.add_argument_group(
        "columns", "Usual names are recognised. Give 'none' to ignore one."
    )
    columns.add_argument(
        "--not-used",
        metavar="NAME",
        action="append",
        help="a column to ignore; may be repeated",
    )
    for field in FIELDS:
        columns.add_argument(
            field.flag, dest=f"{field.name}_column", metavar="NAME", help=field.help
        )
