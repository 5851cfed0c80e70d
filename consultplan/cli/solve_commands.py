"""The commands that solve: solve, the studies, report and demo."""

from __future__ import annotations

import json
import sys
from argparse import Namespace
from collections.abc import Sequence
from contextlib import suppress
from itertools import count
from pathlib import Path
from typing import Any

from ..answers.drawing import get_ready_to_draw
from ..answers.pages import Pages, complete_for_the_report
from ..answers.scenario.upheavals import upheavals
from ..answers.studies import IF_WRONG, PYRAMID_PRICE, RISK, SENSITIVITY
from ..answers.studies.study import Study
from ..errors import InputError, Severity, listed
from ..excel.memory_sheet import read_memory
from ..excel.publish import publish
from ..excel.saved import SavedBook
from ..inputs.files.sources import (
    EXAMPLE,
    WORKBOOK_SUFFIXES,
    grids_of,
    is_workbook,
    read_grids,
)
from ..inputs.loading import load
from ..planning.jobs import Options
from ..planning.run import NoPlanError, Planning
from ..report.charts.fonts import warning_for
from ..results.solved_scenario import SolvedScenario
from ..solving import Method, Status, Tell
from ..system.files import FileChangedError, check_writable, write_file
from . import BAD_INPUT, NO_PLAN, OK
from .console import print_page, print_results, progress
from .file_commands import check_workbook_name, workbook_bytes

_MOST_TRIES = 4


def solve(arguments: Namespace) -> int:
    _check_outputs(arguments, arguments.json)
    with progress() as tell:
        planning = _open(arguments, tell, will_write=not arguments.no_write)
        chosen = planning.inputs.chosen(arguments.scenario)
        if all(scenario.errors for scenario in chosen):
            raise InputError(error for scenario in chosen for error in scenario.errors)
        results = planning.solve(arguments.scenario)
    print_results(results, planning)
    for result in results:
        if result.since_last:
            print(f"{result.name}: {result.since_last}")
        if plan := result.shown_plan:
            for text in upheavals(
                planning.inputs.scenarios[result.name].firm.shown, plan
            ):
                print(f"{result.name}: {text}")
    if arguments.json:
        scenarios = [
            {**one.summary(), "plan": one.plan_rows().to_dict("records")}
            for one in results
        ]
        write_file(
            arguments.json,
            json.dumps({"scenarios": scenarios}, allow_nan=False).encode(),
        )
    _write_results(planning, arguments)
    return _status(results)


def pyramid(arguments: Namespace) -> int:
    return _study(PYRAMID_PRICE, arguments)


def sensitivity(arguments: Namespace) -> int:
    return _study(SENSITIVITY, arguments)


def risk(arguments: Namespace) -> int:
    return _study(RISK, arguments)


def if_wrong(arguments: Namespace) -> int:
    return _study(IF_WRONG, arguments)


def report(arguments: Namespace) -> int:
    if arguments.file.suffix.lower() != ".pdf":
        raise InputError(f"{arguments.file.name} must end in .pdf.")
    check_writable(arguments.file)
    with progress() as tell:
        planning = _open(arguments, tell, will_write=False)
        complete_for_the_report(planning)
        _write_report(Pages(planning), arguments.file, arguments.full)
    print_results(planning.results(), planning)
    print(f"Wrote {arguments.file}")
    return _status(planning.results())


def demo(arguments: Namespace) -> int:
    if arguments.folder.is_file():
        raise InputError(f"{arguments.folder} is a file. Give a folder.")
    arguments.folder.mkdir(parents=True, exist_ok=True)
    # An earlier demo may have been edited since, so it stays.
    names = (
        arguments.folder / f"example{f'-{number}' if number > 1 else ''}.xlsm"
        for number in count(1)
    )
    path = next(
        name
        for name in names
        if not name.exists() and not name.with_suffix(".pdf").exists()
    )
    tables = load(EXAMPLE).tables
    book = SavedBook(path, workbook_bytes(tables, path))
    with progress() as tell:
        planning = Planning(
            grids_of(book), tell=tell, before_a_search=get_ready_to_draw
        )
        results = planning.solve()
        RISK.run(planning)
        publish(book, pages := Pages(planning))
        book.save(path)
        _write_report(pages, path.with_suffix(".pdf"), in_full=False)
    print_results(results, planning)
    print(
        f"\nThe example firm is synthetic. Open {path} for the plan, or {path.with_suffix('.pdf')} for the report."
    )
    return _status(results)


