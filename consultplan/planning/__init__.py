"""One run on one input. The buttons, the command line and notebooks all come through here."""

from .memory import Memory
from .options import Options
from .pages import Pages
from .run import NoPlanError, Planning

__all__ = ["Memory", "NoPlanError", "Options", "Pages", "Planning"]
