"""Questions that arise from the rows, once they have been read."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from datetime import date

from ..answers.wording import counted
from .people import People, Person
from .reading.readings import A_RATE, ACTIVE_BUT_LEFT, LABEL_KINDS, OPTION, REASON, Question, Reading, Readings
from .reading.vocabulary import LEFT, STAYS

_MOST_NAMED = 12


def ask_about_labels(people: People, readings: Readings, guessed: Collection[str]) -> None:
    """One question for each kind. A label that only some leaver's old grade has stops nothing."""
    rows = len(people.everyone) + sum(map(len, people.skipped.values()))
    for kind in LABEL_KINDS:
        unknown = [one for one in readings.made(kind) if one.is_open]
        more = f" and {len(unknown) - _MOST_NAMED} more" if len(unknown) > _MOST_NAMED else ""
        labels = ", ".join(map(_told, unknown[:_MOST_NAMED]))
        text = f"Please say how to read these {kind.lower()} labels: {labels}{more}."
        share = sum(one.rows or 0 for one in unknown) / max(rows, 1)
        if unknown and (kind in guessed or people.awaits_an_answer):
            readings.questions.append(Question(text, min(share, A_RATE) if kind == REASON else share, kind))
        elif not all(one.guess and not one.note for one in unknown):
            people.notes.append(text)


def _told(label: Reading) -> str:
    hint = f". {label.note}" if label.note else f", best guess: {label.guess}" if label.guess else ""
    return f"'{label.label}' ({counted(label.rows or 0, 'row')}{hint})"


def ask_about_stale_statuses(rows: Sequence[Person], as_of: date, readings: Readings) -> None:
    """Either the status was never updated, or they came back and the date was never cleared."""
    stale = [
        one
        for one in rows
        if one.status == STAYS
        and one.left_on
        and (one.joined_on or date.min) <= one.left_on <= min(as_of, date.today())
    ]
    if stale:
        reading = readings.read(OPTION, ACTIVE_BUT_LEFT, "", (LEFT, STAYS))
        text = f"{counted(len(stale), 'row')} with an active status and a past leaving date: have they left?"
        if (reading.value or readings.ask(reading, text, LEFT, len(stale) / len(rows))) == LEFT:
            for one in stale:
                one.status = LEFT
