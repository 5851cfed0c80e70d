"""The import command."""

from __future__ import annotations

from argparse import Namespace
from collections.abc import Sequence

from ..errors import InputError
from ..excel.saved import SavedBook
from ..excel.template import build_workbook
from ..inputs.names import did_you_mean, key
from ..report.blocks import Page
from ..roster.census import IN_RANGE, LADDER_RULE, is_a_ladder, is_in_range
from ..roster.importing import NOT_WRITTEN, Import
from ..roster.rates.pay import FULL_TIME, PRO_RATA
from ..roster.reading import readings as kinds
from ..roster.reading.columns import NOT_USED
from ..roster.reading.database import sheets_in_database
from ..roster.reading.dates import DAY_ORDERS, iso_date
from ..roster.reading.fields import FIELDS
from ..roster.reading.readings import Readings
from ..roster.reading.sheets import choose_only_sheet
from ..roster.reading.source import SourceSheet, sheets_in_file
from ..roster.writing.account import beside_the_typed
from ..roster.writing.import_sheet import read_choices
from ..roster.writing.target import Target
from . import OK
from .console import print_page
from .file_commands import check_workbook_name


def run(arguments: Namespace) -> int:
    _check(arguments)
    path = arguments.workbook
    book = SavedBook(
        path,
        None if path.exists() else build_workbook({}, path.suffix.lower() == ".xlsm"),
    )
    target = Target(book, path.name)
    book.check_kind()
    sheets = (
        sheets_in_database(arguments.sql, arguments.query)
        if arguments.sql
        else sheets_in_file(arguments.roster)
    )
    readings = read_choices(book)
    _choose_by_flags(arguments, sheets, readings)
    flags = {
        one.name: name
        for one in FIELDS
        if (name := getattr(arguments, f"{one.name}_column"))
    }
    work = Import(target, sheets, readings, flags)
    _print_readings(readings)
    departments = [one.label for one in readings.made(kinds.DEPARTMENT)]
    for name in (
        one
        for one in arguments.not_billing or ()
        if work.census.grades and key(one) not in map(key, departments)
    ):
        raise InputError(
            f"The roster has no department '{name}' for --not-billing.{did_you_mean(name, departments)}"
        )
    obstacle = work.questions
    print_page(
        Page(
            "",
            "",
            [
                *work.findings,
                *work.estimates,
                *beside_the_typed(target.disagreements.rows),
            ],
        )
    )
    if arguments.dry_run:
        print("\nDry run: nothing was written.")
    else:
        if obstacle:
            work.propose(book, "from the command line")
        else:
            print(f"\n{work.apply(book)}")
        written = book.save(path)
        what = "the Import sheet of " if obstacle else ""
        print(
            f"Wrote {what}{written}"
            + (
                ""
                if written == path
                else ", because the workbook is open or has changed"
            )
        )
    if obstacle:
        raise InputError("\n".join([NOT_WRITTEN, *obstacle]))
    return OK


def _check(arguments: Namespace) -> None:
    if bool(arguments.sql) != bool(arguments.query) or bool(arguments.sql) == bool(
        arguments.roster
    ):
        raise InputError(
            "Give ROSTER and WORKBOOK, or --sql URL --query SELECT and WORKBOOK."
        )
    check_workbook_name(arguments.workbook)
    if arguments.roster and arguments.roster.resolve() == arguments.workbook.resolve():
        raise InputError(
            "The roster holds names and pay, so keep it in a file of its own, apart from the workbook."
        )
    for flag, value in (
        ("--overhead", arguments.overhead),
        ("--history-years", arguments.history_years),
    ):
        if not is_in_range(value):
            raise InputError(f"{flag} is {value:g}. Give {IN_RANGE}.")
    if arguments.as_of and not iso_date(arguments.as_of):
        raise InputError(
            f"--as-of is '{arguments.as_of}'. Give a date such as 2026-12-31."
        )


def _choose_by_flags(
    arguments: Namespace, sheets: Sequence[SourceSheet], readings: Readings
) -> None:
    options = {
        kinds.AS_OF: arguments.as_of,
        kinds.HISTORY: arguments.history_years,
        kinds.DATES: next(
            (
                name
                for name, first in DAY_ORDERS.items()
                if first is arguments.day_first
            ),
            None,
        ),
        kinds.PAY_PERIOD: arguments.pay_period,
        kinds.OVERHEAD: arguments.overhead,
        kinds.EXPECTED: arguments.expect,
        kinds.TYPED_VALUES: kinds.REPLACE if arguments.replace_typed else None,
        kinds.INCOME: arguments.income,
        kinds.PROFIT: arguments.profit,
        kinds.GROWTH: arguments.growth,
        kinds.PART_TIME_PAY: {"actual": PRO_RATA, "full-time": FULL_TIME}.get(
            arguments.part_time_pay
        ),
    }
    for name, value in options.items():
        if value is not None:
            readings.choose(
                kinds.OPTION,
                name,
                f"{value:.10g}" if isinstance(value, float) else value,
            )
    for heading in arguments.not_used or ():
        readings.choose(kinds.COLUMN, heading, NOT_USED)
    for department in arguments.not_billing or ():
        readings.choose(kinds.DEPARTMENT, department, kinds.DOES_NOT_BILL)
    if (
        arguments.sheet
        and not arguments.sql
        and arguments.roster.suffix.lower() not in (".csv", ".tsv", ".txt")
    ):
        choose_only_sheet(sheets, arguments.sheet, readings)
    if typed := arguments.grades:
        grades = [
            name.strip()
            for name in typed.split(";" if ";" in typed else ",")
            if name.strip()
        ]
        if not is_a_ladder(grades):
            raise InputError(f"--grades {LADDER_RULE}.")
        for earlier in readings.choices(kinds.ORDER):
            readings.choose(kinds.ORDER, earlier.label, "")
        for level, grade in enumerate(grades, 1):
            readings.choose(kinds.ORDER, f"Flag {level}", grade)


def _print_readings(readings: Readings) -> None:
    for kind in (
        kinds.SHEET,
        kinds.COLUMN,
        kinds.STATUS,
        kinds.SECOND_STATUS,
        kinds.WORKER_TYPE,
        kinds.REASON,
        kinds.FTE,
        kinds.PERIOD,
    ):
        by_value: dict[str, list[str]] = {}
        for one in readings.made(kind):
            by_value.setdefault(one.value or "?", []).append(one.label)
        if by_value:
            print(
                f"{kind}:",
                *(
                    f"  {value:18}{', '.join(labels)}"
                    for value, labels in by_value.items()
                ),
                sep="\n",
            )
