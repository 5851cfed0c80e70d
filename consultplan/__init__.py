"""Workforce planning for consultancies.

What `__all__` names is public. Every other module may change.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from .errors import InputError
from .version import VERSION as __version__

if TYPE_CHECKING:
    from .api import Results, load, solve

__all__ = ["InputError", "Results", "__version__", "load", "solve"]


def __getattr__(name: str) -> Any:
    """Load the API on first use, so that `consultplan --help` needs no pandas."""
    if name in __all__:
        from . import api

        return getattr(api, name)
    raise AttributeError(f"module 'consultplan' has no attribute '{name}'")
