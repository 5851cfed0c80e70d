"""The commands that solve: solve, each study, report and demo."""

from __future__ import annotations

import json
import sys
from argparse import Namespace
from collections.abc import Sequence
from contextlib import ExitStack, closing
from pathlib import Path
from typing import Any

from ..actions import solve as actions
from ..actions.new_workbook import check_workbook_name, unsaved_workbook
from ..actions.request import Done, InTabs, InWorkbook, Request, Source, Watcher
from ..answers.pages import Pages
from ..answers.scenario.upheavals import upheavals
from ..answers.studies import STUDIES
from ..answers.studies.study import Study
from ..errors import InputError, Severity, listed
from ..excel.workbook_file import WorkbookFile
from ..inputs.files.sources import EXAMPLE, WORKBOOK_SUFFIXES, is_workbook, read_grids
from ..inputs.loading import Inputs, load
from ..planning.jobs import Options
from ..planning.run import NoPlanError, Planning
from ..report.charts.fonts import warning_for
from ..results.solved_scenario import SolvedScenario
from ..solving import Status, Tell
from ..system.files import check_writable, write_file
from .console import print_page, print_results, progress
from .exit_status import ExitStatus

_MOST_PROBLEMS = 12  # `check` lists them all
_STUDY_BY_COMMAND = {study.command: study for study in STUDIES}


class _Terminal(Watcher):
    """This shows progress, and takes it off the screen to print what was found."""

    def __init__(self) -> None:
        self._open_bar = ExitStack()
        self._tell: Tell | None = None

    def tell(self, text: str, done: float | None = None, /) -> None:
        """Show it in the progress bar."""
        if self._tell is None:
            self._tell = self._open_bar.enter_context(progress())
        self._tell(text, done)

    def close(self) -> None:
        """Take the progress bar away, until there is more to tell."""
        self._open_bar.close()
        self._tell = None

    def inputs_read(self, inputs: Inputs) -> None:
        """Print the warnings and notes. An error is printed with its scenario."""
        doubts = [
            problem
            for problem in inputs.problems
            if problem.severity is not Severity.ERROR
        ]
        if doubts:
            print(listed(doubts, _MOST_PROBLEMS), file=sys.stderr)

    def studied(self, planning: Planning, study: Study[Any]) -> None:
        """Print the study's page."""
        self.close()
        print_page(Pages(planning).study(study))


class _SolveTerminal(_Terminal):
    """This prints the plans and writes the JSON, whatever becomes of the workbook."""

    def __init__(self, names: list[str] | None, json_file: Path | None) -> None:
        super().__init__()
        self._names = names
        self._json_file = json_file

    def inputs_read(self, inputs: Inputs) -> None:
        """Print the doubts, and refuse to go on if no named scenario is valid."""
        super().inputs_read(inputs)
        chosen = inputs.chosen(self._names)
        if all(scenario.errors for scenario in chosen):
            raise InputError(error for scenario in chosen for error in scenario.errors)

    def solved(self, planning: Planning, results: Sequence[SolvedScenario]) -> None:
        """Print the comparison and the remarks on each plan, and write the JSON."""
        self.close()

        print_results(results, planning)
        for result in results:
            for remark in _remarks_on(result, planning.inputs):
                print(f"{result.name}: {remark}")
        if self._json_file:
            write_file(self._json_file, _as_json(results))


def _remarks_on(result: SolvedScenario, inputs: Inputs) -> list[str]:
    remarks = []
    if result.since_last:
        remarks.append(result.since_last)
    if plan := result.shown_plan:
        remarks += upheavals(inputs.scenarios[result.name].firm.shown, plan)
    return remarks


def _as_json(results: Sequence[SolvedScenario]) -> bytes:
    scenarios = []
    for result in results:
        plan = result.plan_rows().to_dict("records")
        scenarios.append(result.summary() | {"plan": plan})
    return json.dumps({"scenarios": scenarios}, allow_nan=False).encode()


def solve(arguments: Namespace) -> ExitStatus:
    """Solve Base and every scenario, or those named, and write the results."""
    _check_workbook_to_write(arguments)
    if arguments.json:
        _check_json_file(arguments.json, arguments.input)
    with closing(_SolveTerminal(arguments.scenario, arguments.json)) as terminal:
        request = _request(arguments, terminal, arguments.out, not arguments.no_write)
        done = actions.solve(request, arguments.scenario)
    _say_where_it_went(done, arguments.out or arguments.input)
    return _status(done.results)


