"""This package makes synthetic HR exports whose truth is known, and imports them.

An export is a seeded firm's history, in any shape and under any style of headings.
Tests and benchmarks rely on what each seed gives, so the order of the draws must not
change.
"""

from .checking import differences, imported
from .generator import export
from .shapes import Shape
from .wording import Style

__all__ = ["Shape", "Style", "differences", "export", "imported"]
