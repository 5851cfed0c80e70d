"""The import command."""

from __future__ import annotations

from argparse import Namespace
from collections import defaultdict
from collections.abc import Sequence

from ..actions.import_staff import ImportStep, import_staff
from ..actions.new_workbook import check_workbook_name, unsaved_workbook
from ..errors import InputError
from ..excel.book import Workbook
from ..excel.workbook_file import WorkbookFile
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
from ..roster.reading.sheets import ColumnFlags, choose_only_sheet
from ..roster.reading.source import SourceSheet, sheets_in_file
from ..roster.writing.account import beside_the_typed
from .console import print_page
from .exit_status import ExitStatus
from .file_commands import where_it_went

_TEXT_FILES = (".csv", ".tsv", ".txt")
_PART_TIME_PAY = {"actual": PRO_RATA, "full-time": FULL_TIME}
_DAY_ORDER = {is_day_first: name for name, is_day_first in DAY_ORDERS.items()}
_PRINTED_KINDS = (
    kinds.SHEET,
    kinds.COLUMN,
    kinds.STATUS,
    kinds.SECOND_STATUS,
    kinds.WORKER_TYPE,
    kinds.REASON,
    kinds.FTE,
    kinds.PERIOD,
)


def run(arguments: Namespace) -> ExitStatus:
    """Import an export. If it leaves a question, write only the Import sheet."""
    _check(arguments)
    path = arguments.workbook
    book = WorkbookFile(path) if path.exists() else unsaved_workbook(path, {})
    imported = import_staff(book, _Flags(arguments))

    if imported.step is ImportStep.NOTHING:
        print("\nDry run: nothing was written.")
    elif imported.step is ImportStep.PROPOSE:
        print(f"Wrote the Import sheet of {where_it_went(imported.saved_as, path)}")
    else:
        print(f"\n{imported.message}")
        print(f"Wrote {where_it_went(imported.saved_as, path)}")
    if imported.work.questions:
        raise InputError("\n".join([NOT_WRITTEN, *imported.work.questions]))
    return ExitStatus.OK


def _check(arguments: Namespace) -> None:
    has_database = bool(arguments.sql)
    if has_database != bool(arguments.query) or has_database == bool(arguments.roster):
        raise InputError(
            "Give ROSTER and WORKBOOK, or --sql URL --query SELECT and WORKBOOK."
        )
    check_workbook_name(arguments.workbook)
    if arguments.roster and arguments.roster.resolve() == arguments.workbook.resolve():
        raise InputError(
            "The roster holds names and pay, so keep it in a file of its own, apart "
            "from the workbook."
        )
    _check_range("--overhead", arguments.overhead)
    _check_range("--history-years", arguments.history_years)
    if arguments.as_of and not iso_date(arguments.as_of):
        raise InputError(
            f"--as-of is '{arguments.as_of}'. Give a date such as 2026-12-31."
        )


def _check_range(flag: str, value: float | None) -> None:
    if not is_in_range(value):
        raise InputError(f"{flag} is {value:g}. Give {IN_RANGE}.")


class _Flags:
    """This is the command's `Importer`, whose choices are its flags."""

    def __init__(self, arguments: Namespace) -> None:
        self._arguments = arguments
        self.book_name: str = arguments.workbook.name

    def export(self) -> Sequence[SourceSheet]:
        """Read the file, or run the query."""
        arguments = self._arguments
        if arguments.sql:
            return sheets_in_database(arguments.sql, arguments.query)
        return sheets_in_file(arguments.roster)

    def choose(self, sheets: Sequence[SourceSheet], readings: Readings) -> ColumnFlags:
        """Put the flags over the choices that the Import sheet has kept."""
        arguments = self._arguments
        _choose_options(arguments, readings)
        for heading in arguments.not_used or ():
            readings.choose(kinds.COLUMN, heading, NOT_USED)
        for department in arguments.not_billing or ():
            readings.choose(kinds.DEPARTMENT, department, kinds.DOES_NOT_BILL)
        roster = arguments.roster
        if arguments.sheet and roster and roster.suffix.lower() not in _TEXT_FILES:
            choose_only_sheet(sheets, arguments.sheet, readings)
        if arguments.grades:
            _choose_ladder(arguments.grades, readings)

        named_columns = {}
        for field in FIELDS:
            if heading := getattr(arguments, f"{field.name}_column"):
                named_columns[field.name] = heading
        return named_columns

    def decide(self, work: Import, readings: Readings) -> ImportStep:
        """Print how the export was read, and apply it unless it leaves a question."""
        _print_readings(readings)
        if work.census.grades:
            _check_departments(self._arguments.not_billing or (), readings)
        differences = beside_the_typed(work.target.disagreements.rows)
        print_page(Page("", "", [*work.findings, *work.estimates, *differences]))
        if self._arguments.dry_run:
            return ImportStep.NOTHING
        return ImportStep.PROPOSE if work.questions else ImportStep.APPLY

    def propose(self, work: Import, book: Workbook) -> str:
        """Write the Import sheet. The questions are printed later, as an error."""
        work.propose(book, "from the command line")
        return ""


def _choose_options(arguments: Namespace, readings: Readings) -> None:
    options = {
        kinds.AS_OF: arguments.as_of,
        kinds.HISTORY: arguments.history_years,
        kinds.DATES: _DAY_ORDER.get(arguments.day_first),
        kinds.PAY_PERIOD: arguments.pay_period,
        kinds.OVERHEAD: arguments.overhead,
        kinds.EXPECTED: arguments.expect,
        kinds.TYPED_VALUES: kinds.REPLACE if arguments.replace_typed else None,
        kinds.INCOME: arguments.income,
        kinds.PROFIT: arguments.profit,
        kinds.GROWTH: arguments.growth,
        kinds.PART_TIME_PAY: _PART_TIME_PAY.get(arguments.part_time_pay),
    }
    for name, value in options.items():
        if isinstance(value, float):
            readings.choose(kinds.OPTION, name, f"{value:.10g}")
        elif value is not None:
            readings.choose(kinds.OPTION, name, value)


def _choose_ladder(typed: str, readings: Readings) -> None:
    separator = ";" if ";" in typed else ","
    grades = [name.strip() for name in typed.split(separator) if name.strip()]
    if not is_a_ladder(grades):
        raise InputError(f"--grades {LADDER_RULE}.")
    for earlier in readings.choices(kinds.ORDER):
        readings.choose(kinds.ORDER, earlier.label, "")
    for level, grade in enumerate(grades, 1):
        readings.choose(kinds.ORDER, f"Flag {level}", grade)


def _check_departments(not_billing: Sequence[str], readings: Readings) -> None:
    departments = [reading.label for reading in readings.made(kinds.DEPARTMENT)]
    known = {key(department) for department in departments}
    for name in not_billing:
        if key(name) not in known:
            hint = did_you_mean(name, departments)
            raise InputError(
                f"The roster has no department '{name}' for --not-billing.{hint}"
            )


def _print_readings(readings: Readings) -> None:
    for kind in _PRINTED_KINDS:
        labels_read_as = defaultdict(list)
        for reading in readings.made(kind):
            labels_read_as[reading.value or "?"].append(reading.label)
        if labels_read_as:
            print(f"{kind}:")
        for value, labels in labels_read_as.items():
            print(f"  {value:18}{', '.join(labels)}")
