"""The fast search inside one practice, for whole people. Importing this much doesn't import Numba."""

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
    module = _search_module() if firm.whole_people else None
    return module.PathSearch(firm) if module else None


def has_numba() -> bool:
    return _search_module() is not None


def prepare_kernel(tell: Callable[[str], None]) -> bool:
    """Load the compiled search, or compile it and say so. False where that can't be done."""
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
