"""The search is one pipeline of stages.

A route is chosen from the firm, and its stages run until the gap is closed.
"""

from __future__ import annotations

import logging
import math
import time
from collections.abc import Callable, Iterable
from functools import partial
from typing import NamedTuple

from ..model.firm import Firm
from . import stages, tuning
from .backends.solvers import CBC, CBC_FOR_INTEGERS, HIGHS, Solver
from .clock import Clock
from .job import StageRun
from .search import Search

_log = logging.getLogger(__name__)


class Stage(NamedTuple):
    """A stage is one step of a search. Its name appears in the log and in the JSON."""

    name: str
    run: Callable[[Search, Clock], None]
    share: float = 1  # of the time that is left
    needs_columns: bool = True  # It is skipped until every practice has a plan.


class Route(NamedTuple):
    """A route lists the stages for one kind of firm. Its name appears in the JSON."""

    name: str
    # These stages don't depend on who leaves when.
    start: tuple[Stage, ...]
    # These find a good plan, from which the leavers are chosen.
    draft: tuple[Stage, ...]
    # These improve that plan, and prove a bound.
    finish: tuple[Stage, ...]
    # This stands in for CBC, which takes longer to start than a small model takes.
    solver: Solver = CBC_FOR_INTEGERS


# --- Stages

RELAXATION = Stage("relaxation", stages.relax, needs_columns=False)
DISJUNCTIONS = Stage(
    "disjunctions", stages.improve_relaxation, share=0.4, needs_columns=False
)
ROUNDING = Stage("rounding", stages.round_relaxation, needs_columns=False)
LP_BOUND = Stage("LP bound", stages.bound_by_lp, needs_columns=False)
PRICING = Stage("pricing", stages.price, needs_columns=False)
FEASIBILITY = Stage("feasibility", stages.keep_limits)
LOCAL_SEARCH = Stage(
    "local search", partial(stages.search_locally, depth=0, passes=1), share=0.5
)
QUICK_PROOF = Stage("quick proof", stages.prove_if_quick, share=0.9)
PROOF = Stage("proof", partial(stages.prove, depth=2), share=0.6)
CLOSING_PROOF = Stage("proof", stages.prove_if_it_closes, share=0.8)
LAST_PROOF = Stage("proof", partial(stages.prove, depth=3))
COLUMNS_AND_PROOFS = Stage("column generation", stages.generate_and_prove, share=0.4)
PAIRING = Stage("pairing transfers", stages.pair_transfers, share=0.45)
BRANCH_AND_PRICE = Stage("branch and price", stages.branch_and_price, share=0.8)
ANY_PLAN = Stage("any plan", stages.find_any_plan, needs_columns=False)
SINGLE = Stage("whole model", stages.solve_by_whole_model_alone, needs_columns=False)


def _whole_model(nodes: int | None, share: float = 1) -> Stage:
    solve = partial(stages.solve_whole_model, nodes=nodes)
    return Stage("whole model", solve, share=share, needs_columns=False)


def _integer_master(depth: int) -> Stage:
    solve = partial(stages.solve_integer_master, nodes=tuning.FEW_NODES * (1 + depth))
    return Stage("integer master", solve, share=0.25)


# --- Runs of stages that several routes share


def _by_prices(depth: int) -> tuple[Stage, ...]:
    """Return the stages that move the multipliers, and make a plan of the answers."""
    depth_for_plans = min(depth, tuning.BRANCHING_DEPTH)
    generate = partial(stages.generate_columns, depth=depth)
    dive = partial(stages.dive, depth=depth_for_plans)
    polish = partial(stages.search_locally, depth=depth_for_plans, passes=2 + 2 * depth)
    return (
        Stage("column generation", generate, share=0.4),
        Stage("dive", dive, share=0.25),
        Stage("local search", polish, share=0.25),
    )


_DRAFT = (
    PRICING,
    FEASIBILITY,
    *_by_prices(depth=0),
)
_DEEPER = (
    CLOSING_PROOF,
    *_by_prices(depth=2),
    _integer_master(depth=2),
    PROOF,
    *_by_prices(depth=3),
    _integer_master(depth=3),
    LAST_PROOF,
    ANY_PLAN,
)
_FINISH = (
    QUICK_PROOF,
    _integer_master(depth=0),
    *_DEEPER,
)
_BY_BRANCHING = (
    FEASIBILITY,
    COLUMNS_AND_PROOFS,
    LOCAL_SEARCH,
    _integer_master(depth=0),
    CLOSING_PROOF,
    BRANCH_AND_PRICE,
    *_DEEPER,
)

# --- Routes

