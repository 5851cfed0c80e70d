"""Defines what every part of the model of Excel is built from."""

from types import SimpleNamespace

# These are Excel's own numbers.
AUTOMATIC = -4105
MANUAL = -4135
VISIBLE = -1
HIDDEN = 0
PORTRAIT = 1
LANDSCAPE = 2
ALIGNMENTS = {"left": -4131, "center": -4108, "right": -4152}


class RefusedError(Exception):
    """Excel won't do what it was asked to."""


class NotFoundError(RefusedError):
    """A collection has no item of that name or position."""


class Part:
    """A part is anything in Excel that a caller can hold a reference to."""


class Settings(Part, SimpleNamespace):
    """This part takes any setting."""


class Collection(Part):
    """A collection finds its parts by position from one, or by name in any case."""

    def __init__(self, parent):
        self.Parent = parent
        self.items = []

    def __iter__(self):
        return iter(list(self.items))

    def __call__(self, key):
        return self.Item(key)

    def Item(self, key):
        matches = self.items[key - 1 : key] if isinstance(key, int) else self.named(key)
        if not matches:
            raise NotFoundError(key)
        return matches[0]

    @property
    def Count(self):
        return len(self.items)

    def named(self, name):
        """Return the items that have this name."""
        return [item for item in self.items if item.Name.lower() == name.lower()]
