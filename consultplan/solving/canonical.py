"""This module puts a firm's practices in an order that follows from their numbers.

That way no plan depends on their names.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ..model.arrays import Floats
from ..model.fingerprint import digest_of_arrays
from ..model.firm import Firm
from .job import Job, Solution


def in_canonical_order(job: Job, solve: Callable[[Job], Solution]) -> Solution:
    """Solve the job with its practices, limits and pools in their canonical order.

    The solution is in the job's own order again.
    """
    order = _order_of_practices(job.firm)
    firm = job.firm.with_practices(order)
    limit_order = _order_of_limits(firm)
    firm = replace(
        firm,
        limits=tuple(firm.limits[index] for index in limit_order),
        pool=_renumbered(job.firm.pool[order]),
    )

    solution = solve(_job_in_order(job, firm, order))

    prices = {
        limit_order[index]: price for index, price in solution.limit_prices.items()
    }
    way_back = np.argsort(order).tolist()
    return replace(solution.with_practices(way_back), limit_prices=prices)


def _job_in_order(job: Job, ordered_firm: Firm, order: list[int]) -> Job:
    """Put all else that the job holds by practice in the same order as its firm."""
    job = replace(job, firm=ordered_firm)
    if job.min_income_cells:
        job = replace(job, min_income_cells=[job.min_income_cells[p] for p in order])
    if job.parent:
        solution = job.parent.solution.with_practices(order)
        job = replace(job, parent=job.parent._replace(solution=solution))
    if job.stored:
        job = replace(job, stored=job.stored.with_practices(order))
    return job


class _SortKey(NamedTuple):
    """A practice is sorted by its own numbers, with the largest practice first."""

    negative_size: float
    digest: str
    limits: list[tuple[str, tuple[int, ...], int, float, int]]


def _order_of_practices(firm: Firm) -> list[int]:
    """Sort the practices. Those that are alike differ by the others in their pool."""
    practices = range(len(firm.practices))
    keys = [_sort_key(firm, p) for p in practices]
    keys_by_pool = {
        pool: sorted(keys[p] for p in np.flatnonzero(firm.pool == pool))
        for pool in set(firm.pool)
    }
    return sorted(practices, key=lambda p: (keys[p], keys_by_pool[firm.pool[p]]))


def _sort_key(firm: Firm, p: int) -> _SortKey:
    arrays = [
        array
        for name, array in firm.sliced("p", [p]).items()
        if name not in ("pool", "offsets")
    ]
    limits = [
        (limit.kind, limit.grades, limit.year, limit.amount, len(limit.practices))
        for limit in (*firm.limits, *firm.own_plan)
        if p in limit.practices
    ]
    return _SortKey(
        negative_size=-firm.opening[p].sum().round(6),
        digest=digest_of_arrays(*arrays),
        limits=sorted(limits),
    )


def _order_of_limits(firm: Firm) -> list[int]:
    keys = [(limit.kind, limit.grades, limit.practices) for limit in firm.limits]
    return sorted(range(len(keys)), key=lambda index: keys[index])


def _renumbered(pools: Floats) -> Floats:
    """Number the pools in order of appearance. Zero, for none, stays zero."""
    new_numbers = {0.0: 0}
    for pool in pools:
        new_numbers.setdefault(pool, len(new_numbers))
    return np.array([new_numbers[pool] for pool in pools], float)
