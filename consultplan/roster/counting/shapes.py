"""Tells from the data what a row of an export stands for."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Sequence
from datetime import date, timedelta
from itertools import islice, pairwise, product

from ...inputs.files.grid import Cell
from ..people import Person
from ..reading.columns import NOT_USED, join_by_name
from ..reading.dates import is_blank_date, readings_of
from ..reading.readings import COLUMN, QuestionError, Readings
from ..reading.source import Extract
from ..reading.vocabulary import LEFT, words_of

PERSONS, GROUPS, SNAPSHOTS, HISTORY = SHAPES = (
    "One row for each person",
    "Groups with a count",
    "Repeated snapshots",
    "Job history",
)
_ROWS_TRIED, _FEW_LABELS = 2000, 12
_SNAPSHOT_WORDS = re.compile(r"snapshot|\bas (of|at)\b|record|report|period|month|year")


def holds_dates(extract: Extract, at: int) -> bool:
    return extract.profile(at).holds_dates and not extract.profile(at).is_about_something_else


def find_spells(extract: Extract, readings: Readings) -> None:
    """A job history shows under any headings: one person's row ends as their next begins, and only one is open."""
    known = extract.columns
    # A key that is new in each row may be the row's own, and not the person's.
    has_row_keys = "id" in known and len(extract.values_of("id")) == extract.values_of("id").total()
    has_row_keys = has_row_keys and not readings.chosen(COLUMN, extract.heading("id"))
    if {"id", "leaving_date"} <= known.keys() and not has_row_keys:
        return
    free = [at for at in extract.unused if not readings.chosen(COLUMN, extract.headings[at])]
    dates = [at for at in free if holds_dates(extract, at)]
    others = [at for at in free if at not in dates and not extract.profile(at).is_about_something_else]
    others = [at for at in others if len(extract.values(at)) > _FEW_LABELS or extract.profile(at).is_mostly_unique]
    keys = [known["id"]] if "id" in known and not has_row_keys else others
    starts = [known[name] for name in ("row_date", "start_date") if name in known] + dates
    ends = [known["leaving_date"]] if "leaving_date" in known else dates
    for who, start, end in product(keys, starts, ends):
        if start != end and _are_chained(extract, who, start, end):
            if "id" in known:
                readings.read(COLUMN, extract.heading("id")).found = NOT_USED
            known |= {"id": who, "leaving_date": end, "row_date": start}
            for at, use in ((who, "ID"), (end, "Leaving date")):
                readings.read(COLUMN, extract.headings[at]).found = use
            return


def _are_chained(extract: Extract, who: int, start: int, end: int) -> bool:
    rows = [cells for cells in islice(extract.rows.values(), _ROWS_TRIED) if who in cells and start in cells]
    closed = [cells for cells in rows if end in cells and not is_blank_date(cells[end])]
    still_open = {cells[who] for cells in rows if end not in cells or is_blank_date(cells[end])}
    if len(still_open) < len(rows) - len(closed):
        return False
    begun = {(cells[who], day): cells for cells in rows for day in readings_of(cells[start])}

    def is_followed(cells: dict[int, Cell]) -> bool:
        days = (day + timedelta(gap) for day in readings_of(cells[end]) for gap in (0, 1))
        return any(begun.get((cells[who], day), cells) is not cells for day in days)

    # Most closed rows may be leavers'. So it is enough that most of the later rows follow on from an earlier one.
    later = len(rows) - len({cells[who] for cells in rows})
    return 2 * sum(map(is_followed, closed)) > min(len(closed), later) > 0


def find_row_date(extract: Extract, readings: Readings) -> None:
    """Where IDs repeat, it is the date that tells a person's rows apart, whatever its heading."""
    free = [at for at in extract.unused if not readings.chosen(COLUMN, extract.headings[at])]
    named, who = extract.columns.get("row_date"), extract.columns.get("id")
    if who is None:
        if named is None and (even := [at for at in free if _is_even(extract, at) and holds_dates(extract, at)]):
            extract.columns["row_date"] = even[0]
            if (name := join_by_name(extract, free)) is not None:
                readings.read(COLUMN, extract.headings[name]).found = "ID"
        return
    people, rows = len(extract.values(who)), extract.values(who).total()
    if people == rows or (named is not None and readings.chosen(COLUMN, extract.headings[named])):
        return
    dated = [named, extract.columns.get("start_date"), *(at for at in free if holds_dates(extract, at))]
    apart = {
        at: len({(cells[who], cells.get(at)) for cells in extract.rows.values() if who in cells}) - people
        for at in dated
        if at is not None
    }
    if best := max(apart.values(), default=0):
        extract.columns["row_date"] = next(at for at, count in apart.items() if count >= 0.9 * best)


