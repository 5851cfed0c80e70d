"""The search is one pipeline: a route is chosen from the firm, and its stages run until the gap is closed."""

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
from .whole_model import solve_single


class Stage(NamedTuple):
    name: str
    run: Callable[[Search, Clock], None]
    share: float = 1  # of the time that is left
    needs_columns: bool = True


class Route(NamedTuple):
    name: str
    start: tuple[Stage, ...]  # these don't depend on who leaves when
    draft: tuple[
        Stage, ...
    ]  # these find a good plan, from which the leavers are chosen
    finish: tuple[Stage, ...]
    solver: Solver = CBC_FOR_INTEGERS  # in place of CBC, which takes longer to start than a small model takes


RELAXATION = Stage("relaxation", stages.relax, needs_columns=False)
DISJUNCTIONS = Stage(
    "disjunctions", stages.improve_relaxation, 0.4, needs_columns=False
)
ROUNDING = Stage("rounding", stages.round_relaxation, needs_columns=False)
LP_BOUND = Stage("LP bound", stages.bound_by_lp, needs_columns=False)
PRICING = Stage("pricing", stages.price, needs_columns=False)
FEASIBILITY = Stage("feasibility", stages.keep_limits)
LOCAL_SEARCH = Stage(
    "local search", partial(stages.search_locally, depth=0, passes=1), 0.5
)
QUICK_PROOF = Stage("quick proof", stages.prove_if_quick, 0.9)
PROOF = Stage("proof", partial(stages.prove, depth=2), 0.6)
CLOSING_PROOF = Stage("proof", stages.prove_if_it_closes, 0.8)
ROOT = Stage("column generation", stages.generate_and_prove, 0.4)
PAIRING = Stage("pairing transfers", stages.pair_transfers, 0.45)
BRANCH_AND_PRICE = Stage("branch and price", stages.branch_and_price, 0.8)
ANY_PLAN = Stage("any plan", stages.find_any_plan, needs_columns=False)
SINGLE = Stage(
    "whole model",
    lambda search, clock: solve_single(search.best, search.solver, clock),
    1,
    False,
)


def _whole_model(nodes: int | None, share: float = 1) -> Stage:
    return Stage(
        "whole model",
        partial(stages.solve_whole_model, nodes=nodes),
        share,
        needs_columns=False,
    )


def _by_prices(depth: int) -> tuple[Stage, ...]:
    inside = min(depth, tuning.BRANCHING_DEPTH)
    return (
        Stage("column generation", partial(stages.generate_columns, depth=depth), 0.4),
        Stage("dive", partial(stages.dive, depth=inside), 0.25),
        Stage(
            "local search",
            partial(stages.search_locally, depth=inside, passes=2 + 2 * depth),
            0.25,
        ),
    )


def _integer_master(depth: int) -> Stage:
    return Stage(
        "integer master",
        partial(stages.solve_integer_master, nodes=tuning.FEW_NODES * (1 + depth)),
        0.25,
    )


_DRAFT = PRICING, FEASIBILITY, *_by_prices(0)
_DEEPER = (
    *(CLOSING_PROOF, *_by_prices(2), _integer_master(2)),
    *(PROOF, *_by_prices(3), _integer_master(3)),
    *(Stage("proof", partial(stages.prove, depth=3)), ANY_PLAN),
)
_FINISH = QUICK_PROOF, _integer_master(0), *_DEEPER
_BY_BRANCHING = (
    FEASIBILITY,
    ROOT,
    LOCAL_SEARCH,
    _integer_master(0),
    CLOSING_PROOF,
    BRANCH_AND_PRICE,
    *_DEEPER,
)
_SHORT_WHOLE_MODEL, _LONG_WHOLE_MODEL = (
    _whole_model(tuning.FEW_NODES, 0.25),
    _whole_model(tuning.MANY_NODES),
)

SMALL_FIRM = Route(
    "small firm",
    (),
    _DRAFT,
    (QUICK_PROOF, PROOF, _SHORT_WHOLE_MODEL, *_DEEPER, _LONG_WHOLE_MODEL),
    HIGHS,
)
MANY_PRACTICES = Route("many practices", (), _DRAFT, _FINISH)
LARGE_PRACTICES = Route("large practices", (RELAXATION,), _DRAFT, _FINISH)
SHARED_LIMIT = Route(
    "shared limit",
    (RELAXATION, DISJUNCTIONS),
    (PRICING, ROUNDING, LOCAL_SEARCH),
    (QUICK_PROOF, CLOSING_PROOF, *_BY_BRANCHING),
)
TRANSFERS = Route(
    "transfers",
    (RELAXATION,),
    (PRICING, LOCAL_SEARCH),
    (QUICK_PROOF, PAIRING, *_BY_BRANCHING),
)
SMALL_FTE = Route(
    "small FTE",
    (RELAXATION, DISJUNCTIONS),
    (ROUNDING,),
    (LP_BOUND, PRICING, QUICK_PROOF, _whole_model(None)),
    HIGHS,
)
LARGE_FTE = Route(
    "large FTE", (), (PRICING,), (QUICK_PROOF, FEASIBILITY, *_by_prices(0), *_FINISH)
)
COUPLED_FTE = LARGE_FTE._replace(
    name="coupled FTE", start=(RELAXATION,), draft=(ROUNDING, LP_BOUND, PRICING)
)


def route_for(firm: Firm) -> Route:
    """From the firm alone, so that more time never leads another way."""
    places, people = math.prod(firm.shape), firm.opening.sum()
    shares_a_limit = any(
        len(one.practices) * len(one.grades) > 1 and one.amount for one in firm.limits
    )
    has_a_quick_lp, has_an_lp = (
        places <= tuning.FEW_PLACES,
        places <= tuning.MOST_PLACES_IN_AN_LP,
    )
    has_large_practices = people >= tuning.LARGE_PRACTICE * len(firm.practices)
    if not firm.whole_people:
        if has_a_quick_lp and (
            shares_a_limit
            or firm.has_transfers
            or has_large_practices
            or places <= tuning.SMALL_FIRM
        ):
            return SMALL_FTE
        return (
            COUPLED_FTE
            if has_an_lp and (shares_a_limit or firm.has_transfers)
            else LARGE_FTE
        )
    if (
        places <= (tuning.TINY_FIRM if shares_a_limit else tuning.SMALL_FIRM)
        and people <= tuning.FEW_PEOPLE
    ):
        return SMALL_FIRM
    if firm.has_transfers and has_an_lp:
        return TRANSFERS
    if has_a_quick_lp and shares_a_limit:
        return SHARED_LIMIT
    return LARGE_PRACTICES if has_a_quick_lp and has_large_practices else MANY_PRACTICES


def solver_on(route: Route, chosen: Solver) -> Solver:
    return route.solver if chosen == CBC else chosen


def run(search: Search, some_stages: Iterable[Stage], clock: Clock) -> None:
    best = search.best
    for stage in some_stages:
        if best.is_closed or (clock.expired and (best.plan or stage is not PRICING)):
            return
        if stage.needs_columns and not search.has_columns:
            continue
        started, own_clock = time.monotonic(), clock.share(stage.share)
        stage.run(search, own_clock)
        best.cut_short |= own_clock.is_out_of_time
        search.log.append(
            StageRun(stage.name, time.monotonic() - started, best.objective, best.bound)
        )
        logging.getLogger(__name__).info(
            "%s: %.3f s, objective %.2f, bound %.2f", *search.log[-1]
        )
