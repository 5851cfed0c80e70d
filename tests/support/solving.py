"""Solving a firm exactly, for tests that compare methods."""

from concurrent.futures import ThreadPoolExecutor

from hypothesis import HealthCheck, settings

from consultplan.model.verifier import broken_rules
from consultplan.solving import HIGHS, prepare_kernel, routes
from consultplan.solving.clock import Clock
from consultplan.solving.incumbent import Incumbent
from consultplan.solving.search import Search


def seeded(examples):
    """Hypothesis, with the same examples at every run."""
    return settings(
        max_examples=examples,
        derandomize=True,
        database=None,
        deadline=None,
        suppress_health_check=list(HealthCheck),
    )


def best_of(firm, method="auto", solver=HIGHS, seconds=60, route=None):
    """Under the firm's own offsets."""
    prepare_kernel(print)
    best, route = Incumbent(firm, 1e-7), route or routes.route_for(firm)
    stages = (
        [routes.SINGLE]
        if method == "single"
        else [*route.start, *route.draft, *route.finish]
    )
    with ThreadPoolExecutor(1) as workers:
        routes.run(Search(best, solver, workers), stages, Clock.lasting(seconds))
    assert best.plan is None or broken_rules(firm, best.plan, best.objective) == []
    return best
