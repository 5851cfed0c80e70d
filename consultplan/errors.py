"""What users are told when their input is wrong."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from enum import StrEnum
from typing import NamedTuple


class Severity(StrEnum):
    """How much a problem matters, the gravest first."""

    ERROR = "Error"
    WARNING = "Warning"
    NOTE = "Note"


def column_letters(column: int) -> str:
    """0 is A."""
    return (column_letters(column // 26 - 1) if column >= 26 else "") + chr(
        ord("A") + column % 26
    )


class Address(NamedTuple):
    """A cell, counted from zero, or a whole sheet."""

    sheet: str
    row: int = -1
    column: int = 0

    @property
    def cell(self) -> str:
        return f"{column_letters(self.column)}{self.row + 1}" if self.row >= 0 else ""

    def __str__(self) -> str:
        return f"{self.sheet}!{self.cell}" if self.cell else self.sheet


@dataclass(frozen=True)
class Problem:
    severity: Severity
    where: Address
    text: str  # what was found, and what to do
    scenario: str = ""  # set where only that scenario has the problem

    @property
    def message(self) -> str:
        return (
            f"In scenario '{self.scenario}': {self.text}"
            if self.scenario
            else self.text
        )

    def __str__(self) -> str:
        return f"{self.severity}: {self.where}: {self.message}"


class Problems:
    """Gathers problems, each once, so that users can fix them all in one pass."""

    def __init__(self, found: Iterable[Problem] = ()) -> None:
        self._found = dict.fromkeys(found)

    def add(self, problem: Problem) -> None:
        self._found[problem] = None

    def error(self, where: Address, text: str) -> None:
        self.add(Problem(Severity.ERROR, where, text))

    def warn(self, where: Address, text: str) -> None:
        self.add(Problem(Severity.WARNING, where, text))

    def note(self, where: Address, text: str) -> None:
        self.add(Problem(Severity.NOTE, where, text))

    @property
    def errors(self) -> list[Problem]:
        return [problem for problem in self if problem.severity == Severity.ERROR]

    def __contains__(self, problem: Problem) -> bool:
        return problem in self._found

    def __iter__(self) -> Iterator[Problem]:
        order = list(Severity)
        return iter(
            sorted(
                self._found,
                key=lambda problem: (order.index(problem.severity), problem.where),
            )
        )


def listed(problems: Iterable[Problem], most: int = 200) -> str:
    lines = [str(problem) for problem in problems]
    more = [f"... and {len(lines) - most:,} more."] if len(lines) > most else []
    return "\n".join(lines[:most] + more)


class InputError(ValueError):
    """The input, or the way it was asked for, is wrong. `problems` names the cells, where there are any."""

    def __init__(self, problems: Iterable[Problem] | str) -> None:
        self.problems = () if isinstance(problems, str) else tuple(problems)
        super().__init__(
            problems if isinstance(problems, str) else listed(self.problems)
        )
