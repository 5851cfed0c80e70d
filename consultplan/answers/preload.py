"""What a plan's charts need, for a side process to load ahead of its first chart."""

import matplotlib.backends.backend_agg
import matplotlib.figure  # noqa: F401

from .scenario import plan_charts  # noqa: F401
