"""Asks about each unused column that would change the answer, and shows how."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterator
from datetime import timedelta

from .census import Census
from .people import JOINS, LEAVES
from .reading.columns import NOT_USED
from .reading.fields import BY_NAME
from .reading.readings import COLUMN
from .reading.sheets import ColumnFlags
from .suspects import Suspect, suspects

ReadAs = Callable[[str, str], Census]  # the export again, with a column put to a use
_ROWS_TO_SPEND = 250_000  # on reading it again. Beyond that, questions come without their effect
_SAME = {"Labour cost": 0.02}  # as a share. Rates may differ by half a point


def raise_doubts(census: Census, read_as: ReadAs, flags: ColumnFlags, grades: Collection[str]) -> list[str]:
    """Turns the doubtful columns' readings into questions, and returns those in words."""
    readings, questions, spent = census.readings, [], 0
    chosen = {one.value for one in readings.made(COLUMN) if one.chosen}
    for extract, at in [(one, at) for one in census.extracts for at in one.unused]:
        reading = readings.read(COLUMN, extract.headings[at])
        for suspect in (
            () if reading.chosen or reading.found != NOT_USED else suspects(extract, at, grades, census.as_of.year)
        ):
            use = BY_NAME.get(suspect.use)
            if use and (use.label in chosen or use.name in flags):
                if use.label not in chosen:  # the flag said none, and the sheet keeps that
                    reading.chosen = NOT_USED
                continue
            spent += len(extract.rows) * bool(use)
            other = read_as(reading.label, use.label) if use and spent <= _ROWS_TO_SPEND else None
            if question := _question(reading.label, suspect, census, other):
                reading.found, reading.note = "", question
                questions.append(question + (f" ({use.flag} NAME, or none)" if use else ""))
                break
    return questions


def _question(heading: str, suspect: Suspect, census: Census, other: Census | None) -> str:
    lead = f"'{heading}' {suspect.why}."
    if other is None or other.obstacle:
        return "" if other and suspect.must_make_sense else lead
    effect = "Then the export can be read" if census.obstacle else next(_effects(heading, suspect, other, census), "")
    return effect and f"{lead} {effect}."


def _effects(heading: str, suspect: Suspect, other: Census, census: Census) -> Iterator[str]:
    how = f"Counted by {heading}" if suspect.use in ("id", "count") else f"Read by {heading}"
    counts = _counts(census)
    for what, theirs in _counts(other).items():
        if abs(theirs - (own := counts.get(what, 0))) > 1e-6:
            yield f"{how} there are {theirs:,.10g} {what}, not {own:,.10g}"
    own_values = {(one.parameter, one.grade): one.value for one in census.estimates if one.practice is None}
    for one in (one for one in other.estimates if one.practice is None):
        before, is_money = own_values.get((one.parameter, one.grade)), one.parameter in _SAME
        if before is None or abs(one.value - before) > (_SAME[one.parameter] * before if is_money else 0.005):
            theirs_, own_ = (
                "unknown" if v is None else f"{v:,.0f}" if is_money else f"{v:.1%}" for v in (one.value, before)
            )
            yield f"{how} the {one.parameter.lower()} of {one.grade} is {theirs_}, not {own_}"


def _counts(census: Census) -> dict[str, float]:
    staff, moves = census.people.staff, census.people.moves
    return {
        "people": census.staff,
        **{f"in {grade}": round(sum(one.count for one in staff if one.grade == grade), 2) for grade in census.grades},
        "leavers in the last twelve months": len(
            census.people.moved(LEAVES, census.as_of - timedelta(365), census.as_of)
        ),
        "practices": len({one.practice for one in staff}),
        "known moves": sum(one.day > census.as_of for one in moves if one.kind in (JOINS, LEAVES)),
    }
