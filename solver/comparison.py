"""Several methods, or several settings of one, on the same problem."""

from collections.abc import Sequence
from typing import Any

from solver.analysis.residual import residual
from solver.driver import Progress, follow
from solver.methods import methods
from solver.problems.problem import Problem
from solver.problems.settings import Settings
from solver.run import Run, conclude
from solver.vectors import show_number

COLUMNS = ("Method", "Iterations", "Inner loops", "Oracle calls", "CPU time", "Residual", "Verdict")


def race(problem: Problem, settings: Settings, progress: Progress | None = None) -> Run:
    """A run with the cost of every iteration. The times leave out the stopping test and the search for x*."""
    import scipy.optimize  # noqa: F401  (so that no method is charged for the import)

    residual(problem, problem.start)  # nor for compiling the formulas
    return conclude(follow(problem, settings, metered=True, progress=progress))


def every_method(problem: Problem) -> list[Settings]:
    return [problem.settings(name) for name in methods()]


def seconds(run: Run) -> float:
    return run.course.costs[-1][1] if run.course.costs else 0.0


def table_row(run: Run) -> Sequence[str]:
    course = run.course
    return (
        course.settings.method.name.upper(),
        f"{run.iterations:,}",
        f"{course.inner_loops:,}",
        f"{course.costs[-1][0] if course.costs else 0:,}",
        f"{show_number(1000 * seconds(run), 3)} ms",
        "–" if run.residual is None else show_number(run.residual, 2),
        run.status.replace("_", " "),
    )


def as_json(run: Run) -> dict[str, Any]:
    course = run.course
    return run.as_json() | {
        "method": course.settings.method.name,
        "seconds": seconds(run),
        "inner_loops": course.inner_loops,
    }
