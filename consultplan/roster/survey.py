"""Reads an export, and then doubts the reading: by what it left unused, and by what the user knows."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache

from .census import Census, Known, grade_labels, take_census
from .doubts import raise_doubts
from .reading.readings import COLUMN, EXPECTED, OPTION, Readings
from .reading.sheets import ColumnFlags
from .reading.source import SourceSheet


def survey(sheets: Sequence[SourceSheet], readings: Readings, known: Known, flags: ColumnFlags) -> Census:
    sheets = [one._replace(grid=cache(one.grid)) for one in sheets]
    expected = readings.read(OPTION, EXPECTED, note="If you type it, a reading that misses it isn't applied").value
    census = take_census(sheets, readings, known, flags)

    def read_as(heading: str, use: str) -> Census:
        return take_census(sheets, readings.with_choice(COLUMN, heading, use), known, flags)

    if questions := raise_doubts(census, read_as, flags, grade_labels(readings, known)):
        advice = "Say under Columns what each of these holds, or that it is Not used."
        census.obstacle = " ".join(filter(None, [census.obstacle, *questions, advice]))
    census.obstacle = census.obstacle or (_miss(census, expected) if expected else "")
    return census


def _miss(census: Census, typed: str) -> str:
    try:
        expected = float(typed.replace(",", ""))
    except ValueError:
        return f"'{EXPECTED}' must be a number of people."
    staff = census.people.staff
    heads = len({one.who or one.row for one in staff}) if all(one.count <= 2 for one in staff) else census.staff
    if min(abs(census.staff - expected), abs(heads - expected)) <= 0.5:  # a user may know either figure
        return ""
    return (
        f"You expect {expected:,.10g} staff, and this reading has {census.staff:,.10g}. Check the columns, the labels "
        f"and the skipped rows, or change '{EXPECTED}'."
    )