def _is_even(extract: Extract, at: int) -> bool:
    sizes = extract.values(at).values()
    return len(sizes) > 1 and min(sizes) >= max(2, max(sizes) / 2)


def shape_of(extract: Extract, rows: Sequence[Person]) -> str:
    """Empty if it can't be told."""
    who = Counter(one.who for one in rows if one.who)
    are_groups = any(one.count > 2 for one in rows if one.skip is None or one.skip.is_lost)
    dates = Counter(one.dated for one in rows if one.dated and one.status != LEFT)
    is_named = _SNAPSHOT_WORDS.search(words_of(extract.heading("row_date")))
    follows_people = len({(one.who, one.dated) for one in rows if one.who}) > len(who)
    if follows_people:
        return SNAPSHOTS if is_named or _are_roll_calls(rows, dates) else HISTORY
    if len(dates) > 1 and not who:
        return SNAPSHOTS if is_named and 3 * min(dates.values()) >= max(dates.values()) else ""
    return GROUPS if are_groups else PERSONS


def _are_roll_calls(rows: Sequence[Person], dates: Counter[date]) -> bool:
    """In snapshots everyone has a row on each date from their first to their last, whether changed or not."""
    order = {day: number for number, day in enumerate(sorted(dates))}
    seen: dict[str, set[int]] = {}
    for one in (one for one in rows if one.dated in order and one.status != LEFT):
        seen.setdefault(one.who, set()).add(order[one.dated or date.min])
    present, spanned = (sum(size(days) for days in seen.values()) for size in (len, lambda d: max(d) - min(d) + 1))
    ends = {(one.who, one.left_on) for one in rows if one.left_on}
    sizes = [dates[day] for day in order]
    is_steady = len(sizes) > 1 and sizes[-1] >= max(2, 0.6 * sizes[-2], 0.2 * len(seen))
    rows_end = sum(one.left_on is not None for one in rows) > 0.3 * len(rows) and len(ends) > 0.25 * len(rows)
    places = {(one.who, one.grade, one.practice) for one in rows}
    only_changes = len(rows) - len(places) < 0.2 * (len(rows) - len(seen))
    return is_steady and not only_changes and present >= 0.9 * spanned and not rows_end


def check_for_a_count(extract: Extract, readings: Readings) -> None:
    """Rows that name no person, are all different and have a number beside them are probably groups."""
    if extract.columns.keys() & {"id", "count", "start_date"} or len(extract.rows) < 2:
        return
    figures = [at for at in extract.unused if extract.profile(at).holds_numbers]
    keys = [at for at in extract.headings if at not in figures and at != extract.columns.get("pay")]
    open_ones = [extract.headings[at] for at in figures if readings.chosen(COLUMN, extract.headings[at]) != NOT_USED]
    names_people = any(len(extract.values(at)) == len(extract.rows) for at in keys if at in extract.unused)
    are_distinct = len({tuple(map(cells.get, keys)) for cells in extract.rows.values()}) == len(extract.rows)
    if open_ones and are_distinct and not names_people:
        raise QuestionError(
            f"The rows look like groups of people. If '{open_ones[0]}' or another column counts them, choose it under "
            "Columns (--count-column). If each row is one person, choose that as the Shape (--count-column none)."
        )


def check_for_a_timesheet(extract: Extract, rows: Sequence[Person]) -> None:
    """There, whoever booked nothing on the last day would seem to have left."""
    days = sorted({one.dated for one in rows if one.dated})
    gaps = sorted((later - earlier).days for earlier, later in pairwise(days))
    has_hours = any(re.search(r"\b(hours|hrs|client|project)\b", extract.profile(at).words) for at in extract.unused)
    entries = {(one.who, one.grade, one.practice) for one in rows}
    says_who_left = any(one.status == LEFT or one.left_on for one in rows)
    if (
        gaps
        and gaps[len(gaps) // 2] <= (31 if has_hours else 7)
        and len(rows) >= 3 * len(entries)
        and not says_who_left
    ):
        last = {one.who for one in rows if one.dated == days[-1]}
        if len(last) < (everyone := len({one.who for one in rows if one.who})):
            raise QuestionError(
                f"This looks like a timesheet: {everyone:,} people have rows, and {len(last):,} of them on its last "
                f"day. As the Shape, choose {HISTORY} to count them all, or {SNAPSHOTS} to count the last day's."
            )
