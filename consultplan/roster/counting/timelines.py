"""Follows each person through repeated snapshots or a job history."""

from __future__ import annotations

from bisect import bisect_right
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date, timedelta
from functools import cached_property
from itertools import pairwise

from ...answers.wording import counted
from ..people import CHANGES_GRADE, JOINS, LEAVES, Move, Outcome, People, Person, Skip
from ..reading.readings import QuestionError
from ..reading.vocabulary import LEFT, STAYS, TURNOVER, is_at_work, is_only_signed
from .history import DAYS_A_YEAR, USUAL_HISTORY, History, dates_in, last_day
from .tally import JOINS_LATER, LONGEST_GAP, count_rows, has_left

_SHORTEST_SPAN = 0.45  # years of snapshots that give a yearly rate
_UNDATED = Skip("it has no date or no ID")


@dataclass
class _Career:
    rows: list[Person]
    days: list[date]

    def on(self, day: date, roll_call: date | None) -> tuple[Person | None, bool]:
        """The row that holds on a day, and whether the person has left. `roll_call` is the latest snapshot."""
        index = bisect_right(self.days, day)
        if not index:
            return None, False
        row = self.rows[index - 1]
        if roll_call:
            leaves_since = row.left_on is not None and self.days[index - 1] < row.left_on <= day
            return row, self.days[index - 1] < roll_call or leaves_since or has_left(row, day)[0]
        if index < len(self.rows) and row.left_on:
            moves_on = self.days[index] - row.left_on <= LONGEST_GAP and self.rows[index].status != LEFT
            return row, self.days[index - 1] <= row.left_on <= day and not moves_on
        return row, has_left(row, day)[0]

    @cached_property
    def breaks(self) -> list[tuple[Move, Move]]:
        """In a job history: each time that the person left, and came back."""
        return [
            (Move(LEAVES, before.left_on or since, before), Move(JOINS, day, after))
            for (before, after), (since, day) in zip(pairwise(self.rows), pairwise(self.days), strict=True)
            if (before.status == LEFT or before.left_on)
            and after.status != LEFT
            and day - (before.left_on or since) > LONGEST_GAP
            and not (before.skip or after.skip)
            and self.on(day - timedelta(1), None)[1]
        ]


def count_timelines(rows: Sequence[Person], as_of: date, are_snapshots: bool, years: float | None) -> People:
    roll_calls = _roll_calls(rows, as_of) if are_snapshots else []
    if are_snapshots and not any(one.who for one in rows):
        people = count_rows([one for one in rows if one.dated in (roll_calls[-1], None)], as_of, True)
    else:
        people = People()
        careers = list(_careers(rows, people, are_snapshots))
        for career in careers:
            _count(career, people, as_of, roll_calls)
        if are_snapshots:
            days = _snapshot_years(roll_calls, years)
        else:
            end = last_day(dates_in(rows, as_of), as_of)
            days = History.covering([one.day for one in people.moves if one.kind == LEAVES], end, years).days
        people.outcomes = people.promotion_outcomes = _outcomes(careers, days, are_snapshots)
        if not are_snapshots:
            changes = History.covering([one.day for one in people.moves if one.kind == CHANGES_GRADE], end, years).days
            people.promotion_outcomes = people.outcomes if changes == days else _outcomes(careers, changes, False)
            people.notes.append(f"Promotions are counted from {changes[0]} to {changes[-1]}.")
        if unread := sum(one.skip is not None and one.skip.is_lost for career in careers for one in career.rows[:-1]):
            people.notes.append(f"{counted(unread, 'earlier row')} couldn't be read, and can't count towards a rate.")
        if len(days) > 1:
            what = "Leavers and promotions" if are_snapshots else "Leavers"
            people.notes.append(f"{what} are counted from {days[0]} to {days[-1]}, by grade at the time.")
    if are_snapshots:
        people.notes.insert(0, f"Staff are those in the snapshot of {roll_calls[-1]}.")
    return people


def _roll_calls(rows: Sequence[Person], as_of: date) -> list[date]:
    """Leavers' rows may have dates of their own, which are no snapshots."""
    sizes = Counter(one.dated for one in rows if one.dated and one.dated <= as_of and one.status != LEFT)
    if not sizes:
        raise QuestionError(f"The export has no snapshot on or before {as_of}. Count staff on a later date (--as-of).")
    days = sorted(sizes)
    if len(days) > 1 and sizes[days[-2]] >= 10 and 2 * sizes[days[-1]] < sizes[days[-2]]:
        raise QuestionError(
            f"The snapshot of {days[-1]} has {sizes[days[-1]]:,} rows, and the one before it {sizes[days[-2]]:,}. "
            "If it is incomplete, count staff on an earlier date (--as-of). If rows are changes, choose Job history."
        )
    return days


