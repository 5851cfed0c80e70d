"""These helpers solve firms for tests, and make variants of the firms on disk."""

import csv
from concurrent.futures import ThreadPoolExecutor

import highspy
from hypothesis import HealthCheck, settings

from consultplan.inputs.loading import load
from consultplan.model.verifier import broken_rules
from consultplan.planning.jobs import Options
from consultplan.planning.run import Planning
from consultplan.solving import HIGHS, prepare_kernel, routes
from consultplan.solving.clock import Clock
from consultplan.solving.incumbent import Incumbent
from consultplan.solving.search import Search

from .tabs import ROOT, grids

# These are the best objectives that any run has reached, by firm and scenario.
with (ROOT / "benchmarks" / "firms" / "best-known.csv").open() as file:
    BEST_KNOWN = {
        (row["Firm"], row["Scenario"]): float(row["Objective"])
        for row in csv.DictReader(file)
    }


def seeded(examples):
    """Return settings for Hypothesis that give the same examples at every run."""
    return settings(
        max_examples=examples,
        derandomize=True,
        database=None,
        deadline=None,
        suppress_health_check=list(HealthCheck),
    )


def planning_of(tabs, **options):
    """Return a planning run for these tabs, with nothing solved yet."""
    return Planning(grids(tabs), options=Options(**options))


def changed_firm(folder, *changes):
    """Return the firm of Base in this folder, after a scenario's changes."""
    inputs = load(folder)
    return inputs.variant(inputs.scenarios["Base"], "", list(changes)).firm


def best_of(firm, method="auto", solver=HIGHS, seconds=60, route=None):
    """Solve a firm exactly under its own offsets, and return the checked incumbent."""
    prepare_kernel(print)
    if method == "single":
        stages = [routes.SINGLE]
    else:
        route = route or routes.route_for(firm)
        stages = [*route.start, *route.draft, *route.finish]

    best = Incumbent(firm, target_gap=1e-7)
    with ThreadPoolExecutor(1) as workers:
        routes.run(Search(best, solver, workers), stages, Clock.lasting(seconds))

    if best.plan:
        assert broken_rules(firm, best.plan, best.objective) == []
    return best


def optimum_of_file(path):
    """Solve an exported model with HiGHS alone, and return its objective."""
    highs = highspy.Highs()
    highs.silent()
    highs.readModel(str(path))
    highs.run()
    return highs.getObjectiveValue()
