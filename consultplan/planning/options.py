"""How hard to search, as given on the command line or in Python."""

from __future__ import annotations

from dataclasses import dataclass

from ..errors import InputError
from ..solving import Method, choose_solver


@dataclass(frozen=True)
class Options:
    """What is given here wins over the Settings tab and over scenarios."""

    time_limit: float | None = None
    gap: float | None = None
    solver: str | None = None
    method: Method = Method.AUTO

    def __post_init__(self) -> None:
        if self.time_limit is not None and not 0 < self.time_limit <= 1e6:
            raise InputError(
                f"The time limit is {self.time_limit:g}. Give seconds, above 0 and up to a million."
            )
        if self.gap is not None and not 0 <= self.gap <= 1:
            raise InputError(
                f"The gap is {self.gap:g}. Give a fraction from 0 to 1: 0.001 is 0.1%."
            )

        if self.solver is not None:
            choose_solver(self.solver)


def method_named(name: str) -> Method:
    """Read a method as a command or a program gives it."""
    if name not in list(Method):
        raise InputError(f"The method is '{name}'. Choose auto or single.")
    return Method(name)
