"""What each stage of a route does. A stage that has nothing to gain returns at once."""

from __future__ import annotations

import math

from ..model.caps import ceiling
from . import tuning
from .clock import Clock
from .decomposition import picking
from .decomposition.branching import Branching
from .decomposition.feasibility import least_overrun, proves_impossible, stock_practices
from .decomposition.picking import Pick
from .relaxation import Relaxation, relaxed_bound
from .search import Search
from .whole_model import close_gap, solve_near_demand


def relax(search: Search, clock: Clock) -> None:
    """The whole firm's LP gives a plan in FTE to guide the practices, and the first multipliers."""
    if not clock.expired:
        search.relaxation = Relaxation(search.best.firm, clock)
        search.guide = search.relaxation.plan


def improve_relaxation(search: Search, clock: Clock) -> None:
    if search.relaxation:
        search.relaxation.improve(
            tuning.PASS_WORTH_ANOTHER * ceiling(search.best.firm), clock
        )
        search.guide = search.relaxation.plan


def round_relaxation(search: Search, clock: Clock) -> None:
    """Unless pricing has found a plan that rounding would hardly beat."""
    if search.has_columns and search.open_gap < tuning.ROUNDING_LOSES * abs(
        search.estimate
    ):
        return
    if (
        search.relaxation
        and (moves := search.relaxation.moves_for(search.best.firm, clock)) is not None
    ):
        search.best.offer(moves)
        search.take_up_the_incumbent(clock)


def bound_by_lp(search: Search, clock: Clock) -> None:
    search.best.tighten_bound(relaxed_bound(search.best.firm, clock))


def price(search: Search, clock: Clock) -> None:
    """Each practice finds its own best plan at the first multipliers. Often that is all it takes."""
    best, generation = search.best, search.generation
    if best.plan:
        generation.stock(best.plan)
    if stock_practices(generation, best.tolerance / len(generation.subproblems), clock):
        best.tighten_bound(-math.inf)
    if not generation.is_stocked:
        return
    effort = search.effort(0)
    unsearched = [
        one
        for one in generation.subproblems
        if not one.has_searched and best.firm.whole_people
    ]
    generation.each(
        lambda one: one.explore(generation.centre, 1, 0, effort, clock), unsearched
    )
    search.consider(Pick.at(generation, generation.centre), clock)
    search.take_up_the_incumbent(clock)


def keep_limits(search: Search, clock: Clock) -> None:
    """Any plan that keeps them, or a proof that there is none."""
    if not search.pick.keeps_limits:
        pick, multipliers = least_overrun(search.generation, clock, give_up=True)
        search.consider(pick, clock)
        if not pick.keeps_limits and proves_impossible(
            search.generation, multipliers, clock
        ):
            search.best.tighten_bound(-math.inf)


def generate_columns(
    search: Search, clock: Clock, depth: int, rounds: int = tuning.ROUNDS
) -> None:
    def close_enough(estimate: float) -> float:
        left = estimate - search.best.objective if search.best.plan and depth else 0
        return max(
            tuning.GAP_FOR_MULTIPLIERS * search.best.tolerance,
            tuning.OPEN_GAP_FOR_MULTIPLIERS * left,
        )

    generation = search.generation
    if depth:
        generation.explore(generation.centre, search.effort(depth), clock)
    if search.is_worth_improving(clock):
        generation.move_multipliers(search.effort(depth), close_enough, rounds, clock)
    search.consider(search.pick, clock)


def generate_and_prove(search: Search, clock: Clock) -> None:
    """Under limits that pull against each other, a practice's best plan may lie far from those known.

    Only a proof looks there. So the two take turns, while the gap narrows.
    """
    best, generation, centres, gaps = (
        search.best,
        search.generation,
        [],
        [math.inf] * tuning.IDLE_TURNS,
    )
    while (
        not (best.is_closed or clock.expired)
        and best.gap <= (1 - tuning.HEADWAY) * gaps[-tuning.IDLE_TURNS]
    ):
        gaps.append(min(best.gap, 1))
        centres.append(generation.centre)
        generation.centre = min(reversed(centres), key=generation.estimate)
        generation.reach = min(
            generation.reach, tuning.FIRST_REACH * best.firm.money_unit / 2
        )
        generate_columns(search, clock, 0, tuning.ROUNDS_BETWEEN_PROOFS)
        dive(search, clock, 0)
        if not best.is_closed:
            prove(search, clock, 1)


