"""The schema's columns and tabs come back from a pickle as the very same objects.

They are compared and hashed by identity, which is quick, so a copy would be no use as a
key. Each is pickled as its position in a list, for the same version to read.
"""

from __future__ import annotations

import copyreg
from typing import Any

from .parameters import OWN_NUMBERS
from .settings import SCENARIO_SETTINGS, SETTING_ROWS
from .tabs import LEVERS, TABS
from .types import Column, Tab


def register() -> None:
    """Make `pickle` and `copy` keep the identity of the schema's constants."""
    copyreg.pickle(Column, _reduce)
    copyreg.pickle(Tab, _reduce)


def _all_constants() -> list[Column | Tab]:
    constants: list[Column | Tab] = [*SETTING_ROWS, *SCENARIO_SETTINGS, OWN_NUMBERS]
    for tab in (*TABS, LEVERS):
        constants += [tab, *tab.columns]
    return constants


_CONSTANTS = _all_constants()
_POSITIONS = {constant: index for index, constant in enumerate(_CONSTANTS)}


def _constant_at(position: int) -> Column | Tab:
    return _CONSTANTS[position]


def _reduce(item: Column | Tab) -> str | tuple[Any, ...]:
    if item in _POSITIONS:
        return _constant_at, (_POSITIONS[item],)
    # A column that another module has made for itself is copied as usual.
    return item.__reduce__()
