"""Solving a firm exactly, for tests that compare methods."""

import os
from concurrent.futures import ThreadPoolExecutor

from hypothesis import HealthCheck, settings

from consultplan.model.verifier import broken_rules
from consultplan.solving import HIGHS, prepare_kernel
from consultplan.solving.clock import Clock
from consultplan.solving.decomposition.search import ByPractice
from consultplan.solving.incumbent import Incumbent
from consultplan.solving.whole_model import solve_single


def seeded(examples):
    """Hypothesis, with the same examples at every run. The usual run takes half as many."""
    examples = examples if os.environ.get("THOROUGH_TESTS") else (examples + 1) // 2
    return settings(
        max_examples=examples, derandomize=True, database=None, deadline=None, suppress_health_check=list(HealthCheck)
    )


def best_of(firm, method="auto", solver=HIGHS, seconds=60):
    """Under the firm's own offsets."""
    prepare_kernel(print)
    best = Incumbent(firm, 1e-7)
    if method == "single":
        solve_single(best, solver, Clock.lasting(60))
    else:
        with ThreadPoolExecutor(1) as workers:
            ByPractice(solver, workers).solve(best, Clock.lasting(seconds))
    assert best.plan is None or broken_rules(firm, best.plan, best.objective) == []
    return best
