"""Uses every core. It knows nothing of firms; docs/architecture.md says how it works."""

from .batch import Batch, outcomes
from .cores import core_count
from .processes import Crew
from .seat import Progress, Seat

__all__ = ["Batch", "Crew", "Progress", "Seat", "core_count", "outcomes"]
