"""The action that makes a new workbook."""

from __future__ import annotations

from pathlib import Path

from ..errors import InputError
from ..excel.adopted_sheet import kept_in
from ..excel.memory_sheet import keep_adopted, read_memory
from ..excel.workbook_file import WorkbookFile
from ..inputs.assumptions import rows_to_copy
from ..inputs.files.sources import WORKBOOK_SUFFIXES, is_workbook
from ..inputs.files.xlsx import SavedSheets
from ..inputs.loading import load
from ..inputs.tables import InputTables
from ..results.adopted import Adopted
from ..system.files import check_writable, write_file
from .saving import save


def new_workbook(path: Path, source: Path | None) -> None:
    """Write a workbook with the input of a folder or an older workbook, or none."""
    tables: InputTables = {}
    if source:
        inputs = load(source)
        if inputs.errors:
            raise InputError(inputs.errors)
        tables = inputs.tables
    check_workbook_name(path)
    if path.exists():
        raise InputError(
            f"{path} already exists. Choose another name, or delete it first."
        )

    book = unsaved_workbook(path, tables)
    # Unlike other results, adopted plans can't be worked out again.
    if source and (adopted := _adopted_plans_in(source)):
        save(book, lambda: keep_adopted(book, adopted))
    else:
        write_file(path, book.data)


def _adopted_plans_in(source: Path) -> list[Adopted]:
    if not is_workbook(source):
        return []
    book = SavedSheets(source)
    plans = [*kept_in(book).plans, *read_memory(book).adopted]
    by_identity = {plan.identity: plan for plan in plans}
    return list(by_identity.values())


def unsaved_workbook(path: Path, tables: InputTables) -> WorkbookFile:
    """Return a new workbook that holds these tables, to be saved at `path`."""
    from ..excel.template import build_workbook  # it takes a while to load

    rows = {tab: rows_to_copy(table) for tab, table in tables.items()}
    data = build_workbook(rows, with_macros=path.suffix.lower() == ".xlsm")
    return WorkbookFile(path, data)


def check_workbook_name(path: Path) -> None:
    """Raise InputError unless a workbook can be written under this name."""
    check_writable(path)
    if path.suffix.lower() not in WORKBOOK_SUFFIXES:
        raise InputError(
            f"{path.name} must end in .xlsm, or in .xlsx for a workbook without "
            "buttons."
        )
