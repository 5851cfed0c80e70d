"""Decides what each column holds, by its values as well as its heading."""

from __future__ import annotations

import re
from collections import Counter, defaultdict
from collections.abc import Callable

from ...inputs.files.grid import Cell
from ...inputs.names import key, label_key
from . import vocabulary
from .dates import is_blank_date, is_date, is_period
from .fields import FIELDS, Field
from .readings import COLUMN, QuestionError, Readings
from .source import Extract
from .vocabulary import LEFT, STAYS, status_in_words, status_of, words_of

NOT_USED = "Not used"
USES = (*(one.label for one in FIELDS), NOT_USED)
_SAMPLE = 300  # of a column's commonest values
_ABOUT_SOMETHING_ELSE = re.compile(r"\b(birth|dob|marital|supervisor|manager s?|managers|contract|probation|review)\b")
_NOT_FOR = {
    "grade": r"previous|prior|prev|last|former|date|since|change|time|years|performance|rating",
    "leaver": r"risk|eligible|rehire|regret\w*|voluntary|directory|predicted",
    "count": r"salary|pay|cost|rate|hours|previous|prior",
    "pay": r"date|currency|grade|band|range|hike|change|increase|previous|prior|min|max",
}
_NAMES_A_PERSON = ("worker", "employee", "name", "employee name", "full name")


def choose_columns(extract: Extract, readings: Readings) -> None:
    """The user's choices, then usual names, then telling words, then values alone."""
    chosen = {at: key(readings.chosen(COLUMN, heading)) for at, heading in extract.headings.items()}
    extract.columns = {one.name: at for one in FIELDS for at, use in chosen.items() if use == key(one.label)}
    for finder in (_by_usual_name, _by_telling_words, _by_values):
        for field in (one for one in FIELDS if one.name not in extract.columns):
            at = finder(extract, field, [at for at in extract.unused if not chosen[at]])
            extract.columns.update({} if at is None else {field.name: at})


def record_columns(extract: Extract, readings: Readings) -> None:
    uses = {extract.columns[one.name]: one.label for one in reversed(FIELDS) if one.name in extract.columns}
    headings = list(extract.headings.values())
    for at, heading in extract.headings.items():
        reading = readings.read(COLUMN, heading, uses.get(at, NOT_USED), USES)
        if at in uses and headings.count(heading) > 1:
            raise QuestionError(f"The roster has two columns named '{heading}'. Rename one.")
        if reading.chosen and reading.value != uses.get(at, NOT_USED):
            reading.note = "Not used: choose each use for one column only"


def _by_usual_name(extract: Extract, field: Field, free: list[int]) -> int | None:
    plain = {label_key(re.sub(r"[(\[].*|[?.#%]", "", extract.headings[at])): at for at in reversed(free)}
    found = (plain.get(label_key(name)) for name in field.usual_names.split(","))
    return next((at for at in found if at is not None and _fits(extract, field, at, is_usual=True)), None)


def _by_telling_words(extract: Extract, field: Field, free: list[int]) -> int | None:
    def tells(words: str) -> bool:
        is_other = re.search(rf"\b({_NOT_FOR.get(field.name, '$^')})\b", words) or _ABOUT_SOMETHING_ELSE.search(words)
        return field.tells(words) and not is_other

    return next((at for at in free if tells(words_of(extract.headings[at])) and _fits(extract, field, at)), None)


def _by_values(extract: Extract, field: Field, free: list[int]) -> int | None:
    free = [at for at in free if not _ABOUT_SOMETHING_ELSE.search(words_of(extract.headings[at]))]
    if field.name == "leaver":
        statuses = {at: _shares(extract.values(at), lambda cell: status_in_words(str(cell))) for at in free}
        return next((at for at, of in statuses.items() if of[LEFT] and of[STAYS] and of[""] < 0.2), None)
    if field.name == "id" and "row_date" in extract.columns:  # elsewhere namesakes would become one person
        return next((at for at in free if words_of(extract.headings[at]) in _NAMES_A_PERSON), None)
    return None


def _fits(extract: Extract, field: Field, at: int, is_usual: bool = False) -> bool:
    """A usual name is believed unless the values contradict it."""
    values, heading = extract.values(at), extract.headings[at]
    if field.name == "leaver":
        statuses = _shares(values, lambda cell: status_of(str(cell), heading))
        if not statuses[LEFT] and _shares(values, lambda cell: vocabulary.is_contract(str(cell)))[True] > 0.5:
            return False
        return bool(values) and (is_usual or (statuses[""] < 0.2 and statuses[LEFT] > 0))
    tests: dict[str, Callable[[Cell], object]] = {
        "leaving_date": lambda cell: is_date(cell) or is_blank_date(cell),
        "start_date": is_date,
        "row_date": lambda cell: is_date(cell) or is_period(cell),
        "pay_per": lambda cell: vocabulary.period_of(str(cell)),
        "pay": _is_figure,
        "count": lambda cell: _is_figure(cell) or vocabulary.is_contract(str(cell)),
    }
    if field.name not in tests or (is_usual and field.name not in ("row_date", "pay_per")):
        return is_usual or bool(values)
    # "Pay frequency" beside "Annual salary" says how often it is paid out, not what it is for.
    if field.name == "pay_per" and (not extract.heading("pay") or vocabulary.period_of(extract.heading("pay"))):
        return False
    return _shares(values, lambda cell: bool(tests[field.name](cell)))[True] > 0.7


def _is_figure(cell: Cell) -> bool:
    return isinstance(cell, float) or bool(re.fullmatch(r"\D{0,4}\d[\d\s.,']*\D{0,4}", str(cell)))


def is_numeric(extract: Extract, at: int) -> bool:
    return _shares(extract.values(at), lambda cell: bool(re.fullmatch(r"[\d\s.,]+", str(cell))))[True] > 0.9


def holds_dates(extract: Extract, at: int) -> bool:
    """Bare numbers may be anything, so they don't count here."""
    shares = _shares(extract.values(at), lambda cell: not str(cell).replace(".0", "").isdecimal() and is_date(cell))
    return shares[True] > 0.9 and not _ABOUT_SOMETHING_ELSE.search(words_of(extract.headings[at]))


def _shares(values: Counter[Cell], kind_of: Callable[[Cell], object]) -> dict[object, float]:
    sample = values.most_common(_SAMPLE)
    total, shares = sum(count for _, count in sample), defaultdict[object, float](float)
    for cell, count in sample:
        shares[kind_of(f"{cell:.15g}" if isinstance(cell, float) else cell)] += count / total
    return shares
