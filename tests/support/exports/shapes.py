"""These functions lay people out as records, in each shape that an export may have.

A record is a row of an export, as a dict by the keys of `wording.COLUMNS`. `record_of`
makes a person's record for a given day.
"""

from collections import Counter
from datetime import date, timedelta
from enum import StrEnum
from typing import NamedTuple

from .people import GRADES, TODAY

SNAPSHOT_DAYS = [date(year, 11, 30) for year in range(2023, 2027)]


class Shape(StrEnum):
    """A shape says what a row of an export stands for."""

    PEOPLE = "people"
    GROUPS = "groups"
    SNAPSHOTS = "snapshots"
    SPELLS = "spells"
    EVENTS = "events"
    TWO_SHEETS = "two sheets"
    PIVOT = "pivot"

    @property
    def has_only_counts(self):
        """Return whether the rows count people, and say nothing of any one of them."""
        return self in (Shape.GROUPS, Shape.PIVOT)


class Layout(NamedTuple):
    """A layout has the records of each sheet, and the fields that its shape needs."""

    sheets: list[list[dict]]
    fields: list[str]


def person_record(person, day, pro_rata):
    """Return all that an export could say of a person on this day.

    With `pro_rata`, a part-timer's pay is for their own hours.
    """
    grade = person.grade_on(day)
    paid_share = person.fte if pro_rata else 1
    return person.decoys | {
        "id": f"E{person.number}",
        "grade": GRADES[grade],
        "line": person.line,
        "hired": person.hired,
        "left": person.left,
        "status": "gone" if person.left else "here",
        "kind": "external" if person.is_external else "own",
        "fte": person.fte,
        "hours": 40 * person.fte,
        "pay": round(person.pay(grade) * paid_share),
    }


def lay_out(shape, people, record_of, chance):
    """Return the layout of these people in this shape."""
    match shape:
        case Shape.GROUPS | Shape.PIVOT:
            return _groups(people)
        case Shape.SNAPSHOTS:
            return _snapshots(people, record_of)
        case Shape.SPELLS:
            return _spells(people, record_of)
        case Shape.EVENTS:
            return _events(people, record_of)
        case Shape.TWO_SHEETS:
            return _staff_and_leavers(people, record_of)
        case Shape.PEOPLE:
            return _row_for_each(people, record_of, chance)


def _groups(people):
    counts = Counter()
    for person in people:
        if person.is_here(TODAY) and not person.is_external:
            counts[person.line, GRADES[person.grade_on(TODAY)]] += person.fte
    records = [
        {"line": line, "grade": grade, "count": round(count, 2)}
        for (line, grade), count in sorted(counts.items())
    ]
    return Layout([records], fields=["count"])


def _snapshots(people, record_of):
    records = []
    for day in SNAPSHOT_DAYS:
        for person in people:
            if person.is_here(day):
                records.append(record_of(person, day) | {"on": day})
    return Layout([records], fields=["id", "on"])


def _spells(people, record_of):
    records = []
    for person in people:
        starts = [step.day for step in person.steps]
        ends = [day - timedelta(1) for day in starts[1:]]
        ends.append(person.left)
        for start, end in zip(starts, ends, strict=True):
            records.append(record_of(person, start) | {"from": start, "until": end})
    return Layout([records], fields=["id", "from", "until"])


def _events(people, record_of):
    def event(person, day, what):
        return record_of(person, day) | {"from": day, "event": what}

    records = []
    for person in people:
        hire, *promotions = person.steps
        records.append(event(person, hire.day, "joins"))
        records += [event(person, step.day, "rises") for step in promotions]
    for person in people:
        if person.left:
            records.append(event(person, person.left, "leaves"))
    return Layout([records], fields=["id", "from", "event"])


def _staff_and_leavers(people, record_of):
    staff = [record_of(person, TODAY) for person in people if not person.left]
    leavers = [record_of(person, TODAY) for person in people if person.left]
    return Layout([staff, leavers], fields=["id", "hired", "left"])


def _row_for_each(people, record_of, chance):
    records = [record_of(person, TODAY) for person in people]
    more_fields = chance.choice(
        [["left"], ["left", "status"], ["id", "left"], ["id", "status", "left"]]
    )
    return Layout([records], fields=["hired", *more_fields])
