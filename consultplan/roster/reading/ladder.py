"""Proposes the grades, their order, and the grade of each job title."""

from __future__ import annotations

import math
import re
import statistics
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple

from ...inputs.names import key, slip_for
from .labels import text_of
from .readings import GRADE, Readings
from .source import Extract
from .vocabulary import LEAVE_OUT, is_no_employee, is_nothing, words_of

_MOST_GRADES, _GRADES_FROM_TITLES, _MOST_GROUPS = 12, 7, 40
_CLEAR_STEP = 1.08  # in pay, from one grade to the next
_ROMAN = {"i": 1, "ii": 2, "iii": 3, "iv": 4, "v": 5, "vi": 6, "vii": 7, "viii": 8}
_MODIFIERS = {"senior": "Senior", "sr": "Senior", "snr": "Senior", "junior": "Junior", "jr": "Junior"}


class Ladder(NamedTuple):
    grades: list[str]  # most junior first
    reason: str
    is_sure: bool = False
    grade_of: Mapping[str, str] = {}  # by job title


class Titles:
    """The labels of the grade column, with how many rows have each and what they are paid."""

    def __init__(self, extracts: Sequence[Extract], readings: Readings) -> None:
        self.rows, self._pay = Counter[str](), defaultdict[str, list[float]](list)
        spellings: dict[str, str] = {}
        for extract in extracts:
            grade, pay = extract.columns["grade"], extract.columns.get("pay", -1)
            amounts = extract.amounts(pay)
            for (cell, amount), rows in Counter(
                (one[grade], one.get(pay, "")) for one in extract.rows.values() if grade in one
            ).items():
                label = readings.chosen(GRADE, text_of(cell)) or text_of(cell)
                if not (is_nothing(label) or is_no_employee(label) or key(label) in (key(LEAVE_OUT), "all")):
                    self.rows[label := spellings.setdefault(key(label), label)] += rows
                    self._pay[label] += [amounts.get(amount, 0)] * rows

    def pay(self, labels: Iterable[str]) -> float:
        """The median, or zero if none is known."""
        return statistics.median([one for label in labels for one in self._pay[label] if one > 0] or [0.0])

    def ladder(self) -> Ladder:
        labels = list(self.rows)
        numbers = [_number_in(label) for label in labels]
        is_numbered = None not in numbers and len(set(numbers)) == len(labels) and len(set(map(_stem, labels))) == 1
        if is_numbered and len(labels) <= 2 * _MOST_GRADES:
            return self._by_number(sorted(labels, key=lambda label: _number_in(label) or 0))
        if len(labels) > _MOST_GRADES:
            return self._from_titles()
        by_pay = sorted(labels, key=lambda label: (self.pay([label]), -self.rows[label]))
        if not all(self.pay([label]) for label in labels):
            return Ladder(sorted(labels, key=lambda label: -self.rows[label]), "their size alone", len(labels) == 1)
        return Ladder(by_pay, "pay", all(self.pay([b]) >= _CLEAR_STEP * self.pay([a]) for a, b in pairwise(by_pay)))

    def _by_number(self, labels: list[str]) -> Ladder:
        """Some firms count from the top. Pay tells which, and failing that the larger half is likely the junior."""
        low, high = labels[: len(labels) // 2], labels[(len(labels) + 1) // 2 :]
        if self.pay(low) and self.pay(high):
            ratio = self.pay(high) / self.pay(low)
            return Ladder(
                labels[:: 1 if ratio > 1 else -1], "their numbers and pay", max(ratio, 1 / ratio) >= _CLEAR_STEP
            )
        few_below = sum(self.rows[one] for one in low) < sum(self.rows[one] for one in high) / 2
        return Ladder(labels[:: -1 if few_below else 1], "their numbers", len(labels) == 1)

    def _from_titles(self) -> Ladder:
        """Titles that share a word go together, and then the groups that are nearest in pay."""
        shared = Counter(word for label in self.rows for word in set(_nouns(label)))
        groups: dict[str, list[str]] = defaultdict(list)
        for label in self.rows:
            nouns = _nouns(label)
            noun = nouns[-1] if shared[nouns[-1]] > 1 else max(reversed(nouns), key=shared.__getitem__)
            groups[" ".join([*_modifiers(label), noun]).capitalize()].append(label)
        if len(groups) > _MOST_GROUPS:  # joining them pair by pair would take minutes
            groups = self._with_the_rare_ones_joined(groups)
        order = sorted(groups, key=lambda name: (self.pay(groups[name]), -self._size(groups[name])))
        has_pay = bool(order) and self.pay(groups[order[-1]]) > 0
        while len(order) > 1:
            size, pay = ({name: of(groups[name]) for name in order} for of in (self._size, self.pay))
            alike = [pair for pair in pairwise(order) if has_pay and pay[pair[1]] < _CLEAR_STEP * pay[pair[0]]]
            if not alike and len(order) <= (_GRADES_FROM_TITLES if has_pay else _MOST_GRADES):
                break
            pair = min(alike or pairwise(order), key=lambda pair: _loss(*((size[one], pay[one]) for one in pair)))
            smaller, larger = sorted(pair if has_pay else order[-2:], key=size.__getitem__)
            groups[larger] += groups[smaller]
            order.remove(smaller)
        return Ladder(
            order,
            "shared words and pay" if has_pay else "shared words",
            False,
            {one: name for name in order for one in groups[name]},
        )

    def _with_the_rare_ones_joined(self, groups: dict[str, list[str]]) -> dict[str, list[str]]:
        common = sorted(groups, key=lambda name: -self._size(groups[name]))[:_MOST_GROUPS]
        pay, joined = {name: self.pay(own) for name, own in groups.items()}, {name: [*groups[name]] for name in common}
        for name in groups.keys() - joined.keys():
            joined[min(common, key=lambda other: abs(pay[other] - pay[name]))] += groups[name]
        return joined

    def _size(self, labels: list[str]) -> int:
        return sum(self.rows[one] for one in labels)

    def grades_on(self, ladder: Sequence[str], labels: Iterable[str]) -> dict[str, str]:
        """For each label, the grade that it names, or else the one that is paid most like it."""
        named = {label: grade for label in dict.fromkeys([*self.rows, *labels]) if (grade := _grade_in(label, ladder))}
        pay = {grade: self.pay(label for label, own in named.items() if own == grade) for grade in ladder}
        paid = [grade for grade in ladder if pay[grade]]
        for label in (one for one in self.rows if one not in named and paid and self.pay([one])):
            named[label] = min(paid, key=lambda grade: abs(math.log(pay[grade] / self.pay([label]))))
        return named


def _loss(one: tuple[float, float], other: tuple[float, float]) -> float:
    """Of joining two groups of these sizes and pay, by Ward's rule."""
    return math.log((other[1] + 1) / (one[1] + 1)) ** 2 / (1 / one[0] + 1 / other[0])


def _number_in(label: str) -> float | None:
    digits, last = re.findall(r"\d+", label), words_of(label).rpartition(" ")[2]
    return float(digits[0]) if len(digits) == 1 else _ROMAN.get(last)


def _stem(label: str) -> str:
    """What stands before the number: the same for L1 and L2, and for '1 - Analyst' and '2 - Manager'."""
    return re.split(r"\d|\b[ivx]+$", words_of(label))[0]


def _modifiers(label: str) -> list[str]:
    return [_MODIFIERS[word] for word in words_of(label).split() if word in _MODIFIERS][:1]


def _nouns(label: str) -> list[str]:
    """Up to `of` or a comma: in 'Director of Sales' and 'Manager, Tax' the rank comes first."""
    words = words_of(re.split(r",| of | - |\(", label)[0]).split()
    return [word for word in words if word not in {*_MODIFIERS, *_ROMAN} and not word.isdecimal()] or [key(label)]


def _grade_in(label: str, ladder: Sequence[str]) -> str | None:
    def words(text: str) -> set[str]:
        return {_MODIFIERS.get(word, word).lower() for word in words_of(text).split()}

    within = [grade for grade in ladder if words(grade) <= words(label)]
    return max(within, key=lambda grade: (len(words(grade)), ladder.index(grade)), default=None) or slip_for(
        label, ladder
    )
