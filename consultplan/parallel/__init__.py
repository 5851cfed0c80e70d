"""This package uses every core.

It knows nothing of firms. docs/architecture.md says how it works.
"""

from .batch import Batch, outcomes
from .processes import Crew
from .seat import Progress, Seat, core_count

__all__ = ["Batch", "Crew", "Progress", "Seat", "core_count", "outcomes"]