def study(arguments: Namespace) -> ExitStatus:
    """Run the study that the command names, and write its sheet."""
    _check_workbook_to_write(arguments)
    chosen = _STUDY_BY_COMMAND[arguments.command]
    try:
        with closing(_Terminal()) as terminal:
            writes = not arguments.no_write
            request = _request(arguments, terminal, arguments.out, writes)
            done = actions.run_study(request, chosen, arguments.scenario)
    except NoPlanError as error:
        print(error, file=sys.stderr)
        return ExitStatus.NO_PLAN
    _say_where_it_went(done, arguments.out or arguments.input)
    return ExitStatus.OK


def report(arguments: Namespace) -> ExitStatus:
    """Write the PDF, and leave the input as it is."""
    pdf = arguments.file
    if pdf.suffix.lower() != ".pdf":
        raise InputError(f"{pdf.name} must end in .pdf.")
    check_writable(pdf)
    with closing(_Terminal()) as terminal:
        request = _request(arguments, terminal, out=None, writes=False)
        done = actions.write_report(request, lambda: pdf, in_full=arguments.full)
    status = _print_reported(done)
    print(f"Wrote {pdf}")
    return status


def demo(arguments: Namespace) -> ExitStatus:
    """Write the example workbook, solved, with its report."""
    folder = arguments.folder
    if folder.is_file():
        raise InputError(f"{folder} is a file. Give a folder.")
    folder.mkdir(parents=True, exist_ok=True)
    workbook = _free_demo_name(folder)
    pdf = workbook.with_suffix(".pdf")
    book = unsaved_workbook(workbook, load(EXAMPLE).tables)
    with closing(_Terminal()) as terminal:
        done = actions.write_report(Request(InWorkbook(book), terminal), lambda: pdf)
    status = _print_reported(done)
    print(
        f"\nThe example firm is synthetic. Open {workbook} for the plan, "
        f"or {pdf} for the report."
    )
    return status


def _free_demo_name(folder: Path) -> Path:
    """Return a name that no earlier demo has, as it may have been edited since."""
    workbook = folder / "example.xlsm"
    number = 1
    while workbook.exists() or workbook.with_suffix(".pdf").exists():
        number += 1
        workbook = folder / f"example-{number}.xlsm"
    return workbook


def _request(
    arguments: Namespace, terminal: _Terminal, out: Path | None, writes: bool
) -> Request:
    options = Options(
        time_limit=arguments.time_limit,
        gap=arguments.gap,
        solver=arguments.solver,
        method=arguments.method,
    )
    path = arguments.input
    source: Source
    if is_workbook(path):
        book = WorkbookFile(path, out=out, tell=terminal.tell)
        source = InWorkbook(book, gets_sheets=writes)
    else:
        source = InTabs(read_grids(path), new_workbook=out)
    return Request(source, terminal, options)


def _check_workbook_to_write(arguments: Namespace) -> None:
    if arguments.out:
        check_workbook_name(arguments.out)
    elif is_workbook(arguments.input) and not arguments.no_write:
        check_writable(arguments.input)


def _check_json_file(file: Path, source: Path) -> None:
    check_writable(file)
    may_hold_input = file.suffix.lower() in (*WORKBOOK_SUFFIXES, ".csv")
    if may_hold_input or file.resolve() == source.resolve():
        raise InputError(
            f"--json would write over {file.name}. Give a name that ends in .json."
        )


def _say_where_it_went(done: Done, target: Path) -> None:
    if done.saved_as is None:
        return
    _warn(done.notice_of_edits)
    _warn(warning_for(done.planning.inputs.own_words))
    if done.saved_as != target:
        print(
            f"{target.name} is open in Excel, locked or still changing, so the results "
            "are in a copy beside it."
        )
    print(f"Wrote {done.saved_as}")


def _print_reported(done: Done) -> ExitStatus:
    """Print the results that a report has been written from."""
    from ..report.pdf import can_embed  # ReportLab takes a while to load

    planning = done.planning
    _warn(done.notice_of_edits)
    _warn(warning_for(planning.inputs.own_words, can_embed))
    results = planning.results()
    print_results(results, planning)
    return _status(results)


def _warn(text: str) -> None:
    if text:
        print(f"Warning: {text}", file=sys.stderr)


def _status(results: Sequence[SolvedScenario]) -> ExitStatus:
    if any(result.solution.status is Status.INVALID for result in results):
        return ExitStatus.BAD_INPUT
    if all(result.has_plan for result in results):
        return ExitStatus.OK
    return ExitStatus.NO_PLAN
