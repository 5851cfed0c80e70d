"""Turns each row of an export into a record."""

from __future__ import annotations

import re
import statistics
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from datetime import date
from functools import cache
from typing import Any

from ...inputs.files.grid import Cell
from ...inputs.names import key
from ...inputs.values import BadValueError, Reader
from ...model.firm import Practice
from ...schema import Column, Kind
from ..people import SUPPORT, UNASSIGNED, Person, Skip
from . import vocabulary
from .dates import DateReader, is_blank_date
from .labels import LabelReader, text_of
from .readings import OPTION, PAY_PERIOD, THE_PAY, Reading, Readings
from .source import Extract, amount_in
from .vocabulary import LEAVE_OUT, LEFT, PERIODS_IN_A_YEAR, STAYS, TURNOVER, words_of

_COUNT = Column(name="count", kind=Kind.PERCENT, unit="people", help="")  # 80% is 0.8 FTE
_MOST_FTE = 2  # of one person; more is a percentage
_LEAST_YEARLY_PAY = 12_000  # in most currencies, less is more likely a month's or an hour's
_LEFT_OUT = Skip("its grade, status, worker type or FTE is read as Leave out", is_lost=False)
_REPEAT = Skip("it repeats an earlier row, ID and all", is_lost=False)


class _SkippedError(Exception):
    pass


