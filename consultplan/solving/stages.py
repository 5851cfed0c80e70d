"""Each function here is a stage. One that has nothing to gain returns at once."""

from __future__ import annotations

import math
from functools import partial

from ..model.caps import ceiling
from . import tuning
from .clock import Clock
from .decomposition import picking
from .decomposition.branching import Branching
from .decomposition.feasibility import least_overrun, proves_impossible, stock_practices
from .decomposition.subproblem import Subproblem
from .relaxation import Relaxation, relaxed_bound
from .search import Search
from .whole_model import close_gap, solve_near_demand, solve_single


def relax(search: Search, clock: Clock) -> None:
    """Solve the firm's LP, for the first multipliers and a plan to guide practices."""
    if not clock.expired:
        search.relaxation = Relaxation(search.best.firm, clock)
        search.guide = search.relaxation.plan


def improve_relaxation(search: Search, clock: Clock) -> None:
    """Try other sides of the either-or rules in the LP, for a better guide."""
    if search.relaxation:
        enough = tuning.PASS_WORTH_ANOTHER * ceiling(search.best.firm)
        search.relaxation.improve(enough, clock)
        search.guide = search.relaxation.plan


def round_relaxation(search: Search, clock: Clock) -> None:
    """Offer the LP's plan, rounded, unless it would hardly beat that of pricing."""
    if search.has_columns:
        lost_by_rounding = tuning.ROUNDING_LOSES * abs(search.estimate)
        if search.open_gap < lost_by_rounding:
            return
    if search.relaxation is None:
        return
    moves = search.relaxation.moves_for(search.best.firm, clock)
    if moves is not None:
        search.best.offer(moves)
        search.take_up_the_incumbent(clock)


def bound_by_lp(search: Search, clock: Clock) -> None:
    """Tighten the bound by an LP of the whole firm."""
    search.best.tighten_bound(relaxed_bound(search.best.firm, clock))


def price(search: Search, clock: Clock) -> None:
    """Let each practice find its own best plan at the first multipliers.

    Often that is all it takes.
    """
    best = search.best
    generation = search.generation
    if best.plan:
        generation.stock(best.plan)
    tolerance = best.tolerance / len(generation.subproblems)
    is_impossible = stock_practices(generation, tolerance, clock)
    if is_impossible:
        best.tighten_bound(-math.inf)
    if not generation.is_stocked:
        return

    effort = search.effort(depth=0)

    def explore(subproblem: Subproblem) -> None:
        subproblem.explore(
            generation.centre, profit_weight=1, margin=0, effort=effort, clock=clock
        )

    unsearched = [
        subproblem
        for subproblem in generation.subproblems
        if best.firm.whole_people and not subproblem.has_searched
    ]
    generation.each(explore, unsearched)
    search.consider(search.pick_at_the_centre(), clock)
    search.take_up_the_incumbent(clock)


def keep_limits(search: Search, clock: Clock) -> None:
    """Find any plan that keeps the limits, or a proof that there is none."""
    if search.pick.keeps_limits:
        return
    generation = search.generation
    pick, multipliers = least_overrun(generation, clock, give_up=True)
    search.consider(pick, clock)
    if not pick.keeps_limits and proves_impossible(generation, multipliers, clock):
        search.best.tighten_bound(-math.inf)


def generate_columns(
    search: Search, clock: Clock, depth: int, rounds: int = tuning.ROUNDS
) -> None:
    """Move the multipliers, and let the practices answer them with new plans."""
    best = search.best
    generation = search.generation

    def close_enough(estimate: float) -> float:
        """Return how much better multipliers may be left to gain, in money."""
        allowed = tuning.GAP_FOR_MULTIPLIERS * best.tolerance
        if depth and best.plan:
            open_gap = estimate - best.objective
            return max(allowed, tuning.OPEN_GAP_FOR_MULTIPLIERS * open_gap)
        return allowed

    if depth:
        generation.explore(generation.centre, search.effort(depth), clock)
    if search.is_worth_improving(clock):
        effort = search.effort(depth)
        generation.move_multipliers(effort, close_enough, rounds=rounds, clock=clock)
    search.consider(search.pick, clock)


def generate_and_prove(search: Search, clock: Clock) -> None:
    """Let column generation and proofs take turns, while the gap narrows.

    Under limits that pull against each other, a practice's best plan may lie far from
    those known. Only a proof looks there.
    """
    best = search.best
    generation = search.generation
    widest_reach = tuning.FIRST_REACH * best.firm.money_unit / 2
    centres = []
    gaps = [math.inf] * tuning.IDLE_TURNS

    def has_made_headway() -> bool:
        return best.gap <= (1 - tuning.HEADWAY) * gaps[-tuning.IDLE_TURNS]

    while not best.is_closed and not clock.expired and has_made_headway():
        gaps.append(min(best.gap, 1))
        centres.append(generation.centre)
        # With the plans found since, an earlier centre may turn out to be the best.
        generation.centre = min(reversed(centres), key=generation.estimate)
        generation.reach = min(generation.reach, widest_reach)
        generate_columns(search, clock, depth=0, rounds=tuning.ROUNDS_BETWEEN_PROOFS)
        dive(search, clock, depth=0)
        if not best.is_closed:
            prove(search, clock, depth=1)


