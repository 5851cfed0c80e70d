"""Every command and flag. Programs are written against these: add to them, and never change one."""

from __future__ import annotations

import argparse
from pathlib import Path
from typing import Any

from ..roster.reading.fields import FIELDS
from ..roster.reading.vocabulary import PERIODS_IN_A_YEAR
from ..version import VERSION

_INPUT = "a workbook (.xlsm or .xlsx), or a folder with a CSV file for each tab"


def parser() -> argparse.ArgumentParser:
    top = argparse.ArgumentParser(
        prog="consultplan",
        description="Workforce planning for consultancies, in Excel.",
        epilog="Exit status: 0 done, 2 bad input or usage, 3 some scenario has no plan, 1 anything else.",
        allow_abbrev=False,
    )
    top.add_argument("--version", action="version", version=f"consultplan {VERSION}")
    commands = top.add_subparsers(title="commands", metavar="COMMAND", required=True)

    def command(
        name: str, run: str, text: str, takes_input: bool = True
    ) -> argparse.ArgumentParser:
        one = commands.add_parser(
            name,
            help=text,
            description=text[0].upper() + text[1:] + ".",
            allow_abbrev=False,
        )
        one.set_defaults(run=run, command=name)
        if takes_input:
            one.add_argument("input", metavar="INPUT", type=Path, help=_INPUT)
        return one

    demo = command(
        "demo",
        "solve_commands:demo",
        "write the example workbook, solved, with its PDF report",
        False,
    )
    demo.add_argument(
        "folder",
        metavar="FOLDER",
        type=Path,
        nargs="?",
        default=Path("consultplan-demo"),
    )

    new = command(
        "new",
        "file_commands:new",
        "write a new workbook that holds the example firm",
        False,
    )
    new.add_argument("file", metavar="FILE.xlsm", type=Path)
    content = new.add_mutually_exclusive_group()
    content.add_argument("--blank", action="store_true", help="with empty tabs")
    content.add_argument(
        "--from",
        dest="source",
        metavar="FOLDER",
        type=Path,
        help="with the data of these CSV files, or of an older workbook",
    )
    content.add_argument(
        "--example",
        choices=("advisory-moves", "office-teams", "boutique", "office", "factors"),
        default="advisory-moves",
        help="boutique: 45 people. office: the paper's model. factors: its 30 scenarios",
    )

    command(
        "check",
        "file_commands:check",
        "list every problem in the input; solves nothing",
    )

    solve = command(
        "solve",
        "solve_commands:solve",
        "solve Base and every scenario, and write the results",
    )
    solve.add_argument(
        "--scenario",
        metavar="NAME",
        action="append",
        help="only this one; may be repeated",
    )
    solve.add_argument(
        "--json", metavar="FILE", type=Path, help="also write the plans as JSON"
    )
    _add_output(solve)
    _add_search(solve)

    for name, text in (
        (
            "pyramid",
            "chart profit against people outside the band, at several penalties",
        ),
        (
            "sensitivity",
            "move each main driver by 10 percent and chart the effect on profit",
        ),
        ("risk", "play a plan through thousands of futures"),
    ):
        study = command(name, "solve_commands:study", text)
        study.add_argument(
            "--scenario",
            metavar="NAME",
            help="instead of the Study scenario in Settings",
        )
        _add_output(study)
        _add_search(study)

    wrong = command(
        "if-wrong",
        "solve_commands:study",
        "carry out each scenario's first year, and let each other happen",
    )
    wrong.set_defaults(scenario=None)
    _add_output(wrong)
    _add_search(wrong)

    report = command(
        "report",
        "solve_commands:report",
        "write the PDF report, solving what the input lacks",
    )
    report.add_argument("file", metavar="FILE.pdf", type=Path)
    report.add_argument(
        "--full",
        action="store_true",
        help="with every scenario, every study and all the detail",
    )
    _add_search(report)

    later = command(
        "next-year",
        "file_commands:next_year",
        "adopt a solved plan, and move the workbook on by a year",
        False,
    )
    later.add_argument("workbook", metavar="WORKBOOK", type=Path)
    later.add_argument(
        "--scenario",
        metavar="NAME",
        default="Base",
        help="the one to adopt (default: Base)",
    )
    later.add_argument(
        "--undo",
        action="store_true",
        help="move back a year instead; the adopted plan is kept",
    )

    export = command(
        "export",
        "file_commands:export",
        "write the input as CSV files, or the model as .mps or .lp",
    )
    export.add_argument(
        "target", metavar="TARGET", type=Path, help="a folder, FILE.mps or FILE.lp"
    )
    export.add_argument(
        "--scenario",
        metavar="NAME",
        help="the model's scenario; for CSV files, the only one kept",
    )

    _add_import(
        command(
            "import",
            "import_command:run",
            "fill Staff, rates and costs from an HR export",
            False,
        )
    )

    buttons = command(
        "buttons",
        "without_macros:run",
        "do what the buttons do, to a saved workbook",
        False,
    )
    buttons.add_argument(
        "workbook",
        metavar="WORKBOOK",
        type=Path,
        nargs="?",
        help="asked for if it is left out",
    )
    buttons.add_argument(
        "--click",
        metavar="BUTTON",
        help="such as 'Quick start'; asked for if it is left out",
    )

    setup = command(
        "setup",
        "connecting:setup",
        "connect Excel's buttons to this installation",
        False,
    )
    setup.add_argument(
        "--yes",
        action="store_true",
        help="replace another Python in xlwings' settings without asking",
    )
    setup.add_argument(
        "--remove",
        action="store_true",
        help="undo it, and put back the Python that it replaced",
    )
    doctor = command(
        "doctor",
        "connecting:doctor",
        "check each link from Excel to the solvers, and say the cure",
        False,
    )
    doctor.add_argument(
        "--wait",
        action="store_true",
        help="for Enter at the end, so that its window stays",
    )
    return top


def _add_output(command: argparse.ArgumentParser) -> None:
    output = command.add_mutually_exclusive_group()
    output.add_argument(
        "--out",
        metavar="FILE",
        type=Path,
        help="write the results to this workbook, not in place",
    )
    output.add_argument("--no-write", action="store_true", help="write no workbook")


def _add_search(command: argparse.ArgumentParser) -> None:
    command.add_argument(
        "--time-limit", metavar="SECONDS", type=float, help="for each scenario"
    )
    command.add_argument(
        "--gap", metavar="FRACTION", type=float, help="stop at this gap: 0.001 is 0.1%%"
    )
    command.add_argument(
        "--solver",
        metavar="NAME",
        help="CBC, HiGHS, or another that PuLP finds installed",
    )
    command.add_argument(
        "--method",
        choices=("auto", "single"),
        default="auto",
        help="single: the whole model in one solver call",
    )


def _add_import(command: argparse.ArgumentParser) -> None:
    add: Any = command.add_argument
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
    add(
        "--income",
        metavar="MONEY",
        help="last year's: the assumed hours or rates are fitted to it",
    )
    add("--profit", metavar="MONEY", help="last year's: an overhead is fitted to it")
    add("--growth", metavar="RATE", help="of income, a year: 0.05 or 5%%")
    add(
        "--replace-typed",
        action="store_true",
        help="also replace the values that you typed, where they differ",
    )
    add(
        "--dry-run",
        action="store_true",
        help="show what would be written, and write nothing",
    )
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
