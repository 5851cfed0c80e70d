"""These helpers hold each way of solving against the optimum of a tiny firm."""

from unittest import mock

import numpy as np
import pytest

from consultplan.model.limits import LimitKind
from consultplan.solving import Method, routes, tuning

from .random_firms import random_firm, with_limit, with_rules
from .solving import best_of

MOST = 4  # people in a place, so that everything can be tried


def tiny_firm(seed, shape, rules, most=MOST):
    """Return a firm of (practices, grades, years) with at most so many in a place."""
    firm = with_rules(random_firm(seed, *shape, size=2), seed, rules)
    for p, g in np.ndindex(shape[:2]):
        firm = with_limit(
            firm, LimitKind.MAX_HEADCOUNT, most, grades=(g,), practices=(p,)
        )
    return firm


def by_prices_alone(firm):
    """Search without the whole model that small firms get, which hides a wrong bound.

    A few branches and seconds will do, as a bound must hold whenever the search stops.
    """
    with mock.patch.multiple(
        tuning, SMALL_FIRM_PLACES=0, TINY_FIRM_PLACES=0, MOST_BRANCHES=4, PAIRINGS=2
    ):
        route = routes.route_for(firm) if firm.whole_people else routes.COUPLED_FTE
        return best_of(firm, seconds=3, route=route)


def assert_encloses(best, optimum):
    """Check that the optimum lies between a search's objective and its bound."""
    assert best.objective <= optimum + 0.5
    assert best.bound >= optimum - 0.5


def assert_all_find(firm, optimum, solver):
    """Check each way of solving against the optimum, and return the default's plan."""
    single = best_of(firm, Method.SINGLE, solver)
    default = best_of(firm, Method.AUTO, solver)
    priced = by_prices_alone(firm)

    for best in (single, default):
        assert best.is_closed
        assert best.objective == pytest.approx(optimum, abs=0.5)
        assert best.bound >= optimum - 0.5
    assert_encloses(priced, optimum)
    return default.plan