def dive(search: Search, clock: Clock, depth: int) -> None:
    if search.generation.mixture and search.is_worth_improving(clock):
        search.consider(
            picking.dive(
                search.generation,
                search.generation.mixture,
                search.effort(depth),
                clock,
            ),
            clock,
        )


def search_locally(search: Search, clock: Clock, depth: int, passes: int) -> None:
    """Each practice in turn, against the true penalty and within the room that the others leave."""
    effort = search.effort(depth)
    for stiffness in tuning.STIFFNESSES[
        : passes if search.best.firm.pyramid_penalty.any() else 1
    ]:
        if not search.is_worth_improving(clock):
            return
        for subproblem in search.generation.subproblems:
            if not clock.expired:
                search.pick.respond(subproblem, effort, clock, stiffness)
        search.consider(search.pick, clock)


def solve_integer_master(search: Search, clock: Clock, nodes: int) -> None:
    if search.is_worth_improving(clock):
        search.generation.find_runners_up(search.open_gap, clock)
        search.consider(
            picking.repicked(search.pick, nodes, 0.1 * search.best.tolerance, clock),
            clock,
        )


def prove(search: Search, clock: Clock, depth: int) -> None:
    """Unless the plan and the multipliers are to blame for most of the gap."""
    best, proof = search.best, search.proof(clock)
    if (
        depth > 1
        and best.bound - search.estimate
        < tuning.WORTH_A_PROOF * (best.bound - best.objective)
        < math.inf
    ):
        return
    effort = (
        search.effort(depth) if depth > 1 else search.effort(0)._replace(depth=depth)
    )
    best.tighten_bound(proof.make_affordable(best.objective, 10 * effort.tolerance))
    spare = tuning.GAP_FOR_A_LAST_PROOF * best.tolerance - search.open_gap
    if (
        spare < 0 and best.plan and depth < 3
    ):  # it can't close the gap, so it needn't be exact
        spare = tuning.OPEN_GAP_FOR_A_PROOF * search.open_gap
    best.tighten_bound(proof.bound(effort, spare))
    search.consider(
        Pick.at(search.generation, search.generation.centre), clock
    )  # it looked beyond the corridors
    search.consider(search.pick, clock)


def prove_if_quick(search: Search, clock: Clock) -> None:
    if not search.proof(clock).too_wide():
        prove(search, clock, 1)


def prove_if_it_closes(search: Search, clock: Clock) -> None:
    if search.open_gap < search.best.tolerance:
        prove(search, clock, tuning.BRANCHING_DEPTH)


def pair_transfers(search: Search, clock: Clock) -> None:
    """The LP's prices are nearly right. What lacks is plans whose departures and arrivals match.

    A dive after each round of column generation may find such plans, long before the multipliers converge.
    """
    best, generation = search.best, search.generation
    for _ in range(tuning.PAIRINGS):
        if best.is_closed or best.plan is None or clock.expired:
            return
        known = generation.plans_known
        if search.is_worth_improving(clock):
            generation.move_multipliers(search.effort(0), lambda _: 0, 1, clock)
            dive(search, clock, 0)
            search_locally(search, clock, 0, 1)
        for depth in (
            1,
            tuning.BRANCHING_DEPTH,
        ):  # the first may show that the corridors missed much
            if not best.is_closed and not search.is_worth_improving(clock):
                prove(search, clock, depth)
        if generation.plans_known == known:
            return


def branch_and_price(search: Search, clock: Clock) -> None:
    firm = search.best.firm
    if search.best.plan and firm.limits and len(firm.practices) <= tuning.FEW_PRACTICES:
        Branching(search.best, lambda pick: search.consider(pick, clock), clock).run(
            search.generation
        )


def solve_whole_model(search: Search, clock: Clock, nodes: int | None) -> None:
    best = search.best
    if (
        not best.firm.labour_cost.all()
    ):  # or the solver may as well hire 100,000 people who cost nothing
        solve_near_demand(best, search.solver, clock, nodes)
    close_gap(best, search.solver, clock, nodes if best.plan else None)
    search.take_up_the_incumbent(clock)


def find_any_plan(search: Search, clock: Clock) -> None:
    if search.best.plan is None:
        close_gap(search.best, search.solver, clock)
