"""The actions that solve: Solve, each study, and Report."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from typing import Any

from ..answers.drawing import get_ready_to_draw
from ..answers.pages import complete_for_the_report
from ..answers.studies.study import Study
from ..planning.run import Planning
from ..system.files import write_file
from .request import Done, Request


def solve(request: Request, names: Iterable[str] | None = None) -> Done:
    """Solve Base and every scenario, unless some are named, and keep the results."""
    with _planning_for(request) as planning:
        results = planning.solve(names)
        request.watcher.solved(planning, results)
        return request.source.keep(planning)._replace(results=results)


def run_study(request: Request, study: Study[Any], name: str | None = None) -> Done:
    """Study the named scenario, or else the Study scenario, and keep the findings."""
    with _planning_for(request) as planning:
        study.run(planning, name)
        request.watcher.studied(planning, study)
        return request.source.keep(planning)


def write_report(
    request: Request, name_the_file: Callable[[], Path], in_full: bool = False
) -> Done:
    """Solve what the report lacks, keep those results, and write it as a PDF.

    The file is named only when it is ready, so that a free name is still free.
    """
    with _planning_for(request) as planning:
        complete_for_the_report(planning)
        done = request.source.keep(planning)
        pdf = done.pages.pdf(in_full)
        path = name_the_file()
        write_file(path, pdf)
        return done._replace(report=path)


@contextmanager
def _planning_for(request: Request) -> Iterator[Planning]:
    """Read the input, and end the run's side processes afterwards."""
    grids, memory = request.source.read()
    planning = Planning(
        grids,
        memory,
        request.options,
        tell=request.watcher.tell,
        before_a_search=get_ready_to_draw if request.source.gets_sheets else None,
    )
    with closing(planning.crew):
        request.watcher.inputs_read(planning.inputs)
        yield planning
