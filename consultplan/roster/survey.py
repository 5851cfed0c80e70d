"""Reads an export, and then doubts the reading: by what it left unused, and by what the user knows."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache

from .census import Census, Known, grade_labels, take_census
from .doubts import raise_doubts
from .reading.readings import COLUMN, EXPECTED, OPTION, Readings
from .reading.sheets import ColumnFlags
from .reading.source import SourceSheet
from .reading.vocabulary import LEFT

_FEW, _WILDLY_FEWER, _WILDLY_MORE = 10, 6, 2


def survey(sheets: Sequence[SourceSheet], readings: Readings, known: Known, flags: ColumnFlags) -> Census:
    sheets = [one._replace(grid=cache(one.grid)) for one in sheets]
    expected = readings.read(OPTION, EXPECTED, note="If you type it, a reading that misses it isn't applied").value
    census = take_census(sheets, readings, known, flags)

    def read_as(heading: str, use: str) -> Census:
        return take_census(sheets, readings.with_choice(COLUMN, heading, use), known, flags)

    raise_doubts(census, read_as, flags, grade_labels(readings, known))
    if not census.is_stuck and (miss := _miss(census, expected) if expected else _wild_count(census)):
        census.get_stuck(miss, OPTION)
    return census


def _wild_count(census: Census) -> str:
    """Against the people whom the file names, less those who it says have gone or don't count."""
    people = census.people
    named = {
        one.who for one in people.everyone if one.who and not (one.status == LEFT or (one.has_left and not one.dated))
    }
    if len(named) < _FEW or 1 / _WILDLY_FEWER <= census.staff / len(named) <= _WILDLY_MORE:
        return ""
    return (
        f"The file has {len(named):,} people who aren't marked as leavers, and this reading has {census.staff:,.10g} "
        f"staff. Check the Shape and the count's column, or type '{EXPECTED}' (--expect)."
    )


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
