"""Decides which of an export's sheets hold staff, and which leavers."""

from __future__ import annotations

import re
from collections.abc import Collection, Mapping, Sequence

from ...errors import InputError
from ...inputs.names import did_you_mean, key, label_key
from .columns import NOT_USED, choose_columns, guess_the_grade, record_columns
from .dates import is_blank_date
from .fields import FIELDS
from .pivot import unpivoted
from .readings import COLUMN, SHEET, QuestionError, Readings
from .source import Extract, SourceSheet, extract_of
from .vocabulary import words_of

STAFF, LEAVERS, NOT_READ = ROLES = ("Staff", "Leavers", "Not read")
ColumnFlags = Mapping[str, str]  # field -> the column that the user named, or none


def choose_only_sheet(sheets: Sequence[SourceSheet], wanted: str, readings: Readings) -> None:
    names = [sheet.name for sheet in sheets]
    if key(wanted) not in map(key, names):
        raise InputError(f"The roster has no sheet '{wanted}'.{did_you_mean(wanted, names)}")
    for name in names:
        readings.choose(SHEET, name, STAFF if key(name) == key(wanted) else NOT_READ)


def read_extracts(
    sheets: Sequence[SourceSheet], readings: Readings, flags: ColumnFlags, grades: Collection[str]
) -> list[Extract]:
    named = [*(one.label for one in readings.choices(COLUMN)), *flags.values()]
    opened = {
        sheet.name: extract_of(sheet.grid(), named)
        for sheet in sheets
        if key(readings.chosen(SHEET, sheet.name) or (NOT_READ if sheet.is_hidden else "")) != key(NOT_READ)
    }
    _apply_flags(list(opened.values()), readings, flags, grades)
    for name, extract in opened.items():
        if (by_row := unpivoted(extract, readings, grades)) is not extract:
            choose_columns(by_row, readings, grades)
            opened[name] = by_row
    extracts = _with_roles(sheets, opened, readings)
    for extract in extracts:
        if "grade" not in extract.columns and "grade" not in flags:
            guess_the_grade(extract, readings)
        record_columns(extract, readings)
    if not any(extract.headings for extract in extracts):
        raise QuestionError("No row of headings was found. Put one above the people, with a column named Grade.")
    if lacking := next((one for one in extracts if "grade" not in one.columns), None):
        raise QuestionError(
            f"No column of '{lacking.name}' looks like the grade. Choose it under Columns (--grade-column). "
            f"Its columns are: {', '.join(lacking.headings.values())}."
        )
    if unsure := [one.label for one in readings.made(SHEET) if not one.value]:
        raise QuestionError(f"Several sheets may hold the staff: {', '.join(unsure)}. Choose under Sheets (--sheet).")
    return extracts


def _apply_flags(extracts: list[Extract], readings: Readings, flags: ColumnFlags, grades: Collection[str]) -> None:
    """Flags become choices, so that the Import sheet keeps them."""
    headings = {label_key(heading): heading for one in extracts for heading in one.headings.values()}
    ignored = frozenset(name for name, heading in flags.items() if key(heading) == "none")
    for field in (one for one in FIELDS if one.name in flags):
        for earlier in (one for one in readings.choices(COLUMN) if key(one.chosen) == key(field.label)):
            readings.choose(COLUMN, earlier.label, "")
        if field.name not in ignored:
            if label_key(name := flags[field.name]) not in headings:
                hint = did_you_mean(name, headings.values())
                raise InputError(f"The roster has no column '{name}' for {field.flag}.{hint}")
            readings.choose(COLUMN, headings[label_key(name)], field.label)
    ignored |= {"second_status"} if "leaver" in ignored else set()
    for extract in extracts:
        choose_columns(extract, readings, grades)
        while unwanted := ignored & extract.columns.keys():
            readings.choose(COLUMN, extract.heading(min(unwanted)), NOT_USED)
            choose_columns(extract, readings, grades)


def _with_roles(sheets: Sequence[SourceSheet], opened: dict[str, Extract], readings: Readings) -> list[Extract]:
    likely = [one for one in opened.values() if "grade" in one.columns]
    likely = likely or sorted(opened.values(), key=lambda one: -len(one.rows))[:1]
    found = {one.name: LEAVERS if len(likely) > 1 and _are_leavers(one) else STAFF for one in likely}
    rivals = [name for name, role in found.items() if role == STAFF and not readings.chosen(SHEET, name)]
    if any(key(readings.chosen(SHEET, name)) == key(STAFF) for name in opened):
        found |= dict.fromkeys(rivals, NOT_READ)
    elif len(rivals) > 1:
        found |= dict.fromkeys(rivals, "")
    extracts = []
    for sheet in sheets:
        why = "Hidden" if sheet.is_hidden else "" if sheet.name in found else "No grade column"
        reading = readings.read(SHEET, sheet.name, found.get(sheet.name, NOT_READ), ROLES, why * (len(sheets) > 1))
        if sheet.name in opened and reading.value != NOT_READ:
            extracts.append(extract := opened[sheet.name])
            extract.are_leavers, reading.rows = reading.value == LEAVERS, len(extract.rows)
    return extracts


def _are_leavers(extract: Extract) -> bool:
    dated = sum(count for cell, count in extract.values_of("leaving_date").items() if not is_blank_date(cell))
    is_named = re.search(r"leaver|\bterm|\bleft|\bexit|former|attrition|separat|inactive", words_of(extract.name))
    return bool(is_named) or dated > 0.9 * len(extract.rows)
