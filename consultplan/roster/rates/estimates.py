"""Headcounts, rates and labour costs from a roster's records, each with the count behind it."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from ... import schema
from ...model.firm import Practice
from ...schema import Column
from ..counting.history import History
from ..people import Outcome, People, Person

ENOUGH_FOR_A_RATE = 30  # person-years in a practice; with fewer, its grade's rate applies
ENOUGH_FOR_A_MEAN = 10  # people in a practice, likewise
FEWEST_TO_HIDE_PAY = 3  # a mean of fewer would give someone's pay away

Place = tuple[str, Practice | None]  # a grade, in one practice or in all


class Estimate(NamedTuple):
    parameter: Column
    grade: str
    practice: Practice | None
    value: float
    basis: str
    person_years: float = math.inf  # behind a rate
    firm_wide: float = 0  # the same rate over all grades


def headcounts(people: People) -> dict[tuple[Practice, str], float]:
    counts: dict[tuple[Practice, str], float] = defaultdict(float)
    for one in people.staff:
        counts[one.practice, one.grade] += one.count
    return {place: round(count, 6) for place, count in counts.items() if count}


class Exposure(NamedTuple):
    person: Person
    grade: str
    years: float
    left_for: str | None  # the reason, if they left


def exposures(people: People, history: History) -> list[Exposure]:
    if people.outcomes is not None:
        return [Exposure(o.then, o.then.grade, o.years, o.now.reason if o.has_left else None) for o in people.outcomes]
    found = ((one, *history.exposure(one)) for one in people.everyone)
    return [Exposure(one, one.exposed_in, years, one.reason if left else None) for one, years, left in found]


def exit_rates(exposed: Sequence[Exposure], parameters: Sequence[str]) -> Iterator[Estimate]:
    for parameter in parameters:
        observed = ((one, grade, years, reason == parameter) for one, grade, years, reason in exposed)
        yield from _rates(schema.PARAMETER_BY_NAME[parameter], observed, "left in {:,.10g} person-years")


def promotions_seen(outcomes: Sequence[Outcome], grades: Sequence[str]) -> Iterator[Estimate]:
    level = {grade: number for number, grade in enumerate(grades)}
    observed = (
        (then, then.grade, years, not has_left and level.get(now.grade, -1) > level[then.grade])
        for then, years, now, has_left in outcomes
        if then.grade != grades[-1]
    )
    return _rates(schema.PROMOTION_ELIGIBILITY, observed, "promoted in {:,.10g} person-years")


def promotion_rates(people: People, history: History, grades: Sequence[str]) -> Iterator[Estimate]:
    """Of those in a grade a year ago, the share that is now higher."""
    # If nobody's previous grade is their present one, the column is filled only for the promoted.
    blank_is_unchanged = not any(one.previous_grade == one.grade for one in people.everyone)
    observed = []
    for one in people.everyone:
        then = one.previous_grade or (one.grade if blank_is_unchanged or one.has_left else None)
        gone_by_then = one.has_left and one.left_on and history.years_ago(one.left_on) > 1.01
        joined_since = one.joined_on and history.years_ago(one.joined_on) < 0.99 and not one.previous_grade
        if then and one.previous_grade != "" and then != grades[-1] and not gone_by_then and not joined_since:
            observed.append((one, then, 1.0, not one.has_left and grades.index(one.grade) > grades.index(then)))
    return _rates(schema.PROMOTION_ELIGIBILITY, observed, "promoted of {:,.10g}")


def _rates(parameter: Column, observed: Iterable[tuple[Person, str, float, bool]], basis: str) -> Iterator[Estimate]:
    events: dict[Place, float] = defaultdict(float)
    exposure: dict[Place, float] = defaultdict(float)
    for one, grade, years, happened in observed:
        for place in ((grade, None), (grade, one.practice)):
            events[place] += one.count * happened
            exposure[place] += one.count * years
    in_all = [sum(value for (_, practice), value in one.items() if practice is None) for one in (events, exposure)]
    firm_wide = min(in_all[0] / (in_all[1] or 1), 1)
    for (grade, practice), years in exposure.items():
        if years and (practice is None or ENOUGH_FOR_A_RATE <= years < exposure[grade, None]):
            count = events[grade, practice]
            words = f"{round(count, 1):,.10g} {basis.format(round(years, 1))}"
            yield Estimate(parameter, grade, practice, round(min(count / years, 1), 4), words, years, firm_wide)


def labour_costs(paid: Iterable[Person], times: float) -> Iterator[Estimate]:
    by_grade: dict[str, dict[Practice, list[Person]]] = defaultdict(lambda: defaultdict(list))
    for one in paid:
        by_grade[one.grade][one.practice].append(one)
    for grade, groups in by_grade.items():
        everyone = [one for group in groups.values() for one in group]
        shown = sorted(
            (p for p in groups if ENOUGH_FOR_A_MEAN <= _heads(groups[p]) < _heads(everyone)),
            key=lambda p: -_heads(groups[p]),
        )
        # The grade's mean and its practices' means together mustn't give away the few who are left over.
        if 0 < _heads(everyone) - sum(_heads(groups[practice]) for practice in shown) < FEWEST_TO_HIDE_PAY:
            shown = shown[:-1]
        for practice, group in ((None, everyone), *((practice, groups[practice]) for practice in shown)):
            if _heads(group) >= FEWEST_TO_HIDE_PAY:
                mean = sum((one.pay or 0) * one.count for one in group) / sum(one.count for one in group)
                yield Estimate(
                    schema.LABOUR_COST, grade, practice, round(mean * times), f"mean of {_heads(group):,} people"
                )


def _heads(group: list[Person]) -> int:
    """People, not rows. Without an ID, several part-time rows may all be one person's."""
    anonymous = sum(one.count for one in group if not one.who or one.count > 2)
    return len({one.who for one in group if one.who and one.count <= 2}) + math.ceil(anonymous - 0.02)
