"""Judges every column for every use, by its heading and its values, and takes the best reading of them all."""

from __future__ import annotations

import re
from collections.abc import Callable, Collection, Mapping
from functools import cache

from ...inputs.files.grid import Cell
from ...inputs.names import key, label_key
from . import vocabulary
from .dates import is_blank_date, is_date, is_period
from .fields import FIELDS, Field
from .profiles import Profile, is_figure
from .readings import COLUMN, EVERYTHING, QuestionError, Readings
from .source import Extract
from .vocabulary import LEAVE_OUT, LEFT, STAYS

NOT_USED = "Not used"
USES = (*(one.label for one in FIELDS), NOT_USED)
# Points. Either a heading or clear values are enough for a use, and each later usual name is worth a little less.
USUAL, TELLING, _CLEAR_VALUES, _PER_RANK = 10.0, 6.0, 5.0, 0.2
_RULED_OUT = -100.0
_CANDIDATES = 4  # for each use
_MOST_STATUSES = 40
_OF_GROUPS = ("rate", "exits")
_VALUE_TESTS: dict[str, Callable[[Cell], object]] = {
    "leaving_date": lambda cell: is_date(cell) or is_blank_date(cell),
    "start_date": is_date,
    "rehire_date": lambda cell: is_date(cell) or is_blank_date(cell),
    "rate": is_figure,
    "exits": is_figure,
    "row_date": lambda cell: is_date(cell) or is_period(cell),
    "pay_per": lambda cell: (
        re.search(r"year|annu|month|week|night|da[iy]|hour|quarter", key(str(cell))) or vocabulary.period_of(str(cell))
    ),
    "pay": is_figure,
    "count": lambda cell: is_figure(cell) or vocabulary.is_contract(str(cell)),
}


def choose_columns(extract: Extract, readings: Readings, grades: Collection[str]) -> None:
    """Around the user's own choices. `grades` are the keys of the labels that are known to be grades."""
    chosen = {at: key(readings.chosen(COLUMN, heading)) for at, heading in extract.headings.items()}
    extract.columns = {one.name: at for one in FIELDS for at, use in chosen.items() if use == key(one.label)}
    free = {at: extract.profile(at) for at in extract.unused if not chosen[at]}
    scores = {
        one.name: {at: points for at, column in free.items() if (points := score(one, column, grades)) >= _CLEAR_VALUES}
        for one in FIELDS
        if one.name not in extract.columns
    }
    extract.columns |= _best_whole_reading(scores)
    if "leaver" not in extract.columns and extract.columns.get("second_status") in free:
        extract.columns["leaver"] = extract.columns.pop("second_status")
    # "Pay frequency" beside "Annual salary" says how often it is paid out, not what it is for.
    if extract.columns.get("pay_per") in free and (
        not extract.heading("pay") or vocabulary.period_of(extract.heading("pay"))
    ):
        del extract.columns["pay_per"]
    # Beside a person, a day rate may be their pay.
    if "count" not in extract.columns or "id" in extract.columns:
        extract.columns = {use: at for use, at in extract.columns.items() if use not in _OF_GROUPS or at not in free}
    join_by_name(extract, free)


def join_by_name(extract: Extract, free: Collection[int]) -> int | None:
    """Only a person's rows on different dates need a name to join them. Elsewhere namesakes would become one."""
    names = [at for at in extract.unused if at in free and extract.profile(at).names_people]
    if names and "id" not in extract.columns and len(extract.values_of("row_date")) > 1:
        extract.columns["id"] = max(names, key=lambda at: len(extract.values(at)))
        return extract.columns["id"]
    return None


def _best_whole_reading(scores: Mapping[str, Mapping[int, float]]) -> dict[str, int]:
    """One column at most for each use, and one use for each column, with the most points in all."""
    uses = [(use, sorted(points, key=lambda at: -points[at])[:_CANDIDATES]) for use, points in scores.items()]

    @cache
    def best(first: int, taken: frozenset[int]) -> tuple[float, dict[str, int]]:
        if first == len(uses):
            return 0.0, {}
        (use, columns), later = uses[first], {at for _, others in uses[first + 1 :] for at in others}
        options = []
        for at in (at for at in columns if at not in taken):
            points, rest = best(first + 1, frozenset(taken | {at}) & later)
            options.append((points + scores[use][at], {use: at, **rest}))
        return max([*options, best(first + 1, taken & later)], key=lambda option: round(option[0], 6))

    return best(0, frozenset())[1]


def guess_the_grade(extract: Extract, readings: Readings) -> None:
    """Of the columns of labels, the one that best explains the largest figures, which are likely pay."""
    free = [at for at in extract.unused if not readings.chosen(COLUMN, extract.headings[at])]
    labels = [at for at in free if (one := extract.profile(at)).has_few_labels(_MOST_STATUSES) and one.may_be_a_grade]
    figures = [extract.columns["pay"]] if "pay" in extract.columns else [at for at in free if extract.is_large(at)]
    if labels:
        at = max(labels, key=lambda own: max((extract.explained(one, own) for one in figures), default=0))
        extract.columns["grade"], heading = at, extract.headings[at]
        text = f"No heading says which column is the grade (--grade-column). What does '{heading}' hold?"
        readings.ask(readings.read(COLUMN, heading, "", USES), text, "Grade", EVERYTHING)


