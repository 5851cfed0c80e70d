"""Columns that a reading leaves over, though they look as if they had a use."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Collection, Iterator
from itertools import islice
from typing import NamedTuple

from ..inputs.files.grid import Cell
from .reading import vocabulary
from .reading.columns import TELLING, grade_share, heading_score
from .reading.dates import is_blank_date, readings_of
from .reading.fields import BY_NAME, FIELDS
from .reading.profiles import Profile
from .reading.source import Extract

_ROWS_TRIED = 3000
_FEW_LABELS, _SOME_LABELS = 6, 50
_LIKE_AN_ID = re.compile(r"(\b(id|no|nr|num|number|key|code|ref)|[a-z]{3}id)$")
_OF_A_POST = re.compile(
    r"\b(job|position|post|role|title|team|unit|group|dept|department|org\w*|client|project|pay\w*)\b"
)
_RECENT = 15  # years: a column with no date this recent holds birthdays


class Suspect(NamedTuple):
    use: str  # a field's name
    why: str
    must_make_sense: bool = False  # it is let off if the export can't be read with it
    is_likely: bool = False  # enough to be the best guess


def suspects(extract: Extract, at: int, grades: Collection[str], this_year: int) -> Iterator[Suspect]:
    """The uses that an unused column could have, the likeliest first."""
    column = extract.profile(at)
    if column.is_about_something_else or not column.filled:
        return
    is_foreign = not _is_understood(column) and (column.is_opaque or _is_foreign(extract))
    yield from _rivals(extract, column, grades)
    if column.holds_dates:
        yield from _dates(extract, at, this_year)
        return
    if _is_like_an_id(extract, at, is_foreign):
        has_id = "id" in extract.columns
        yield Suspect("id", "repeats like an ID", has_id and not is_foreign, _rows_agree(extract, at))
    yield from _labels(extract, at, is_foreign)
    if "pay" not in extract.columns and not _LIKE_AN_ID.search(column.words) and _is_like_pay(extract, at):
        yield Suspect("pay", "rises with the grade, like pay", is_likely=True)
    elif column.holds_figures and not _is_understood(column):
        yield from _figures(extract, column, is_foreign)


def _is_understood(column: Profile) -> bool:
    is_known = column.is_about_something_else or column.names_people or _OF_A_POST.search(column.words)
    return bool(is_known) or any(heading_score(use, column) for use in FIELDS)


def _is_foreign(extract: Extract) -> bool:
    return 3 * sum(_is_understood(extract.profile(at)) for at in extract.headings) <= len(extract.headings)


def _rivals(extract: Extract, column: Profile, grades: Collection[str]) -> Iterator[Suspect]:
    """A second good candidate for a use. Where either would do, a usual name beats one that only tells."""
    for name, at in extract.columns.items():
        own, theirs = (heading_score(BY_NAME[name], one) for one in (column, extract.profile(at)))
        if name == "grade" and len(column.values) > 1 and (own or not column.holds_numbers):
            is_rival = grade_share(column, grades or set(map(str.casefold, map(str, extract.values(at))))) >= 0.6
        elif name in ("pay", "count"):
            is_rival = bool(own) and column.holds_figures
        elif name == "leaving_date":
            is_rival = bool(own) and column.holds_dates
        else:
            is_rival = name in ("industry", "line", "previous_grade") and own == theirs == TELLING
        if is_rival:
            yield Suspect(name, f"could be {BY_NAME[name].help}, as well as '{extract.headings[at]}'", True)


def _dates(extract: Extract, at: int, this_year: int) -> Iterator[Suspect]:
    column, used = extract.profile(at), extract.columns
    years = [
        day.year for cell in islice(column.values, _ROWS_TRIED) if not is_blank_date(cell) for day in readings_of(cell)
    ]
    if max(years, default=0) < this_year - _RECENT or _is_understood(column):
        return
    may_end = (column.is_sparse or extract.are_leavers) and not extract.values_of("leaving_date")
    if may_end and _follows(extract, at, used.get("start_date")):
        yield Suspect("leaving_date", "is a date that only some people have, like a leaving date", is_likely=True)
    if not column.is_sparse and len(column.values) > 1 and not used.keys() & {"start_date", "row_date"}:
        yield Suspect("start_date", "may be the date of joining")


def _follows(extract: Extract, at: int, start: int | None) -> bool:
    rows = (cells for cells in extract.rows.values() if at in cells and start in cells and not is_blank_date(cells[at]))
    pairs = [(readings_of(cells[at]), readings_of(cells[start or 0])) for cells in islice(rows, _ROWS_TRIED)]
    return sum(max(own) < min(theirs) for own, theirs in pairs if own and theirs) <= 0.2 * len(pairs)


def _is_like_an_id(extract: Extract, at: int, is_foreign: bool) -> bool:
    column, present = extract.profile(at), extract.values_of("id")
    repeats = column.values.total() - len(column.values)
    is_varied = len(column.values) > 12 or column.is_mostly_unique
    if not repeats or not is_varied or 2 * column.filled < column.rows or len(present) < present.total():
        return False
    if column.names_people:
        return 10 * repeats >= column.rows and _rows_agree(extract, at)
    if _is_understood(column) and not heading_score(BY_NAME["id"], column):
        return False
    if _LIKE_AN_ID.search(column.words):
        return not present or _rows_agree(extract, at)
    is_a_measure = column.holds_numbers and column.share(lambda cell: re.fullmatch(r"\d{3,}", str(cell))) < 0.8
    if is_a_measure or _is_like_pay(extract, at):
        return False
    return (is_foreign and not present and not _has_a_row_each(extract)) or _rows_agree(extract, at)


def _has_a_row_each(extract: Extract) -> bool:
    """Some column numbers or names every row afresh, so the rows are people and not groups."""
    rows = len(extract.rows)
    return rows > _SOME_LABELS and any(len(extract.values(at)) == rows for at in extract.headings)


def _is_like_pay(extract: Extract, at: int) -> bool:
    return extract.is_large(at) and "grade" in extract.columns and extract.explained(at, extract.columns["grade"]) > 0.6


def _rows_agree(extract: Extract, at: int) -> bool:
    """Whether rows with the same value here are alike in something else too, as one person's are, far beyond chance."""
    latest, pairs = dict[Cell, dict[int, Cell]](), list[tuple[dict[int, Cell], dict[int, Cell]]]()
    for cells in (cells for cells in extract.rows.values() if at in cells):
        pairs += [(latest[cells[at]], cells)] if cells[at] in latest else []
        latest[cells[at]] = cells
        if len(pairs) == _ROWS_TRIED:
            break
    for other in (other for other in extract.headings if other != at and extract.values(other)):
        values = extract.values(other)
        by_chance = sum(count**2 for count in values.values()) / values.total() ** 2
        alike = sum(other in one and one[other] == two.get(other) for one, two in pairs) / len(pairs)
        if by_chance < 0.7 and alike - by_chance > 0.6 * (1 - by_chance):
            return True
    return False