def dive(search: Search, clock: Clock, depth: int) -> None:
    """Fix one by one the practices whose plans the master mixes."""
    generation = search.generation
    if generation.mixture and search.is_worth_improving(clock):
        effort = search.effort(depth)
        pick = picking.dive(generation, generation.mixture, effort, clock=clock)
        search.consider(pick, clock)


def search_locally(search: Search, clock: Clock, depth: int, passes: int) -> None:
    """Search each practice in turn against the pyramid's true penalty.

    Each stays within the room that the others leave.
    """
    effort = search.effort(depth)
    if not search.best.firm.pyramid_penalty.any():
        passes = 1
    for stiffness in tuning.STIFFNESSES[:passes]:
        if not search.is_worth_improving(clock):
            return
        for subproblem in search.generation.subproblems:
            if not clock.expired:
                search.pick.respond(subproblem, effort, clock, stiffness=stiffness)
        search.consider(search.pick, clock)


def solve_integer_master(search: Search, clock: Clock, nodes: int) -> None:
    """Let a MILP choose among each practice's best plans."""
    if search.is_worth_improving(clock):
        search.generation.find_runners_up(search.open_gap, clock)
        tolerance = tuning.GAP_FOR_THE_INTEGER_MASTER * search.best.tolerance
        pick = picking.repicked(search.pick, nodes, tolerance, clock=clock)
        search.consider(pick, clock)


def prove(search: Search, clock: Clock, depth: int) -> None:
    """Tighten the bound by a proof at the current multipliers.

    A proof that branches is left out if the plan and the multipliers are to blame for
    most of the gap.
    """
    best = search.best
    proof = search.proof(clock)
    if depth >= tuning.BRANCHING_DEPTH:
        most_to_gain = best.bound - search.estimate
        worth_a_proof = tuning.WORTH_A_PROOF * (best.bound - best.objective)
        if most_to_gain < worth_a_proof < math.inf:
            return
        effort = search.effort(depth)
    else:
        effort = search.effort(depth=0)._replace(depth=depth)

    rough_tolerance = tuning.ROUGHER_FOR_CAPS * effort.tolerance
    best.tighten_bound(proof.make_affordable(best.objective, rough_tolerance))

    spare = tuning.GAP_FOR_A_LAST_PROOF * best.tolerance - search.open_gap
    if spare < 0 and best.plan and depth < tuning.GREATEST_DEPTH:
        # It can't close the gap, so it needn't be exact.
        spare = tuning.OPEN_GAP_FOR_A_PROOF * search.open_gap
    best.tighten_bound(proof.bound(effort, spare))

    # The proof has looked beyond the corridors, and may have found better plans.
    search.consider(search.pick_at_the_centre(), clock)
    search.consider(search.pick, clock)


def prove_if_quick(search: Search, clock: Clock) -> None:
    """Prove a bound without branching, unless a practice's caps are too wide."""
    if not search.proof(clock).too_wide():
        prove(search, clock, depth=1)


def prove_if_it_closes(search: Search, clock: Clock) -> None:
    """Prove a bound by branching, if that could reach the target gap."""
    if search.open_gap < search.best.tolerance:
        prove(search, clock, tuning.BRANCHING_DEPTH)


def pair_transfers(search: Search, clock: Clock) -> None:
    """Look for plans whose departures and arrivals match.

    The LP's prices are nearly right. A dive after each round of column generation may
    find such plans, long before the multipliers converge.
    """
    best = search.best
    generation = search.generation
    for _ in range(tuning.PAIRINGS):
        if best.is_closed or best.plan is None or clock.expired:
            return
        plans_before = generation.plans_known
        if search.is_worth_improving(clock):
            effort = search.effort(depth=0)
            generation.move_multipliers(effort, lambda _: 0, rounds=1, clock=clock)
            dive(search, clock, depth=0)
            search_locally(search, clock, depth=0, passes=1)
        # The first proof may show that the corridors missed much.
        for depth in (1, tuning.BRANCHING_DEPTH):
            if not best.is_closed and not search.is_worth_improving(clock):
                prove(search, clock, depth)
        if generation.plans_known == plans_before:
            return


def branch_and_price(search: Search, clock: Clock) -> None:
    """Branch on the gap that prices leave, in a firm with limits and few practices."""
    firm = search.best.firm
    if search.best.plan and firm.limits and len(firm.practices) <= tuning.FEW_PRACTICES:
        consider = partial(search.consider, clock=clock)
        Branching(search.best, consider, clock).run(search.generation)


def solve_whole_model(search: Search, clock: Clock, nodes: int | None) -> None:
    """Hand the whole MILP to the solver. Nodes are limited once there is a plan."""
    best = search.best
    if not best.firm.labour_cost.all():
        # Otherwise the solver may as well hire 100,000 people who cost nothing.
        solve_near_demand(best, search.solver, clock, nodes=nodes)
    close_gap(best, search.solver, clock, nodes=nodes if best.plan else None)
    search.take_up_the_incumbent(clock)


def find_any_plan(search: Search, clock: Clock) -> None:
    """Hand the whole MILP to the solver, if no other stage has found a plan."""
    if search.best.plan is None:
        close_gap(search.best, search.solver, clock)


def solve_by_whole_model_alone(search: Search, clock: Clock) -> None:
    """Do all the work of the method "single", which has no other stage."""
    solve_single(search.best, search.solver, clock)
