"""A scenario's model as a file for another solver."""

from __future__ import annotations

from ..errors import InputError
from ..inputs.loading import Scenario
from ..model.firm import Firm
from ..model.staffing_levels import typed_levels
from ..solving import model_file
from .jobs import parent_of
from .run import Planning


def exported_model(planning: Planning, scenario: Scenario, suffix: str) -> bytes:
    """Return the model that a solve would end on, as an .mps or .lp file."""
    firm = scenario.firm
    if not _depends_on_a_solve(firm):
        return model_file(firm.staffed_to(typed_levels(firm)), suffix)

    (result,) = planning.solve([scenario.name])
    solution = result.solution
    if firm.held_years == len(firm.years):
        raise InputError(
            f"All the years of {scenario.name} are typed, so it has no model to export."
        )
    followed = None
    if firm.own_plan:
        followed = solution.plan
    elif parent := parent_of(scenario, planning.freshness):
        followed = parent.solution.plan
    if firm.held_years and followed is None:
        raise InputError(" ".join(solution.texts))
    return model_file(solution.as_staffed(firm), suffix, followed)


def _depends_on_a_solve(firm: Firm) -> bool:
    """Tell whether a solve settles its offsets, its levels or some of its years."""
    may_free_its_look_ahead = firm.free_ahead is not firm
    return bool(
        firm.carries_remainders
        or firm.held_years
        or firm.spreads
        or may_free_its_look_ahead
    )
