"""The import command."""

from __future__ import annotations

import math
from argparse import Namespace
from collections import Counter
from collections.abc import Sequence
from datetime import date

from ..errors import InputError
from ..excel.saved import SavedBook
from ..inputs.names import key
from ..report.blocks import Entry, Table
from ..report.formats import PERCENT, TEXT, WHOLE, Format
from ..roster import estimates
from ..roster.estimates import Estimate, History
from ..roster.fields import FIELDS, PAY_PERIODS
from ..roster.people import People, PeopleReader, grades_in
from ..roster.source import Roster, roster_in_database, roster_in_file
from ..roster.target import Target, still_to_fill_in
from . import OK
from .console import print_table
from .making import check_workbook_name

_COUNT = Format("General", ",.10g")


def run(arguments: Namespace) -> int:
    as_of = _checked(arguments)
    roster, target = _roster(arguments), Target(arguments.workbook)
    print("Columns:", *(f"  {field.replace('_', ' '):15}{roster.heading(field)}" for field in roster.columns), sep="\n")
    grades = _grades(arguments.grades, roster, target)
    people = PeopleReader(roster, grades, target.only_practice(), as_of, arguments.day_first).read()
    _print_people(people, grades, as_of)
    staff = estimates.headcounts(people)
    if not staff:
        raise InputError(
            "No row of the roster is a member of staff, so nothing was written. If a column above was misread, "
            "name the right one with its flag, or give 'none'."
        )
    found = [
        *_rates(roster, people, grades, History.of(people, as_of, arguments.history_years)),
        *_costs(roster, people, arguments),
    ]
    found.sort(key=lambda one: (one.practice is not None, one.practice or (), grades.index(one.grade)))
    _print_estimates(found)

    target.fill(grades, staff, found)
    data = target.book.edited(arguments.workbook.suffix)
    if target.holds_example:
        print("\nThe example firm's rows and results are removed. Check that its Settings suit your firm.")
    if to_do := list(still_to_fill_in(SavedBook(arguments.workbook, data))):
        print("\nStill to fill in:", *to_do, sep="\n  ")
    if arguments.dry_run:
        print("\nDry run: nothing was written.")
        return OK
    written = target.book.save(arguments.workbook, data)
    print(f"\nWrote {written}" + ("" if written == arguments.workbook else ", because the workbook is open or locked"))
    return OK


def _checked(arguments: Namespace) -> date:
    if bool(arguments.sql) != bool(arguments.query) or bool(arguments.sql) == bool(arguments.roster):
        raise InputError("Give ROSTER and WORKBOOK, or --sql URL --query SELECT and WORKBOOK.")
    check_workbook_name(arguments.workbook)
    if arguments.roster and arguments.roster.resolve() == arguments.workbook.resolve():
        raise InputError("The roster holds names and pay, so keep it in a file of its own, apart from the workbook.")
    for flag, value in (("--overhead", arguments.overhead), ("--history-years", arguments.history_years)):
        if value is not None and not (math.isfinite(value) and 0 < value <= 20):
            raise InputError(f"{flag} is {value:g}. Give a number above 0 and up to 20.")
    try:
        return date.fromisoformat(arguments.as_of) if arguments.as_of else date.today()
    except ValueError:
        raise InputError(f"--as-of is '{arguments.as_of}'. Give a date such as 2026-12-31.") from None


def _roster(arguments: Namespace) -> Roster:
    chosen = {field.name: getattr(arguments, f"{field.name}_column") for field in FIELDS}
    if arguments.sql:
        return roster_in_database(arguments.sql, arguments.query, chosen)
    return roster_in_file(arguments.roster, arguments.sheet, chosen)


def _grades(typed: str | None, roster: Roster, target: Target) -> list[str]:
    if typed:
        grades = [name.strip() for name in typed.split(";" if ";" in typed else ",") if name.strip()]
        if len(set(map(key, grades)) - {"all"}) != len(grades) or not grades:
            raise InputError("--grades must name each grade once, most junior first, and none may be 'All'.")
        return grades
    found, known = grades_in(roster), set(map(key, target.structure.grades))
    matches = [key(name) in known for name in found]
    # The example's ladder is the user's only if it fits their whole roster.
    if any(matches) and (all(matches) or not target.holds_example):
        return list(target.structure.grades)
    listed = f" It has: {', '.join(found)}." if len(found) <= 20 else ""
    raise InputError(
        f"The roster's grades aren't those of the workbook, and their order can't be guessed.{listed} "
        "Give them with --grades, most junior first, parted by commas."
    )


def _rates(roster: Roster, people: People, grades: Sequence[str], history: History) -> list[Estimate]:
    found: list[Estimate] = []
    leavers = Counter(one.reason for one in people.everyone if one.has_left)
    if leavers:
        with_reasons = "reason" in roster.columns or set(leavers) != {"Turnover"}
        found += estimates.exit_rates(
            people, history, ["Turnover", "Retirement", "Poor performance"][: 3 if with_reasons else 1]
        )
        print(f"\nLeavers are counted over {history.years:g} year(s) to {history.as_of}; --history-years changes that.")
        if with_reasons:
            print(
                "Their reasons were read as: " + ", ".join(f"{name.lower()} {count}" for name, count in leavers.items())
            )
    if any(one.previous_grade for one in people.everyone):
        found += estimates.promotion_rates(people, history, grades)
        print(f"'{roster.heading('previous_grade')}' is taken as the grade a year ago.")
        print("Promotion eligibility is the share actually promoted since. Raise it if more were ready.")
    return found


def _costs(roster: Roster, people: People, arguments: Namespace) -> list[Estimate]:
    if "pay" not in roster.columns:
        return []
    named = next((period for period in PAY_PERIODS if period in key(roster.heading("pay"))), "year")
    period = arguments.pay_period or named
    print(
        f"\nLabour cost = '{roster.heading('pay')}', taken as full-time pay for a {period} (--pay-period), "
        f"× {PAY_PERIODS[period]} × an overhead factor of {arguments.overhead:g} (--overhead). "
        f"A grade of fewer than {estimates.FEWEST_TO_HIDE_PAY} people gets none, to keep their pay private."
    )
    return list(estimates.labour_costs(people, PAY_PERIODS[period] * arguments.overhead))


def _print_people(people: People, grades: Sequence[str], as_of: date) -> None:
    print(f"\nOn {as_of}, most junior first:")
    rows: list[list[Entry]] = [
        [
            grade,
            *(
                sum(one.count for one in people.everyone if one.grade == grade and one.has_left == left)
                for left in (False, True)
            ),
        ]
        for grade in grades
    ]
    print_table(Table("", ["Grade", "Staff", "Leavers"], rows, [TEXT, _COUNT, _COUNT]))
    for note in people.notes:
        print(note)
    if people.skipped:
        print(
            f"\nSkipped {len(people.skipped)} row(s):",
            *(f"  row {row}: {why}" for row, why in people.skipped),
            sep="\n",
        )


def _print_estimates(found: Sequence[Estimate]) -> None:
    for parameter in dict.fromkeys(one.parameter for one in found):
        rows: list[list[Entry]] = [
            [one.grade, str(one.practice or "All"), one.value, one.basis] for one in found if one.parameter == parameter
        ]
        print()
        print_table(
            Table(
                "",
                ["Grade", "Practice", parameter, "From"],
                rows,
                [TEXT, TEXT, WHOLE if "cost" in parameter else PERCENT, TEXT],
            )
        )
    if found:
        print("A practice that isn't listed is too small for a figure of its own, and takes its grade's.")
