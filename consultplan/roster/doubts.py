"""Asks about each unused column that would change the answer, and shows how."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterator
from datetime import timedelta

from .. import schema
from .census import Census
from .people import JOINS, LEAVES
from .reading.columns import NOT_USED
from .reading.fields import BY_NAME
from .reading.readings import A_DETAIL, A_RATE, COLUMN, EVERYTHING, THE_PAY, Question
from .reading.sheets import ColumnFlags
from .suspects import Suspect, suspects

ReadAs = Callable[[str, str], Census]  # the export again, with a column put to a use
_ROWS_TO_SPEND = 250_000  # on reading it again. Beyond that, questions come without their effect
_SAME = {schema.LABOUR_COST: 0.02}  # as a share. Rates may differ by half a point


def raise_doubts(census: Census, read_as: ReadAs, flags: ColumnFlags, grades: Collection[str]) -> None:
    """Turns the doubtful columns' readings into questions. Those that could be anything share one."""
    readings, unknown, spent = census.readings, [], 0
    chosen, guessed = (
        {one.value for one in readings.made(COLUMN) if one.chosen},
        set(census.extracts and census.extracts[0].columns),
    )
    for extract, at in [(one, at) for one in census.extracts for at in one.unused]:
        reading = readings.read(COLUMN, extract.headings[at])
        if reading.chosen or reading.found != NOT_USED:
            continue
        for suspect in suspects(extract, at, grades, census.as_of.year):
            if (use := BY_NAME.get(suspect.use)) is None:
                reading.found, reading.guess, reading.note = "", NOT_USED, f"It {suspect.why}."
                unknown.append(f"'{reading.label}'")
                break
            if use.label in chosen or use.name in flags:
                if use.label not in chosen:  # the flag said none, and the sheet keeps that
                    reading.chosen = NOT_USED
                continue
            spent += len(extract.rows)
            other = read_as(reading.label, use.label) if spent <= _ROWS_TO_SPEND else None
            if effect := _effect(reading.label, suspect, census, other):
                reading.note = f"'{reading.label}' {suspect.why}. {effect.text}".strip()
                guess = use.label if suspect.is_likely and use.name not in guessed else NOT_USED
                guessed |= {use.name} if guess != NOT_USED else set()
                readings.ask(reading, f"{reading.note} ({use.flag} NAME, or none)", guess, effect.weight)
                break
    if unknown:
        text = f"Does {' or '.join(unknown)} give the business line, or say who has left or isn't an employee?"
        readings.questions.append(Question(f"{text} Best guess: {NOT_USED} (--not-used NAME).", A_DETAIL, COLUMN))


def _effect(heading: str, suspect: Suspect, census: Census, other: Census | None) -> Question | None:
    if other is None or other.is_stuck:
        return None if other and suspect.must_make_sense else Question("", A_DETAIL)
    if census.is_stuck:
        return Question("Then the export can be read.", EVERYTHING)
    return next(_effects(heading, suspect, other, census), None)


def _effects(heading: str, suspect: Suspect, other: Census, census: Census) -> Iterator[Question]:
    how = f"Counted by {heading}" if suspect.use in ("id", "count") else f"Read by {heading}"
    counts = _counts(census)
    for what, theirs in _counts(other).items():
        if abs(theirs - (own := counts.get(what, 0))) > 1e-6:
            yield Question(
                f"{how} there are {theirs:,.10g} {what}, not {own:,.10g}.", min(abs(theirs - own) / census.staff, 1)
            )
    own_values = {(one.parameter, one.grade): one.value for one in census.estimates if one.practice is None}
    for one in (one for one in other.estimates if one.practice is None):
        before, is_money = own_values.get((one.parameter, one.grade)), one.parameter in _SAME
        if before is None or abs(one.value - before) > (_SAME[one.parameter] * before if is_money else 0.005):
            theirs_, own_ = (
                "unknown" if v is None else f"{v:,.0f}" if is_money else f"{v:.1%}" for v in (one.value, before)
            )
            text = f"{how} the {one.parameter.name.lower()} of {one.grade} is {theirs_}, not {own_}."
            yield Question(text, THE_PAY if is_money else A_RATE)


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