def _labels(extract: Extract, at: int, is_foreign: bool) -> Iterator[Suspect]:
    column, used = extract.profile(at), extract.columns
    is_a_flag = column.has_few_labels(3) and column.share(lambda cell: cell in ("0", "1")) == 1
    if column.holds_numbers and not is_a_flag and not (is_foreign and column.has_few_labels(_FEW_LABELS)):
        return
    if len(extract.values_of("line")) == 1 and column.has_few_labels(_SOME_LABELS) and not column.is_mostly_unique:
        yield Suspect("line", f"may be the business line, as '{extract.heading('line')}' is the same for all")
    status = "second_status" if "leaver" in used else "leaver"
    says_who_left = used.keys() & {"leaver", "leaving_date", "row_date"}
    if column.share(lambda cell: vocabulary.status_in_words(str(cell)) == vocabulary.LEFT) and column.has_few_labels(
        _SOME_LABELS
    ):
        yield Suspect(status, "has words for leaving", is_likely=True)
    elif column.share(lambda cell: vocabulary.is_no_employee(str(cell))) or _has_a_stand_in(column):
        yield Suspect("worker_type", "may mark contractors or vacant posts", is_likely=True)
    elif column.has_few_labels(_FEW_LABELS) and _marks_the_unpaid(extract, at):
        yield Suspect("worker_type", "sets apart those who have no pay")
    elif is_foreign and column.has_few_labels(_SOME_LABELS) and not (column.is_mostly_unique and not column.is_sparse):
        yield Suspect("", "sorts people into groups, under a heading that isn't known")
    elif (
        not says_who_left
        and not _is_understood(column)
        and column.has_few_labels(_FEW_LABELS)
        and len(column.values) < column.rows
    ):
        yield Suspect(status, "sets some people apart, and no other column says who has left")


def _has_a_stand_in(column: Profile) -> bool:
    """One word, again and again, among values that are otherwise each their own."""
    (_, most), *rest = column.values.most_common(3)
    is_of_names = column.names_people or column.is_mostly_unique
    return (
        is_of_names
        and not column.is_sparse
        and most >= max(3, 0.02 * column.rows)
        and 3 * len(column.values) > 2 * (column.rows - most)
        and len(rest) > 1
        and rest[1][1] < most / 2
    )


def _marks_the_unpaid(extract: Extract, at: int) -> bool:
    pay, rows = extract.columns.get("pay"), list(islice(extract.rows.values(), _ROWS_TRIED))
    sizes = Counter(cells.get(at) for cells in rows)
    unpaid = Counter(cells.get(at) for cells in rows if pay is not None and cells.get(pay) in (None, 0, "0"))
    return any(
        count >= 2 and count == sizes[label] < len(rows) and count > 0.8 * unpaid.total()
        for label, count in unpaid.items()
    )


def _figures(extract: Extract, column: Profile, is_foreign: bool) -> Iterator[Suspect]:
    kinds = column.shares(_kind_of_figure)
    is_fte = (kinds["one"] > 0.5 and kinds["part"] and kinds["one"] + kinds["part"] > 0.95) or (
        kinds["hundred"] > 0.5 and kinds["small"] and kinds["hundred"] + kinds["small"] > 0.95
    )
    usual = column.values.most_common(1)[0]
    is_hours = 2 * usual[1] > column.rows > usual[1] and bool(re.fullmatch(r"(3[5-9]|4[0-8])([.,]\d+)?", str(usual[0])))
    if (is_fte or is_hours) and "count" not in extract.columns:
        yield Suspect("count", "looks like each person's share of full time", is_likely=True)
    elif is_foreign and len(column.values) > 1 and column.holds_numbers and not _LIKE_AN_ID.search(column.words):
        are_people = extract.columns.keys() & {"count", "id", "start_date"} or _has_a_row_each(extract)
        if not are_people and not column.is_mostly_unique:
            yield Suspect("count", "may count the people in each row")


def _kind_of_figure(cell: object) -> str:
    text = str(cell).replace(",", ".").rstrip("% ")
    number = float(text) if re.fullmatch(r"\d+(\.\d{1,2})?", text) else 1e6
    return (
        "part"
        if 0 < number < 1
        else "one"
        if number == 1
        else "small"
        if number < 100
        else "hundred"
        if number == 100
        else "large"
    )