def _careers(rows: Sequence[Person], people: People, are_snapshots: bool) -> Iterator[_Career]:
    by_person: dict[str, list[tuple[date, Person]]] = {}
    marks_leavers = any(one.status == LEFT for one in rows)
    for one in rows:
        if not (are_snapshots or marks_leavers) and one.status == STAYS:
            one.status = ""  # it describes the job, which its end date still ends
        day = one.dated or (one.left_on if one.status == LEFT else None)
        if one.who and day:
            by_person.setdefault(one.who, []).append((day, one))
        else:
            people.add(one, one.skip or _UNDATED)
    for dated in by_person.values():
        dated.sort(key=lambda pair: (pair[0], pair[1].status == LEFT, pair[1].left_on or date.max))
        if not are_snapshots and len(dated) > 1 and _is_only_a_signature(dated[0][1], dated[1][1]):
            del dated[0]
        yield _Career([one for _, one in dated], [day for day, _ in dated])


def _is_only_a_signature(first: Person, second: Person) -> bool:
    """Some systems date Hired by the contract, and Employed by the first day."""
    is_signed = bool(first.status_words) and all(map(is_only_signed, first.status_words))
    return is_signed and first.grade == second.grade and any(map(is_at_work, second.status_words))


def _count(career: _Career, people: People, as_of: date, roll_calls: list[date]) -> None:
    row, is_gone = career.on(as_of, roll_calls[-1] if roll_calls else None)
    people.moves += _moves_in(career, as_of, roll_calls)
    if row is None or (roll_calls and row.joined_on and row.joined_on > as_of):
        people.add(career.rows[0], JOINS_LATER)
        return
    people.disagreements += has_left(row, as_of)[1]
    if is_gone:
        # A termination row often has no grade of its own.
        known = next((one for one in reversed(career.rows) if not one.skip), row) if not row.grade else row
        reason = row.reason if row.status == LEFT or row.left_on else TURNOVER
        missed = [day for day in roll_calls if day > (row.dated or as_of) and row.status != LEFT]
        leaver = replace(known, has_left=True, left_on=row.left_on or next(iter(missed), row.dated), reason=reason)
        people.add(leaver)
        people.moves += [Move(LEAVES, leaver.left_on, leaver)] if leaver.left_on and not leaver.skip else []
        return
    posts = [one for one in career.rows if one.dated == row.dated and one.status != LEFT]
    for post in posts if posts and sum(one.count for one in posts) <= 1.01 else [row]:
        people.add(post)
    last = career.rows[-1]
    notice = last.left_on or (last.dated if last.status == LEFT else None)
    people.moves += [Move(LEAVES, notice, row)] if notice and notice > as_of and not row.skip else []


def _moves_in(career: _Career, as_of: date, roll_calls: list[date]) -> Iterator[Move]:
    """Joining, and changes of grade."""
    first, day = career.rows[0], career.days[0]
    if not first.skip and (first.joined_on or not roll_calls or roll_calls[0] < day <= as_of):
        yield Move(JOINS, first.joined_on or day, first)
    if not roll_calls:
        yield from (move for pair in career.breaks for move in pair)
    for (before, after), day in zip(pairwise(career.rows), career.days[1:], strict=True):
        if before.grade != after.grade and before.grade and after.grade and before.dated != after.dated:
            yield Move(CHANGES_GRADE, day, after, before.grade)


def _snapshot_years(roll_calls: list[date], years: float | None) -> list[date]:
    """The snapshots nearest to whole years before the last."""
    last = roll_calls[-1]
    wanted = [last - timedelta(DAYS_A_YEAR * back) for back in range(max(round(years or USUAL_HISTORY), 1) + 1)]
    days = [last]
    for day in (min(roll_calls, key=lambda one: abs(one - target)) for target in wanted[1:]):
        if (days[0] - day).days >= _SHORTEST_SPAN * DAYS_A_YEAR:
            days.insert(0, day)
    return days


def _outcomes(careers: list[_Career], days: list[date], are_snapshots: bool) -> list[Outcome]:
    return [one for career in careers for one in _outcomes_of(career, days, are_snapshots)]


def _outcomes_of(career: _Career, days: list[date], are_snapshots: bool) -> Iterator[Outcome]:
    states = [career.on(day, day if are_snapshots else None) for day in days]
    for (start, end), ((then, was_gone), (now, is_gone)) in zip(pairwise(days), pairwise(states), strict=True):
        if then and now and not was_gone and not then.skip:
            if is_gone and not (now.status == LEFT or now.left_on):  # only missing from a snapshot, so far
                told = next((one for one in career.rows if one.status == LEFT and (one.dated or end) > start), None)
                now = told or replace(now, reason=TURNOVER)
            if not are_snapshots and (left := [one for one, _ in career.breaks if start < one.day <= end]):
                now, is_gone = left[0].person, True
            yield Outcome(then, round((end - start).days / DAYS_A_YEAR, 2), now, is_gone)