class RowReader:
    """Each distinct cell is read once, as a long history repeats few values."""

    def __init__(
        self, extract: Extract, readings: Readings, ladder: Sequence[str], only: Practice, dates: DateReader
    ) -> None:
        """`only` gives the names to use where the roster has no industry or no business line."""
        self.extract, self.only, self.dates, self.labels = extract, only, dates, LabelReader(extract, readings)
        self.grades, self.statuses = self.labels.grades(ladder), self.labels.statuses()
        self.support = self.labels.support()
        self.ftes, self.periods = self.labels.ftes(), self.labels.periods()
        self.slips = {name: self.labels.near_duplicates(name) for name in ("industry", "line")}
        figures = [*extract.values_of("count"), *extract.values_of("pay")]
        self.numbers = Reader.settled_by(figures, extract.point_is_decimal)
        self.period = ""
        if "pay" in extract.columns:
            named = vocabulary.period_of(extract.heading("pay")) or ("year" if self._may_be_yearly() else "")
            note = "Where a row doesn't say" if self.periods else ""
            reading = readings.read(OPTION, PAY_PERIOD, named, tuple(PERIODS_IN_A_YEAR), note)
            self.period = reading.value or self._ask_for_the_period(reading, readings)
        self._full_time = self._count_of_full_time()
        self.guessed: set[str] = set()  # the kinds of label that only a guess could read
        # Two people may share a name, but hardly a first day too.
        self._has_names_for_ids = "id" in extract.columns and extract.profile(extract.columns["id"]).names_people
        self._has_names_for_ids &= extract.columns.get("start_date") != extract.columns.get("row_date")
        says_more = extract.columns.keys() & {"leaver", "leaving_date", "row_date"}
        # Then a leaving reason is what marks a leaver. A column called just Reason may be about anything.
        self._has_only_reasons = not says_more and key(extract.heading("reason")) not in ("", "reason")
        self._spellings: dict[tuple[str, str], str] = {}
        readers: tuple[Callable[..., Any], ...] = self._practice, self._count, self._date, self._pay
        self._practice_of, self._count_of, self._date_of, self._pay_of = map(cache, readers)

    def _may_be_yearly(self) -> bool:
        amounts = [(self._amount(cell), rows) for cell, rows in self.extract.values_of("pay").most_common(300)]
        low, high = (
            sum(rows for pay, rows in amounts if pay and (pay < _LEAST_YEARLY_PAY) == side) for side in (True, False)
        )
        return bool(self.periods) or low <= high

    def _ask_for_the_period(self, reading: Reading, readings: Readings) -> str:
        usual = statistics.median(self.extract.amounts(self.extract.columns["pay"]).values())
        guess = next(
            period
            for period in ("month", "day", "hour")
            if usual * PERIODS_IN_A_YEAR[period] >= _LEAST_YEARLY_PAY or period == "hour"
        )
        text = f"'{self.extract.heading('pay')}' looks too low for a year's pay. What is it for (--pay-period)?"
        return readings.ask(reading, text, guess, THE_PAY)

    def _taken(self, reading: Reading) -> str:
        if not reading.value:
            self.guessed.add(reading.kind)
        return reading.value or reading.guess

    def people(self, sheet: str, set_aside: dict[int, Skip]) -> Iterator[Person]:
        columns, seen, whys, latest = list(self.extract.columns.items()), set(), [], dict[str, date]()
        for row, raw in self.extract.rows.items():
            cells = {name: raw[at] for name, at in columns if at in raw}
            one = Person(
                f"{sheet}{row // self.extract.rows_a_line + 1}", key(text_of(cells["id"])) if "id" in cells else ""
            )
            whole_row = hash(tuple(raw.items()))
            if one.who and whole_row in seen:
                one.skip, one.who = _REPEAT, ""
            else:
                seen.add(whole_row)
                self._fill(one, cells)
                if self._has_names_for_ids and one.who:
                    one.who += f" {one.joined_on}"
                if one.dated:
                    latest[one.who] = max(one.dated, latest.get(one.who, one.dated))
                if one.status == LEFT or one.left_on or self._has_only_reasons:
                    whys.append((one, cells.get("reason"), cells.get("leaver")))
            yield one
        self._add_reasons(whys, latest)
        yield from (
            Person(f"{sheet}{row // self.extract.rows_a_line + 1}", skip=skip) for row, skip in set_aside.items()
        )

    def _fill(self, one: Person, cells: dict[str, Cell]) -> None:
        """Whatever can be read is, so that a row with an unknown grade still has its date and its count."""
        for step in (self._fill_dates, self._fill_status, self._fill_count, self._fill_place):
            try:
                step(one, cells)
            except _SkippedError as skipped:
                one.skip = _LEFT_OUT if _LEFT_OUT in (one.skip, *skipped.args) else one.skip or skipped.args[0]
        if "pay" in cells:
            one.pay, one.currency = self._pay_of(cells["pay"], cells.get("pay_per"), cells.get("currency"))
        if "rate" in cells or "exits" in cells:
            one.bill_rate, one.exits = self._amount(cells.get("rate", "")), self._number(cells.get("exits"))

    def _fill_dates(self, one: Person, cells: dict[str, Cell]) -> None:
        one.dated = self._date_of(cells.get("row_date"), "row_date")
        one.left_on = self._date_of(cells.get("leaving_date"), "leaving_date")
        starts = (self._date_of(cells.get(name), name) for name in ("start_date", "rehire_date"))
        one.joined_on = max(filter(None, starts), default=None)

    def _fill_status(self, one: Person, cells: dict[str, Cell]) -> None:
        found = [
            (name, reading) for name, labels in self.statuses.items() if (reading := labels.get(cells.get(name, "")))
        ]
        has_left = self.extract.are_leavers or any(reading.value == LEFT for _, reading in found)
        # Full-time or Permanent describes the job, and leaves it to the dates whether it has ended.
        values = [
            value
            for name, reading in found
            if (value := reading.value if has_left else self._taken(reading)) != STAYS
            or (name != "worker_type" and not vocabulary.is_contract(reading.label))
        ]
        one.status = LEFT if has_left or LEFT in values else STAYS if STAYS in values else ""
        one.status_words = tuple(reading.label for name, reading in found if name != "worker_type")
        if LEAVE_OUT in values:
            raise _SkippedError(_LEFT_OUT)

    def _fill_count(self, one: Person, cells: dict[str, Cell]) -> None:
        if "count" in self.extract.columns:
            has_gone = one.status == LEFT or (one.left_on is not None and one.status != STAYS)
            is_unpaid_leaver = has_gone and one.who and cells.get("count") in (None, 0, "0")  # as systems zero it
            one.count = 1.0 if is_unpaid_leaver else self._count_of(cells.get("count"))

    def _fill_place(self, one: Person, cells: dict[str, Cell]) -> None:
        reading, before = self.grades.get(cells.get("grade", "")), self.grades.get(cells.get("previous_grade", ""))
        one.practice = self._practice_of(cells.get("industry"), cells.get("line"))
        if cells.get("line") in self.support:
            raise _SkippedError(SUPPORT)
        one.previous_grade = None if before is None or before.value == LEAVE_OUT else before.value
        if reading is None and (one.status == LEFT or one.left_on):
            reading = before
        if reading is None:
            raise _SkippedError(Skip("it has no grade", lacks_only_a_grade=True))
        if reading.guess:  # the whole ladder is in question already
            one.grade = reading.guess
            return
        if reading.value in ("", LEAVE_OUT):
            unknown = Skip(f"'{reading.label}' isn't one of the grades", is_a_question=True, lacks_only_a_grade=True)
            raise _SkippedError(_LEFT_OUT if reading.value else unknown)
        one.grade = reading.value

    def _add_reasons(self, whys: list[tuple[Person, Cell | None, Cell | None]], latest: dict[str, date]) -> None:
        """Only leavers' reasons are asked about: a history has others for its moves."""
        ends = [(one, why) for one, why, _ in whys if one.status != STAYS and latest.get(one.who) in (None, one.dated)]
        asked = Counter(why for _, why in ends if why is not None)
        reasons = self.labels.reasons(asked)
        for one, why, status in whys:
            reading = reasons.get(why or "")
            one.reason = self._taken(reading) if reading else vocabulary.reason_of(str(why or status or "")) or TURNOVER
            if reading and self._has_only_reasons:
                one.status = LEFT

    def _practice(self, industry: Cell | None, line: Cell | None) -> Practice:
        return Practice(self._name(industry, "industry", self.only[0]), self._name(line, "line", self.only[1]))

    def _name(self, cell: Cell | None, name: str, otherwise: str) -> str:
        if name not in self.extract.columns:
            return otherwise
        if not isinstance(cell, str | float | None):
            raise _SkippedError(Skip(f"its {name} is an error or a date"))
        typed = UNASSIGNED if cell is None else text_of(cell)
        if slip := self.slips[name].get(cell or ""):
            if not slip.value:
                raise _SkippedError(Skip(f"'{typed}' may be a slip for '{slip.guess}'", is_a_question=True))
            typed = slip.value
        # In the workbook, All would mean each.
        return UNASSIGNED if key(typed) == "all" else self._spellings.setdefault((name, key(typed)), typed)

    def _date(self, cell: Cell | None, name: str) -> date | None:
        if cell is None or is_blank_date(cell):
            return None
        found = (self.dates.period_end(cell) if name == "row_date" else None) or self.dates.read(cell)
        if found is None:
            raise _SkippedError(Skip(f"its '{self.extract.heading(name)}' isn't a date"))
        return found

    def _number(self, cell: Cell | None) -> float | None:
        with suppress(BadValueError):
            return None if cell is None else self.numbers.number(cell, _COUNT)
        return None

    def _count_of_full_time(self) -> float:
        """Where a row is one person, 80 may be a percentage and 32 a week's hours. In a group they are people."""
        heading, counts = words_of(self.extract.heading("count")), self.extract.values_of("count")
        large = Counter({n: rows for cell, rows in counts.items() if (n := self._number(cell) or 0) > _MOST_FTE})
        if not large:
            return 1
        usual = max(large, key=lambda number: large[number] * number**2)  # part-timers may be the most
        if re.search("%|percent|pct", key(self.extract.heading("count"))):
            return 100
        is_of_one = bool(self.extract.columns.keys() & {"id", "start_date"})
        if (
            re.search(r"fte|full ?time", heading)
            and max(large) <= 150
            and (usual == 100 or (is_of_one and min(large) > 48))
        ):
            return 100
        looks_like_hours = (
            35 <= usual <= 48 and max(large) < 60 and (is_of_one or large[usual] > max(counts.total() / 2, 5))
        )
        is_a_headcount = re.search(r"count|people|employees|staff", heading)
        return usual if re.search(r"\b(hours|hrs)\b", heading) or (looks_like_hours and not is_a_headcount) else 1

    def _count(self, cell: Cell | None) -> float:
        reading = self.ftes.get(cell or "")
        if reading and key(reading.value) == key(LEAVE_OUT):
            raise _SkippedError(_LEFT_OUT)
        count = self._number(reading.value or None if reading else cell)
        if count is None or count < 0:
            what = f"FTE '{reading.label}'" if reading else f"'{self.extract.heading('count')}'"
            raise _SkippedError(
                Skip(f"its {what} isn't clearly a number of people", has_count=False, is_a_question=bool(reading))
            )
        if count <= _MOST_FTE or (self._full_time == 1 and not reading):
            return count
        return count / 100 if reading or self._full_time == 100 else round(min(count / self._full_time, 1), 4)

    def _pay(self, cell: Cell, per: Cell | None, currency: Cell | None) -> tuple[float | None, str]:
        reading = self.periods.get(per or "")
        times = PERIODS_IN_A_YEAR.get(reading.value if reading else self.period)
        pay = (self._amount(cell) or 0) * (times or 0)
        return (pay, vocabulary.currency_of(str(currency or cell))) if pay > 0 else (None, "")

    def _amount(self, cell: Cell) -> float | None:
        return amount_in(cell, self.numbers)
