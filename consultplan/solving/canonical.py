"""Puts a firm's practices in an order that follows from their numbers, so that no plan depends on their names."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from ..model.fingerprint import digest_of_arrays
from ..model.firm import Firm
from .job import Job, Solution


def in_canonical_order(job: Job, solve: Callable[[Job], Solution]) -> Solution:
    """The solution is in the job's own order again."""
    firm, order = job.firm, _order_of(job.firm)
    back, moved = (
        np.argsort(order).tolist(),
        (ordered := firm.with_practices(order)).limits,
    )
    limits = sorted(
        range(len(moved)),
        key=lambda k: (moved[k].kind, moved[k].grades, moved[k].practices),
    )
    pools = {
        number: new for new, number in enumerate(dict.fromkeys([0, *firm.pool[order]]))
    }
    ordered = replace(
        ordered,
        limits=tuple(moved[k] for k in limits),
        pool=np.array([pools[number] for number in firm.pool[order]], float),
    )
    found = solve(
        replace(
            job,
            firm=ordered,
            min_income_cells=job.min_income_cells
            and [job.min_income_cells[p] for p in order],
            parent=job.parent
            and job.parent._replace(solution=job.parent.solution.with_practices(order)),
            stored=job.stored and job.stored.with_practices(order),
        )
    )
    prices = {limits[k]: price for k, price in found.limit_prices.items()}
    return replace(found.with_practices(back), limit_prices=prices)


def _order_of(firm: Firm) -> list[int]:
    """The largest first. Practices that are alike differ by their limits and by the others in their pool."""
    own, practices = [], range(len(firm.practices))
    for p in practices:
        arrays = (
            one
            for name, one in firm.sliced("p", [p]).items()
            if name not in ("pool", "offsets")
        )
        limits = [
            (one.kind, one.grades, one.year, one.amount, len(one.practices))
            for one in (*firm.limits, *firm.own_plan)
            if p in one.practices
        ]
        own.append(
            (-firm.opening[p].sum().round(6), digest_of_arrays(*arrays), sorted(limits))
        )
    pools = {
        number: sorted(own[p] for p in np.flatnonzero(firm.pool == number))
        for number in set(firm.pool)
    }
    return sorted(practices, key=lambda p: (own[p], pools[firm.pool[p]]))
