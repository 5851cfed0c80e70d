from dataclasses import replace

import pytest

from consultplan.planning import Planning
from consultplan.solving import ROUGH

from ..support.tabs import grids


@pytest.mark.parametrize(("messages", "status"), [((ROUGH,), "feasible"), ((), "optimal")])
def test_only_a_search_that_was_kept_short_on_purpose_is_not_repeated(tabs, messages, status):
    planning = Planning(grids(tabs))
    (first,) = planning.solve()
    planning.memory.results["Base"] = replace(
        first, solution=replace(first.solution, status="feasible", messages=messages)
    )
    assert planning.solve()[0].solution.status == status
