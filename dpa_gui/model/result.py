"""All that is known of a run so far, found in stages: the picture first, then the rest."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from enum import IntEnum
from time import monotonic

from dpa_gui.model.story import Story
from solver.analysis.inequalities import Inequalities, Outcome
from solver.analysis.proofs import has_convex_constraints
from solver.analysis.series import Series, residuals
from solver.cancel import pause
from solver.driver import Course, Progress, follow
from solver.geometry.solution_set import SolutionSet, solution_set
from solver.problems.problem import Problem
from solver.problems.table import Table
from solver.run import Run, conclude, diagnose
from solver.vectors import Vector

_SKETCH_ITERATIONS, _SKETCH_SECONDS = 64, 0.003
_HAND_RESTS = 0.06  # seconds; the later stages wait so long for a drag to go on


class Stage(IntEnum):
    SKETCHED = 0  # the first iterations
    RECORDED = 1
    CONCLUDED = 2  # x* and the verdict
    DIAGNOSED = 3  # warnings and assumptions
    COMPLETE = 4


@dataclass(frozen=True)
class Result:
    stage: Stage
    story: Story
    landscape: str  # equal for problems with the same C and f
    reference: Vector | None = None
    solutions: SolutionSet | None = None
    run: Run | None = None
    residuals: Series | None = None
    inequalities: Inequalities | None = None
    violation: Outcome | None = None


def _story(course: Course, k: int) -> Story:
    """With its slow parts worked out here, and not on the UI thread."""
    story = Story(course)
    story.skeleton, story.phases(1), story.end_of(k)
    return story


def stages(
    table: Table,
    k: int = 1,
    previous: Result | None = None,
    progress: Progress | None = None,
    *,
    patient: bool = False,
) -> Iterator[Result]:
    """The first result reaches iteration k. The solutions of `previous` are kept while they still apply."""
    problem = Problem(**table)
    settings = problem.settings()
    has_convex_constraints(problem)  # the canvas will ask
    ignored = ("start", "method", "title", "description", "solution")
    landscape = repr([problem.dimension, *(item for item in table.items() if item[0] not in ignored)])
    deadline = monotonic() + _SKETCH_SECONDS

    def enough(done: int) -> bool:
        return done > k and (done >= k + _SKETCH_ITERATIONS or monotonic() > deadline)

    sketch = follow(problem, replace(settings, tolerance=0), enough=enough, progress=progress)
    sketch.settings = settings
    result = Result(Stage.SKETCHED, _story(sketch, k), landscape)
    if previous and previous.landscape == landscape:
        result = replace(result, reference=previous.reference, solutions=previous.solutions)
    yield result
    pause(_HAND_RESTS if patient else 0)
    course = (
        sketch
        if sketch.ending == "breakdown" and not sketch.steps
        else follow(problem, settings, progress=progress)
    )
    yield (result := replace(result, stage=Stage.RECORDED, story=_story(course, k)))
    run = conclude(course)
    yield (result := replace(result, stage=Stage.CONCLUDED, run=run, reference=run.reference))
    run = diagnose(run)
    yield (result := replace(result, stage=Stage.DIAGNOSED, run=run))
    if Inequalities.apply_to(run):
        inequalities = Inequalities(run)
        result = replace(result, inequalities=inequalities, violation=inequalities.first_violation())
    result = replace(result, residuals=residuals(course))
    if run.reference and run.other_solution and problem.dimension <= 2 and not result.solutions:
        yield result
        result = replace(result, solutions=solution_set(problem, [run.reference, run.other_solution]))
    yield replace(result, stage=Stage.COMPLETE)