SMALL_FIRM = Route(
    name="small firm",
    start=(),
    draft=_DRAFT,
    finish=(
        QUICK_PROOF,
        PROOF,
        _whole_model(tuning.FEW_NODES, share=0.25),
        *_DEEPER,
        _whole_model(tuning.MANY_NODES),
    ),
    solver=HIGHS,
)
MANY_PRACTICES = Route(
    name="many practices",
    start=(),
    draft=_DRAFT,
    finish=_FINISH,
)
LARGE_PRACTICES = Route(
    name="large practices",
    start=(RELAXATION,),
    draft=_DRAFT,
    finish=_FINISH,
)
SHARED_LIMIT = Route(
    name="shared limit",
    start=(RELAXATION, DISJUNCTIONS),
    draft=(PRICING, ROUNDING, LOCAL_SEARCH),
    finish=(QUICK_PROOF, CLOSING_PROOF, *_BY_BRANCHING),
)
TRANSFERS = Route(
    name="transfers",
    start=(RELAXATION,),
    draft=(PRICING, LOCAL_SEARCH),
    finish=(QUICK_PROOF, PAIRING, *_BY_BRANCHING),
)
SMALL_FTE = Route(
    name="small FTE",
    start=(RELAXATION, DISJUNCTIONS),
    draft=(ROUNDING,),
    finish=(LP_BOUND, PRICING, QUICK_PROOF, _whole_model(nodes=None)),
    solver=HIGHS,
)
LARGE_FTE = Route(
    name="large FTE",
    start=(),
    draft=(PRICING,),
    finish=(QUICK_PROOF, FEASIBILITY, *_by_prices(depth=0), *_FINISH),
)
COUPLED_FTE = Route(
    name="coupled FTE",
    start=(RELAXATION,),
    draft=(ROUNDING, LP_BOUND, PRICING),
    finish=LARGE_FTE.finish,
)


def route_for(firm: Firm) -> Route:
    """Choose a route from the firm alone, so that more time never leads another way."""
    if firm.whole_people:
        return _route_in_whole_people(firm)
    return _route_in_fte(firm)


def _route_in_whole_people(firm: Firm) -> Route:
    places = math.prod(firm.shape)
    shares_a_limit = _shares_a_limit(firm)
    most_places_if_small = (
        tuning.TINY_FIRM_PLACES if shares_a_limit else tuning.SMALL_FIRM_PLACES
    )
    has_a_quick_lp = places <= tuning.FEW_PLACES

    if places <= most_places_if_small and firm.opening.sum() <= tuning.FEW_PEOPLE:
        return SMALL_FIRM
    if firm.has_transfers and places <= tuning.MOST_PLACES_IN_AN_LP:
        return TRANSFERS
    if has_a_quick_lp and shares_a_limit:
        return SHARED_LIMIT
    if has_a_quick_lp and _has_large_practices(firm):
        return LARGE_PRACTICES
    return MANY_PRACTICES


def _route_in_fte(firm: Firm) -> Route:
    places = math.prod(firm.shape)
    is_small = places <= tuning.SMALL_FIRM_PLACES
    is_coupled = _shares_a_limit(firm) or firm.has_transfers
    has_a_quick_lp = places <= tuning.FEW_PLACES

    if has_a_quick_lp and (is_small or is_coupled or _has_large_practices(firm)):
        return SMALL_FTE
    if is_coupled and places <= tuning.MOST_PLACES_IN_AN_LP:
        return COUPLED_FTE
    return LARGE_FTE


def _shares_a_limit(firm: Firm) -> bool:
    """Tell whether several places share a limit. Zero leaves nothing to share."""
    return any(
        len(limit.practices) * len(limit.grades) > 1 and limit.amount
        for limit in firm.limits
    )


def _has_large_practices(firm: Firm) -> bool:
    return bool(firm.opening.sum() >= tuning.LARGE_PRACTICE * len(firm.practices))


def solver_on(route: Route, chosen: Solver) -> Solver:
    """Return the solver that the user chose, or the route's own in place of CBC."""
    return route.solver if chosen == CBC else chosen


def run(search: Search, some_stages: Iterable[Stage], clock: Clock) -> None:
    """Run these stages in order, until the gap is closed or time is up."""
    best = search.best
    for stage in some_stages:
        # Pricing gets its try at a first plan even when time is up.
        is_last_hope = stage is PRICING and best.plan is None
        if best.is_closed or (clock.expired and not is_last_hope):
            return
        if stage.needs_columns and not search.has_columns:
            continue

        started = time.monotonic()
        stage_clock = clock.share(stage.share)
        stage.run(search, stage_clock)
        if stage_clock.is_out_of_time:
            best.cut_short = True

        stage_run = StageRun(
            stage=stage.name,
            seconds=time.monotonic() - started,
            objective=best.objective,
            bound=best.bound,
        )
        search.log.append(stage_run)
        _log.info("%s: %.3f s, objective %.2f, bound %.2f", *stage_run)