def record_columns(extract: Extract, readings: Readings) -> None:
    uses = {extract.columns[one.name]: one.label for one in reversed(FIELDS) if one.name in extract.columns}
    headings = list(extract.headings.values())
    for at, heading in extract.headings.items():
        reading = readings.read(COLUMN, heading, uses.get(at, NOT_USED), USES)
        if at in uses and headings.count(heading) > 1:
            raise QuestionError(f"The roster has two columns named '{heading}'. Rename one.")
        if reading.chosen and reading.value != uses.get(at, NOT_USED):
            reading.note = "Not used: choose each use for one column only"


def score(use: Field, column: Profile, grades: Collection[str]) -> float:
    by_heading = heading_score(use, column)
    if not by_heading and column.is_about_something_else:
        return 0
    if not column.values:
        return by_heading - 3  # a usual name still takes it, unless another column has something to say
    return by_heading + _value_score(use.name, column, by_heading, grades)


def heading_score(use: Field, column: Profile) -> float:
    plain = label_key(re.sub(r"[(\[].*|[?.#%]", "", column.heading))
    if use.name in ("industry", "line"):  # its name, which may stand beside its code
        plain = re.sub("(name|description|desc)$", "", plain)
    usual = [label_key(name) for name in use.usual_names.split(",")]
    if plain in usual:
        return USUAL - _PER_RANK * usual.index(plain)
    return TELLING if use.tells(column.words) and not column.is_about_something_else else 0


def grade_share(column: Profile, grades: Collection[str]) -> float:
    return column.share(lambda cell: key(str(cell)) in grades)


def _value_score(use: str, column: Profile, by_heading: float, grades: Collection[str]) -> float:
    is_usual = by_heading > TELLING
    if use in ("leaver", "second_status"):
        return _status_score(column, by_heading) - 0.5 * (use == "second_status") * is_usual
    if use in _VALUE_TESTS:
        is_believed = is_usual and use not in ("row_date", "pay_per")  # unless another column fits better
        return 0 if column.share(_VALUE_TESTS[use]) > 0.7 else -2.5 if is_believed else _RULED_OUT
    if column.holds_dates:
        return _RULED_OUT
    if use in ("grade", "previous_grade"):
        # Small numbers may be a score or a count of years as well as a level.
        is_telling = by_heading or (use == "grade" and not column.holds_numbers and len(column.values) > 1)
        return _CLEAR_VALUES * bool(is_telling and grade_share(column, grades) >= 0.6)
    if use == "worker_type":
        names_some = column.share(lambda cell: vocabulary.is_no_employee(str(cell)))
        is_all_known = column.share(lambda cell: vocabulary.worker_type_of(str(cell), "")) > 0.6
        return _RULED_OUT if len(column.values) > _MOST_STATUSES else _CLEAR_VALUES * bool(names_some and is_all_known)
    if use == "reason" and not by_heading:
        return _CLEAR_VALUES * (column.is_sparse and _gives_reasons(column))
    if use not in ("industry", "line"):
        return 0
    is_a_code = column.share(lambda cell: re.search(r"\d", str(cell))) > 0.9
    return -0.9 * (len(column.values) == 1) - 0.5 * is_a_code


def _gives_reasons(column: Profile) -> bool:
    kinds = column.shares(lambda cell: vocabulary.is_nothing(str(cell)) or vocabulary.reason_of(str(cell)))
    return (
        len(column.values) <= _MOST_STATUSES and kinds[""] < 0.3 * (1 - kinds[True]) and kinds[vocabulary.TURNOVER] > 0
    )


def _status_score(column: Profile, by_heading: float) -> float:
    """Under a telling heading, words that aren't known make it a status to ask about."""
    if column.holds_dates or len(column.values) > _MOST_STATUSES * (1 + 9 * (by_heading > TELLING)):
        return _RULED_OUT
    if not by_heading:
        kinds = column.shares(lambda cell: vocabulary.status_in_words(str(cell)))
        return _CLEAR_VALUES * bool(kinds[LEFT] and kinds[STAYS] and kinds[""] < 0.2)
    kinds = column.shares(
        lambda cell: vocabulary.is_nothing(str(cell)) or vocabulary.status_of(str(cell), column.heading)
    )
    if kinds[LEFT] or kinds[LEAVE_OUT]:
        return 2
    is_of_contracts = column.share(lambda cell: vocabulary.is_contract(str(cell))) > 0.5
    return 0 if (kinds[""] and len(column.values) > 1) or (by_heading > TELLING and not is_of_contracts) else _RULED_OUT
