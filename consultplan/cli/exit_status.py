"""How a command ends."""

from enum import IntEnum


class ExitStatus(IntEnum):
    """Programs are written against these numbers, so they never change."""

    OK = 0
    FAILED = 1  # for any reason but the next two
    BAD_INPUT = 2
    NO_PLAN = 3  # for some scenario
