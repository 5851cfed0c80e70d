"""This package finds plans and proves bounds, by the method in docs/search.md.

The rest of consultplan imports only from here.
"""

from .backends.model_files import model_file
from .backends.solvers import CBC, HIGHS, Solver, choose_solver, fault_of
from .job import (
    ARRAYS,
    NOT_STARTED,
    Job,
    Method,
    Parent,
    Solution,
    StageRun,
    Status,
    Tell,
    silently,
)
from .messages import Message, MessageKind
from .practice.paths import COMPILING, WITHOUT_NUMBA, prepare_kernel
from .runner import solve_all

__all__ = [
    "ARRAYS",
    "CBC",
    "COMPILING",
    "HIGHS",
    "NOT_STARTED",
    "WITHOUT_NUMBA",
    "Job",
    "Message",
    "MessageKind",
    "Method",
    "Parent",
    "Solution",
    "Solver",
    "StageRun",
    "Status",
    "Tell",
    "choose_solver",
    "fault_of",
    "model_file",
    "prepare_kernel",
    "silently",
    "solve_all",
]
