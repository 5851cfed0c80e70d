"""This draws an export, with the true answer to each question and the true counts."""

import random
from collections import Counter
from datetime import date, timedelta
from functools import partial
from typing import NamedTuple

from .people import GRADES, LINES, TODAY, draw_people
from .shapes import SNAPSHOT_DAYS, Shape, lay_out, person_record
from .wording import COLUMNS, DECOYS, LABELLED, LABELS, Style

A_YEAR_AGO = TODAY - timedelta(365)

_FEWEST_FOR_MEAN_PAY = 5
# This is what the Import sheet calls each shape.
_SHAPE_ANSWERS = {
    Shape.PEOPLE: "One row for each person",
    Shape.TWO_SHEETS: "One row for each person",
    Shape.GROUPS: "Groups with a count",
    Shape.PIVOT: "Groups with a count",
    Shape.SNAPSHOTS: "Repeated snapshots",
    Shape.SPELLS: "Job history",
    Shape.EVENTS: "Job history",
}


class Export(NamedTuple):
    """An export is what an HR system might write, with what is true of it.

    Attributes:
        sheets: The rows of each sheet, by its name.
        answers: The true answer for each heading, option and `("label", text)`.
        truth: The FTE of each `(grade, line)`. Where the export shows them, also the
            mean pay under `("pay", grade)`, and the last year's leavers under "left".
    """

    sheets: dict
    answers: dict
    truth: dict


def export(seed, shape, style):
    """Return the export that this seed gives, in a shape and a style of headings."""
    chance = random.Random(f"{seed} {shape} {style}")
    people = draw_people(chance)
    pro_rata = chance.random() < 0.5
    record_of = partial(person_record, pro_rata=pro_rata)
    layout = lay_out(shape, people, record_of=record_of, chance=chance)

    fields = [*layout.fields, "grade", "line"]
    if not shape.has_only_counts:
        fields += _draw_personal_fields(people, chance)
    chance.shuffle(fields)
    headings = _draw_headings(fields, style, chance)
    day_format = chance.choice(["%Y-%m-%d", "%d/%m/%Y", "%d.%m.%Y"])

    if shape is Shape.PIVOT:
        (records,) = layout.sheets
        has_total = style is Style.USUAL or chance.random() < 0.5
        tables = [_pivot_table(records, headings, has_total=has_total, chance=chance)]
    else:
        tables = [
            _table(records, headings, style=style, day_format=day_format)
            for records in layout.sheets
        ]

    sheets = dict(zip(("Staff", "Leavers"), tables, strict=False))
    answers = _true_meanings(headings, style)
    answers |= _true_options(shape, header=sheets["Staff"][0], pro_rata=pro_rata)
    return Export(sheets, answers, _truth(people, shape, has_pay="pay" in fields))


def _draw_personal_fields(people, chance):
    """Choose the fields that these people need, and some that they don't."""
    fields = []
    working_time = chance.choice(["fte", "fte", "hours"])
    if any(person.fte < 1 for person in people):
        fields.append(working_time)
    if any(person.is_external for person in people):
        fields.append("kind")
    if chance.random() < 0.7:
        fields.append("pay")
    decoys = chance.randrange(5)
    return fields + chance.sample(DECOYS, decoys)


def _draw_headings(fields, style, chance):
    """Choose a heading for each field."""
    if style is Style.MEANINGLESS:
        return {field: f"Column {number}" for number, field in enumerate(fields, 1)}
    return {field: chance.choice(COLUMNS[field].in_style(style)) for field in fields}


def _table(records, headings, style, day_format):
    """Return the header, and a row for each record."""

    def cell(field, value):
        if isinstance(value, date):
            return value.strftime(day_format)
        if field in LABELLED:
            return LABELS[value].in_style(style)
        return value

    rows = [list(headings.values())]
    for record in records:
        rows.append([cell(field, record[field]) for field in headings])
    return rows


def _pivot_table(records, headings, has_total, chance):
    """Return the counts with grades down and lines across, or the other way round."""
    labels = {"grade": GRADES, "line": LINES}
    down, across = chance.sample(["grade", "line"], 2)
    counts = {(record[down], record[across]): record["count"] for record in records}

    header = [headings[down], *labels[across]]
    if has_total:
        header.append("Total")
    rows = [header]
    for label in labels[down]:
        numbers = [counts.get((label, column), 0) for column in labels[across]]
        if has_total:
            numbers.append(round(sum(numbers), 2))
        rows.append([label, *numbers])
    return rows


def _true_meanings(headings, style):
    """Return what each heading and each label means."""
    meanings = {heading: COLUMNS[field].meaning for field, heading in headings.items()}
    for label in LABELS.values():
        meanings["label", label.in_style(style)] = label.meaning
    return meanings


def _true_options(shape, header, pro_rata):
    """Return the right choice for each option that an import may ask about."""
    part_time_pay = "For their own hours" if pro_rata else "For full time"
    numbers_are = "People by grade" if GRADES[0] in header else "People by practice"
    return {
        "Dates": "Day first",
        "Part-timers' pay is": part_time_pay,
        "The columns of numbers are": numbers_are,
        "Shape": _SHAPE_ANSWERS[shape],
    }


def _truth(people, shape, has_pay):
    """Return what an import of these people should count. `Export` has the keys."""
    day = SNAPSHOT_DAYS[-1] if shape is Shape.SNAPSHOTS else TODAY
    employees = [person for person in people if not person.is_external]
    staff = [person for person in employees if person.is_here(day)]

    truth = Counter()
    for person in staff:
        truth[GRADES[person.grade_on(day)], person.line] += person.fte
    if has_pay:
        for grade, name in enumerate(GRADES):
            in_grade = [person for person in staff if person.grade_on(day) == grade]
            if len(in_grade) >= _FEWEST_FOR_MEAN_PAY:
                payroll = sum(person.pay(grade) * person.fte for person in in_grade)
                truth["pay", name] = payroll / sum(person.fte for person in in_grade)
    if not shape.has_only_counts and shape is not Shape.SNAPSHOTS:
        leavers = [person for person in employees if person.left]
        truth["left"] = sum(
            person.fte for person in leavers if person.left > A_YEAR_AGO
        )
    return dict(truth)
