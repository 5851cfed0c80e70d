"""The action that writes the input as CSV files, or a model for another solver."""

from __future__ import annotations

from contextlib import closing
from pathlib import Path

from .. import schema
from ..errors import InputError
from ..inputs.assumptions import NOTES, rows_to_copy
from ..inputs.files.csv_files import csv_bytes
from ..inputs.files.sources import WORKBOOK_SUFFIXES, read_grids
from ..inputs.loading import Inputs, Scenario, load
from ..schema import Tab, Value
from ..system.files import check_writable, write_file

_MODEL_SUFFIXES = (".mps", ".lp")
# A name with one of these endings was hardly meant for a folder.
_FILE_SUFFIXES = (*WORKBOOK_SUFFIXES, ".csv", ".json", ".pdf")


def export(source: Path, target: Path, name: str | None) -> None:
    """Write a scenario's model as .mps or .lp, or else the input as CSV files.

    With no scenario named, that is Base's model, or the input with all its scenarios.
    """
    if target.suffix.lower() in _MODEL_SUFFIXES:
        _export_model(source, target, name or schema.BASE)
    else:
        _export_tabs(source, target, name)


def _export_model(source: Path, file: Path, name: str) -> None:
    # These take a while to load, and CSV files need neither.
    from ..planning.model_export import exported_model
    from ..planning.run import Planning

    planning = Planning(read_grids(source))
    scenario = planning.inputs.scenario(name)
    check_writable(file)
    with closing(planning.crew):
        model = exported_model(planning, scenario, file.suffix.lower())
    write_file(file, model)


def _export_tabs(source: Path, folder: Path, name: str | None) -> None:
    inputs = load(source)
    only = inputs.scenario(name) if name else None
    _check_export_folder(folder, source)
    errors = only.errors if only else inputs.errors
    if errors:
        raise InputError(errors)

    rows = _rows_to_export(inputs, only)
    folder.mkdir(parents=True, exist_ok=True)
    for tab in schema.TABS:
        header = [column.name for column in tab.columns]
        if any(len(row) > len(header) for row in rows[tab]):
            header.append(NOTES)
        write_file(folder / f"{tab.name}.csv", csv_bytes([header, *rows[tab]]))


def _check_export_folder(folder: Path, source: Path) -> None:
    looks_like_a_file = folder.suffix.lower() in _FILE_SUFFIXES and not folder.exists()
    if folder.is_file() or looks_like_a_file:
        raise InputError(
            f"{folder} isn't a folder. Export to a folder, to FILE.mps or to FILE.lp."
        )
    if folder.resolve() == source.resolve():
        raise InputError(
            "An input folder is never written to. Export to another folder."
        )


def _rows_to_export(
    inputs: Inputs, only: Scenario | None
) -> dict[Tab, list[list[Value | None]]]:
    """Return each tab's rows, stamped with today's format."""
    rows = {tab: rows_to_copy(table) for tab, table in inputs.tables.items()}
    left_out = {schema.FORMAT.name}
    if only:
        rows[schema.SCENARIOS] = only.as_rows()
        # These settings may name scenarios that are no longer there.
        left_out |= {setting.name for setting in schema.RUN_SETTINGS}
    settings = [row for row in rows[schema.SETTINGS] if row[0] not in left_out]
    rows[schema.SETTINGS] = [*settings, [schema.FORMAT.name, schema.FORMAT_VERSION]]
    return rows
