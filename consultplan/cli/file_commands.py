"""The commands that solve nothing: new, check and export."""

from __future__ import annotations

from argparse import Namespace
from pathlib import Path

from .. import schema
from ..answers.today import in_a_sentence
from ..answers.wording import counted, tally
from ..errors import InputError, listed
from ..inputs.assumptions import NOTES, rows_to_copy
from ..inputs.files.csv_files import csv_bytes
from ..inputs.files.sources import (
    ADOPTED_SHEET,
    EXAMPLES,
    MEMORY_SHEET,
    WORKBOOK_SUFFIXES,
    is_workbook,
    read_grids,
)
from ..inputs.files.xlsx import SavedSheets
from ..inputs.loading import Inputs, Scenario, load, read_inputs
from ..inputs.tables import InputTables
from ..system.files import check_writable, write_file
from . import BAD_INPUT, OK


def new(arguments: Namespace) -> int:
    source = arguments.source or EXAMPLES / arguments.example
    inputs = None if arguments.blank else load(source)
    if inputs and inputs.errors:
        raise InputError(inputs.errors)
    write_new_workbook(arguments.file, inputs.tables if inputs else {})
    if inputs and is_workbook(source):
        _copy_adopted_plans(source, arguments.file)
    print(f"Wrote {arguments.file}")
    return OK


def _copy_adopted_plans(source: Path, target: Path) -> None:
    """Unlike other results, they can't be worked out again."""
    from ..excel.adopted_sheet import kept_in
    from ..excel.memory_sheet import keep_adopted, read_memory
    from ..excel.saved import SavedBook

    old = SavedSheets(source)
    if plans := {
        one.identity: one for one in (*kept_in(old).plans, *read_memory(old).adopted)
    }:
        keep_adopted(book := SavedBook(target), list(plans.values()))
        write_file(target, book.edited(target.suffix))


def workbook_bytes(tables: InputTables, path: Path) -> bytes:
    from ..excel.template import build_workbook

    return build_workbook(
        {tab: rows_to_copy(table) for tab, table in tables.items()},
        path.suffix.lower() == ".xlsm",
    )


def write_new_workbook(path: Path, tables: InputTables) -> None:
    check_workbook_name(path)
    if path.exists():
        raise InputError(
            f"{path} already exists. Choose another name, or delete it first."
        )
    write_file(path, workbook_bytes(tables, path))


def check_workbook_name(path: Path) -> None:
    check_writable(path)
    if path.suffix.lower() not in WORKBOOK_SUFFIXES:
        raise InputError(
            f"{path.name} must end in .xlsm, or in .xlsx for a workbook without buttons."
        )


def check(arguments: Namespace) -> int:
    try:
        inputs = load(arguments.input)
    except InputError as error:
        if not error.problems:
            raise
        print(f"{error}\n{tally(error.problems)}.")
        return BAD_INPUT
    if is_workbook(arguments.input):
        inputs = _with_what_it_remembers(inputs, SavedSheets(arguments.input))
    print(in_a_sentence(inputs.today, inputs.currency))
    firm = inputs.scenarios[schema.BASE].firm.shown
    sizes = zip(
        (*firm.shape, len(inputs.scenarios)),
        ("practice", "grade", "year", "scenario"),
        strict=True,
    )
    size = ", ".join(
        [f"{firm.opening.sum():,.10g} people", *(counted(*one) for one in sizes)]
    )
    print(
        "\n".join(
            filter(
                None, [listed(inputs.problems), f"{size}: {tally(inputs.problems)}."]
            )
        )
    )
    return BAD_INPUT if inputs.errors else OK


def _with_what_it_remembers(inputs: Inputs, book: SavedSheets) -> Inputs:
    """Reading a workbook's memory takes slow imports, so only a solved one is asked."""
    if not any(
        name.startswith((MEMORY_SHEET, ADOPTED_SHEET, "Next year"))
        for name in book.names
    ):
        return inputs
    from ..excel.memory_sheet import read_memory
    from ..planning.year_checks import with_doubts

    return with_doubts(inputs, read_memory(book))


def export(arguments: Namespace) -> int:
    grids, target = read_grids(arguments.input), arguments.target
    name = arguments.scenario or schema.BASE
    if target.suffix.lower() in (".mps", ".lp"):
        from ..planning.model_export import exported_model
        from ..planning.run import Planning

        planning = Planning(grids)
        scenario = planning.inputs.scenario(name)
        check_writable(target)
        write_file(target, exported_model(planning, scenario, target.suffix.lower()))
    else:
        inputs = read_inputs(grids)
        scenario = inputs.scenario(name)
        _export_tabs(
            inputs, arguments.input, target, scenario if arguments.scenario else None
        )
    print(f"Wrote {target}")
    return OK


def _export_tabs(
    inputs: Inputs, source: Path, folder: Path, only: Scenario | None
) -> None:
    if folder.is_file() or (
        folder.suffix.lower() in (*WORKBOOK_SUFFIXES, ".csv", ".json", ".pdf")
        and not folder.exists()
    ):
        raise InputError(
            f"{folder} isn't a folder. Export to a folder, to FILE.mps or to FILE.lp."
        )
    if folder.resolve() == source.resolve():
        raise InputError(
            "An input folder is never written to. Export to another folder."
        )
    if errors := only.errors if only else inputs.errors:
        raise InputError(errors)
    rows = {tab: rows_to_copy(table) for tab, table in inputs.tables.items()}
    if only:
        rows[schema.SCENARIOS] = only.as_rows()
        rows[schema.SETTINGS] = [
            row
            for row in rows[schema.SETTINGS]
            if schema.SETTING_BY_NAME[str(row[0])] not in schema.RUN_SETTINGS
        ]
    settings = [row for row in rows[schema.SETTINGS] if row[0] != schema.FORMAT.name]
    rows[schema.SETTINGS] = [
        *settings,
        [schema.FORMAT.name, schema.FORMAT_VERSION],
    ]
    folder.mkdir(parents=True, exist_ok=True)
    for tab in schema.TABS:
        header = [column.name for column in tab.columns]
        header += [NOTES] if any(len(row) > len(header) for row in rows[tab]) else []
        write_file(folder / f"{tab.name}.csv", csv_bytes([header, *rows[tab]]))
