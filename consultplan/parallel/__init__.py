"""Uses every core. It knows nothing of firms; docs/architecture.md says how it works."""

from .cores import core_count

__all__ = ["core_count"]