def _study(study: Study[Any], arguments: Namespace) -> int:
    _check_outputs(arguments)
    try:
        with progress() as tell:
            planning = _open(arguments, tell, will_write=not arguments.no_write)
            study.run(planning, arguments.scenario)
    except NoPlanError as error:
        print(error, file=sys.stderr)
        return NO_PLAN
    print_page(Pages(planning).study(study))
    _write_results(planning, arguments)
    return OK


def _options(arguments: Namespace) -> Options:
    return Options(
        arguments.time_limit, arguments.gap, arguments.solver, Method(arguments.method)
    )


def _check_outputs(arguments: Namespace, json_file: Path | None = None) -> None:
    source: Path = arguments.input
    if arguments.out:
        check_workbook_name(arguments.out)
    if is_workbook(source) and not arguments.no_write:
        check_writable(arguments.out or source)
    if json_file:
        check_writable(json_file)
        if (
            json_file.suffix.lower() in (*WORKBOOK_SUFFIXES, ".csv")
            or json_file.resolve() == source.resolve()
        ):
            raise InputError(
                f"--json would write over {json_file.name}. Give a name that ends in .json."
            )


def _open(arguments: Namespace, tell: Tell, will_write: bool) -> Planning:
    source, options = arguments.input, _options(arguments)
    if is_workbook(source):
        book = SavedBook(source)
        if will_write:
            book.check_kind()
        planning = Planning(
            grids_of(book),
            read_memory(book),
            options,
            tell,
            before_a_search=get_ready_to_draw if will_write else None,
        )
    else:
        planning = Planning(read_grids(source), None, options, tell)
    if shown := [
        one for one in planning.inputs.problems if one.severity != Severity.ERROR
    ]:
        print(listed(shown, 12), file=sys.stderr)
    return planning


def _write_results(planning: Planning, arguments: Namespace) -> None:
    source: Path = arguments.input
    if arguments.no_write or not (arguments.out or source.is_file()):
        return
    target: Path = arguments.out or source
    if source.is_file():
        written = _write_on_the_newest(planning, source, target)
    else:
        book = SavedBook(target, workbook_bytes(planning.inputs.tables, target))
        written = _publish(
            planning.moved_to(grids_of(book)), book, target, insists=True
        )
    _warn(warning_for(planning.inputs.names))
    if written != target:
        print(
            f"{target.name} is open in Excel, locked or still changing, so the results are in a copy beside it."
        )
    print(f"Wrote {written}")


def _write_on_the_newest(planning: Planning, source: Path, target: Path) -> Path:
    """Whatever was saved in the meantime is kept, another run's results included."""
    for tries in count(1):
        book = SavedBook(source)
        planning.join(read_memory(book))
        with suppress(FileChangedError):
            return _publish(planning, book, target, insists=tries == _MOST_TRIES)
    raise AssertionError("the last try insists")


def _publish(planning: Planning, book: SavedBook, target: Path, insists: bool) -> Path:
    with progress() as planning.tell:
        publish(book, Pages(planning))
        planning.tell("Saving", 1)
        return book.save(target, insists)


def _write_report(pages: Pages, path: Path, in_full: bool) -> None:
    from ..report.pdf import can_embed

    write_file(path, pages.pdf(in_full))
    _warn(warning_for(pages.planning.inputs.names, can_embed))


def _warn(text: str) -> None:
    if text:
        print(f"Warning: {text}", file=sys.stderr)


def _status(results: Sequence[SolvedScenario]) -> int:
    if any(one.solution.status == Status.INVALID for one in results):
        return BAD_INPUT
    return OK if all(one.has_plan for one in results) else NO_PLAN
