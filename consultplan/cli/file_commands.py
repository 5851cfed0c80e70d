"""The commands that solve nothing: new, check, export and next-year.

Each loads its action only when it runs, so that `check` is quick.
"""

from __future__ import annotations

from argparse import Namespace
from pathlib import Path

from .. import schema
from ..actions.check import check_workbook
from ..answers.today import in_a_sentence
from ..answers.wording import counted, tally
from ..errors import InputError, listed
from ..inputs.files.sources import EXAMPLES, is_workbook
from ..inputs.files.xlsx import SavedSheets
from ..inputs.loading import Inputs, load
from ..system.files import check_writable
from .exit_status import ExitStatus


def new(arguments: Namespace) -> ExitStatus:
    """Write a new workbook."""
    from ..actions.new_workbook import new_workbook

    source = arguments.source or EXAMPLES / arguments.example
    new_workbook(arguments.file, None if arguments.blank else source)
    print(f"Wrote {arguments.file}")
    return ExitStatus.OK


def check(arguments: Namespace) -> ExitStatus:
    """Print the firm as it was read, and every problem in the input."""
    path = arguments.input
    try:
        inputs = check_workbook(SavedSheets(path)) if is_workbook(path) else load(path)
    except InputError as error:
        if not error.problems:
            raise
        print(error)
        print(f"{tally(error.problems)}.")
        return ExitStatus.BAD_INPUT
    print(in_a_sentence(inputs.today, inputs.currency))
    if inputs.problems:
        print(listed(inputs.problems))
    print(f"{_size_of(inputs)}: {tally(inputs.problems)}.")
    return ExitStatus.BAD_INPUT if inputs.errors else ExitStatus.OK


def _size_of(inputs: Inputs) -> str:
    firm = inputs.scenarios[schema.BASE].firm.shown
    sizes = [
        f"{firm.opening.sum():,.10g} people",
        counted(len(firm.practices), "practice"),
        counted(len(firm.grades), "grade"),
        counted(len(firm.years), "year"),
        counted(len(inputs.scenarios), "scenario"),
    ]
    return ", ".join(sizes)


def export(arguments: Namespace) -> ExitStatus:
    """Write the input as CSV files, or a scenario's model as a file."""
    from ..actions import export as action

    action.export(arguments.input, arguments.target, arguments.scenario)
    print(f"Wrote {arguments.target}")
    return ExitStatus.OK


def next_year(arguments: Namespace) -> ExitStatus:
    """Adopt a plan and move the workbook on by a year, or move it back."""
    from ..actions import next_year as action
    from ..excel.workbook_file import WorkbookFile
    from .console import print_page

    path = arguments.workbook
    if not is_workbook(path):
        raise InputError(
            f"{path} isn't a workbook. An adopted plan is kept in one: make it with "
            "`new --from`."
        )
    check_writable(path)
    book = WorkbookFile(path)
    if arguments.undo:
        saved = action.undo_next_year(book)
    else:
        saved = action.next_year(book, arguments.scenario)
    if saved:
        print_page(saved.made)
        print(f"Wrote {where_it_went(saved.path, path)}")
    return ExitStatus.OK


def where_it_went(saved_as: Path | None, workbook: Path) -> str:
    """Name the file that was saved, and say why if it is a copy of the workbook."""
    if saved_as == workbook:
        return str(saved_as)
    return f"{saved_as}, because the workbook is open or has changed"
