"""Problems and errors tell users what is wrong with their input, and where."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from enum import StrEnum
from string import ascii_uppercase
from typing import NamedTuple


class Severity(StrEnum):
    """A severity says how much a problem matters. The gravest comes first."""

    ERROR = "Error"
    WARNING = "Warning"
    NOTE = "Note"


def column_letters(column: int) -> str:
    """Return the letters of a column that is counted from zero: 0 is A, 26 is AA."""
    rounds, position = divmod(column, len(ascii_uppercase))
    letter = ascii_uppercase[position]
    return column_letters(rounds - 1) + letter if rounds > 0 else letter


class Address(NamedTuple):
    """An address is a cell, counted from zero, or without a row a whole sheet."""

    sheet: str
    row: int = -1
    column: int = 0

    @property
    def cell(self) -> str:
        """Return the cell as Excel names it, such as B7, or "" for a whole sheet."""
        if self.row < 0:
            return ""
        return f"{column_letters(self.column)}{self.row + 1}"

    def __str__(self) -> str:
        return f"{self.sheet}!{self.cell}" if self.cell else self.sheet


@dataclass(frozen=True)
class Problem:
    """A problem is one thing to tell the user about one place in their input."""

    severity: Severity
    where: Address
    text: str  # This says what was found, and what to do.
    scenario: str = ""  # This is set where only that scenario has the problem.

    @property
    def message(self) -> str:
        """Return the text, led by the scenario if the problem is that one's alone."""
        if self.scenario:
            return f"In scenario '{self.scenario}': {self.text}"
        return self.text

    def __str__(self) -> str:
        return f"{self.severity}: {self.where}: {self.message}"


class Problems:
    """This gathers problems, each once, so that users can fix them all in one pass.

    They come out with the gravest first, and then in the order of their addresses.
    """

    def __init__(self, found: Iterable[Problem] = ()) -> None:
        self._found = dict.fromkeys(found)  # A dict is a set that keeps its order.

    def add(self, problem: Problem) -> None:
        """Add a problem, unless it is here already."""
        self._found[problem] = None

    def error(self, where: Address, text: str) -> None:
        """Add an error, which is something that must be fixed."""
        self.add(Problem(Severity.ERROR, where, text))

    def warn(self, where: Address, text: str) -> None:
        """Add a warning, which is something that may well be a mistake."""
        self.add(Problem(Severity.WARNING, where, text))

    def note(self, where: Address, text: str) -> None:
        """Add a note, which is something that is only worth knowing."""
        self.add(Problem(Severity.NOTE, where, text))

    @property
    def errors(self) -> list[Problem]:
        """Return the errors, without the warnings and the notes."""
        return [problem for problem in self if problem.severity == Severity.ERROR]

    def __contains__(self, problem: Problem) -> bool:
        return problem in self._found

    def __iter__(self) -> Iterator[Problem]:
        gravest_first = list(Severity)

        def rank(problem: Problem) -> tuple[int, Address]:
            return gravest_first.index(problem.severity), problem.where

        return iter(sorted(self._found, key=rank))


def listed(problems: Iterable[Problem], most: int = 200) -> str:
    """Return the problems one to a line. Those after the first `most` are counted."""
    lines = [str(problem) for problem in problems]
    shown = lines[:most]
    if len(lines) > most:
        shown.append(f"... and {len(lines) - most:,} more.")
    return "\n".join(shown)


class InputError(ValueError):
    """The input, or the way it was asked for, is wrong.

    `problems` names the cells, where there are any.
    """

    def __init__(self, problems: Iterable[Problem] | str) -> None:
        self.problems: tuple[Problem, ...] = ()
        if isinstance(problems, str):
            message = problems
        else:
            self.problems = tuple(problems)
            message = listed(self.problems)
        super().__init__(message)
