"""The fast search inside one practice, for whole people.

Importing this module doesn't import Numba. docs/search.md explains the method.
"""

from __future__ import annotations

import logging
import threading
from collections.abc import Callable
from functools import cache
from types import ModuleType

from ....model.firm import Firm
from ..seam import PracticeSearch

COMPILING = (
    "Compiling the search. This happens once after installing and takes up to a minute."
)
WITHOUT_NUMBA = (
    "Numba can't load here, so each practice was solved as a MILP, which is slower."
)
_loading = threading.Lock()


def path_search_for(firm: Firm) -> PracticeSearch | None:
    """Return the search for a firm of one practice, or None in FTE or without Numba."""
    if not firm.whole_people:
        return None
    module = _search_module()
    return module.PathSearch(firm) if module else None


def has_numba() -> bool:
    """Tell whether Numba can load on this machine."""
    return _search_module() is not None


def prepare_kernel(tell: Callable[[str], None]) -> bool:
    """Load the compiled search, or compile it and say so.

    Return False where Numba can't load.
    """
    with _loading:
        module = _search_module()
        if module:
            module.load_kernel(lambda: tell(COMPILING))
    return module is not None


@cache
def _search_module() -> ModuleType | None:
    try:
        from . import path_search
    except (ImportError, OSError) as error:
        logging.getLogger(__name__).warning("Numba can't load: %s", error)
        return None
    return path_search
