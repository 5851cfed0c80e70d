"""Every command and flag.

Programs are written against these, so add to them and never change one. Each command
names the function that runs it as "module:function", so that parsing loads none.
"""

from __future__ import annotations

import argparse
from argparse import ArgumentParser
from pathlib import Path
from typing import TYPE_CHECKING

from ..version import VERSION
from .import_arguments import add_import_arguments

if TYPE_CHECKING:
    Commands = argparse._SubParsersAction[ArgumentParser]

_EXAMPLES = ("advisory-moves", "office-teams", "boutique", "office", "factors")


def parser() -> ArgumentParser:
    """Return the parser of the whole command line."""
    top = ArgumentParser(
        prog="consultplan",
        description="Workforce planning for consultancies, in Excel.",
        epilog=(
            "Exit status: 0 done, 2 bad input or usage, 3 some scenario has no plan, "
            "1 anything else."
        ),
        allow_abbrev=False,
    )
    top.add_argument("--version", action="version", version=f"consultplan {VERSION}")
    commands = top.add_subparsers(title="commands", metavar="COMMAND", required=True)
    _add_demo(commands)
    _add_new(commands)
    _add_check(commands)
    _add_solve(commands)
    _add_studies(commands)
    _add_report(commands)
    _add_next_year(commands)
    _add_export(commands)
    _add_import(commands)
    _add_buttons(commands)
    _add_setup(commands)
    _add_doctor(commands)
    return top


def _command(commands: Commands, name: str, run: str, help: str) -> ArgumentParser:
    as_a_sentence = f"{help[0].upper()}{help[1:]}."
    command = commands.add_parser(
        name, help=help, description=as_a_sentence, allow_abbrev=False
    )
    command.set_defaults(run=run, command=name)
    return command


def _add_demo(commands: Commands) -> None:
    demo = _command(
        commands,
        "demo",
        run="solve_commands:demo",
        help="write the example workbook, solved, with its PDF report",
    )
    demo.add_argument(
        "folder",
        metavar="FOLDER",
        type=Path,
        nargs="?",
        default=Path("consultplan-demo"),
    )


def _add_new(commands: Commands) -> None:
    new = _command(
        commands,
        "new",
        run="file_commands:new",
        help="write a new workbook that holds the example firm",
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
        choices=_EXAMPLES,
        default="advisory-moves",
        help=(
            "boutique: 45 people. office: the paper's model. factors: its 30 scenarios"
        ),
    )


def _add_check(commands: Commands) -> None:
    check = _command(
        commands,
        "check",
        run="file_commands:check",
        help="list every problem in the input; solves nothing",
    )
    _add_input(check)


def _add_solve(commands: Commands) -> None:
    solve = _command(
        commands,
        "solve",
        run="solve_commands:solve",
        help="solve Base and every scenario, and write the results",
    )
    _add_input(solve)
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


def _add_studies(commands: Commands) -> None:
    """Add a command for each row of the table of studies, which is slow to load."""
    _add_study(
        commands,
        "pyramid",
        help="chart profit against people outside the band, at several penalties",
    )
    _add_study(
        commands,
        "sensitivity",
        help="move each main driver by 10 percent and chart the effect on profit",
    )
    _add_study(commands, "risk", help="play a plan through thousands of futures")
    _add_study(
        commands,
        "if-wrong",
        help="carry out each scenario's first year, and let each other happen",
        takes_a_scenario=False,
    )


def _add_study(
    commands: Commands, name: str, help: str, takes_a_scenario: bool = True
) -> None:
    study = _command(commands, name, run="solve_commands:study", help=help)
    study.set_defaults(scenario=None)
    _add_input(study)
    if takes_a_scenario:
        study.add_argument(
            "--scenario",
            metavar="NAME",
            help="instead of the Study scenario in Settings",
        )
    _add_output(study)
    _add_search(study)


def _add_report(commands: Commands) -> None:
    report = _command(
        commands,
        "report",
        run="solve_commands:report",
        help="write the PDF report, solving what the input lacks",
    )
    _add_input(report)
    report.add_argument("file", metavar="FILE.pdf", type=Path)
    report.add_argument(
        "--full",
        action="store_true",
        help="with every scenario, every study and all the detail",
    )
    _add_search(report)


def _add_next_year(commands: Commands) -> None:
    next_year = _command(
        commands,
        "next-year",
        run="file_commands:next_year",
        help="adopt a solved plan, and move the workbook on by a year",
    )
    next_year.add_argument("workbook", metavar="WORKBOOK", type=Path)
    next_year.add_argument(
        "--scenario",
        metavar="NAME",
        default="Base",
        help="the one to adopt (default: Base)",
    )
    next_year.add_argument(
        "--undo",
        action="store_true",
        help="move back a year instead; the adopted plan is kept",
    )


def _add_export(commands: Commands) -> None:
    export = _command(
        commands,
        "export",
        run="file_commands:export",
        help="write the input as CSV files, or the model as .mps or .lp",
    )
    _add_input(export)
    export.add_argument(
        "target", metavar="TARGET", type=Path, help="a folder, FILE.mps or FILE.lp"
    )
    export.add_argument(
        "--scenario",
        metavar="NAME",
        help="the model's scenario; for CSV files, the only one kept",
    )


def _add_buttons(commands: Commands) -> None:
    buttons = _command(
        commands,
        "buttons",
        run="without_macros:run",
        help="do what the buttons do, to a saved workbook",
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


def _add_setup(commands: Commands) -> None:
    setup = _command(
        commands,
        "setup",
        run="connecting:setup",
        help="connect Excel's buttons to this installation",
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


def _add_doctor(commands: Commands) -> None:
    doctor = _command(
        commands,
        "doctor",
        run="connecting:doctor",
        help="check each link from Excel to the solvers, and say the cure",
    )
    doctor.add_argument(
        "--wait",
        action="store_true",
        help="for Enter at the end, so that its window stays",
    )


def _add_input(command: ArgumentParser) -> None:
    command.add_argument(
        "input",
        metavar="INPUT",
        type=Path,
        help="a workbook (.xlsm or .xlsx), or a folder with a CSV file for each tab",
    )


def _add_output(command: ArgumentParser) -> None:
    output = command.add_mutually_exclusive_group()
    output.add_argument(
        "--out",
        metavar="FILE",
        type=Path,
        help="write the results to this workbook, not in place",
    )
    output.add_argument("--no-write", action="store_true", help="write no workbook")


def _add_search(command: ArgumentParser) -> None:
    add = command.add_argument
    add("--time-limit", metavar="SECONDS", type=float, help="for each scenario")
    add(
        "--gap", metavar="FRACTION", type=float, help="stop at this gap: 0.001 is 0.1%%"
    )
    add(
        "--solver",
        metavar="NAME",
        help="CBC, HiGHS, or another that PuLP finds installed",
    )
    add(
        "--method",
        choices=("auto", "single"),
        default="auto",
        help="single: the whole model in one solver call",
    )


def _add_import(commands: Commands) -> None:
    command = _command(
        commands,
        "import",
        run="import_command:run",
        help="fill Staff, rates and costs from an HR export",
    )
    add_import_arguments(command)
