"""These functions import an export as a truthful user would, and check the count."""

from collections import Counter
from functools import partial

from consultplan.inputs.files.grid import Grid
from consultplan.model.firm import Practice
from consultplan.roster.census import Known
from consultplan.roster.people import LEAVES
from consultplan.roster.reading.readings import (
    AS_OF,
    COLUMN,
    KINDS,
    OPTION,
    SHAPE,
    Readings,
)
from consultplan.roster.reading.source import SourceSheet
from consultplan.roster.survey import survey

from .generator import A_YEAR_AGO
from .people import GRADES, TODAY

_MOST_ROUNDS = 8
_TOLERANCE = 1e-4
_WORKBOOK = Known(
    grades=GRADES,
    is_example=False,
    only_practice=Practice("General", "General"),
    currency="",
)


def imported(export):
    """Answer every question truly, and return the census and what was asked."""
    sheets = [
        SourceSheet(name, partial(Grid.of, name, rows))
        for name, rows in export.sheets.items()
    ]
    choices = {}
    asked = []
    for _ in range(_MOST_ROUNDS):
        readings = _readings_with(choices)
        census = survey(sheets, readings, known=_WORKBOOK, flags={})
        if not census.obstacle:
            break
        asked.append(census.obstacle)
        choices |= _true_choices(readings, export.answers)
    return census, asked


def _readings_with(choices):
    """Return fresh readings that hold these choices, and count the staff today."""
    readings = Readings()
    for (kind, label), value in (choices | {(OPTION, AS_OF): str(TODAY)}).items():
        readings.choose(kind, label, value)
    return readings


def _true_choices(readings, answers):
    """Return the answer to each open question, by its kind and its label."""
    questions = []
    for kind in KINDS:
        questions += [reading for reading in readings.made(kind) if reading.is_open]

    choices = {}
    # An obstacle that names no cell sends the user to look over the columns.
    for reading in questions or readings.made(COLUMN):
        if reading.kind in (COLUMN, OPTION):
            answer = answers.get(reading.label, "")
        else:
            answer = answers.get(("label", reading.label), "")
        choices[reading.kind, reading.label] = answer
    # So does a question about the shape.
    if any(question.label == SHAPE for question in questions):
        for column in readings.made(COLUMN):
            choices[COLUMN, column.label] = answers[column.label]
    return choices


def differences(census, truth):
    """Return the counted and the true value of each figure on which they differ."""
    counted = Counter()
    for grade, pay in census.mean_pay.items():
        if ("pay", grade) in truth:
            counted["pay", grade] = pay
    for person in census.people.staff:
        counted[person.grade, person.practice.business_line] += person.count
    if "left" in truth:
        exits = census.people.moved(LEAVES, A_YEAR_AGO, TODAY)
        counted["left"] = sum(move.person.count for move in exits)

    wrong = {}
    for figure in counted.keys() | truth.keys():
        true_value = truth.get(figure, 0)
        if abs(counted[figure] - true_value) > _TOLERANCE * max(true_value, 1):
            wrong[figure] = (counted[figure], true_value)
    return wrong
