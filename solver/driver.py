"""The one loop that runs every method: it records, measures, and decides when to stop."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import islice
from math import dist
from operator import attrgetter
from time import thread_time
from typing import Literal

from solver import limits
from solver.analysis.reference import Reference, along_the_valley, better_point, stationary_point
from solver.analysis.residual import residual
from solver.cancel import checkpoint
from solver.errors import BreakdownError
from solver.methods.interface import Step
from solver.oracle import Oracle
from solver.problems.problem import Problem
from solver.problems.settings import Settings
from solver.reflection import NotReachedError, Reflection, reflector
from solver.trace import Trace
from solver.vectors import Vector, norm

Progress = Callable[[int, int], None]  # done, total
Ending = Literal["residual", "stationary", "small_step", "limit", "breakdown"]
_UNFINISHED_SHOWN = 200
_NEAR = 10  # a solved run is within this many tolerances of its x*


@dataclass
class Course:
    """What happened in a run, before anything is concluded from it."""

    problem: Problem
    settings: Settings
    steps: Trace
    ending: Ending = "limit"
    iterations: int = 0
    inner_loops: int = 0
    last: Step = None
    # k and the feasible point, ever sparser.
    landmarks: list[tuple[int, Vector]] = field(default_factory=list)
    error: ArithmeticError | None = None
    unfinished: tuple[Reflection, ...] = ()  # the first reflections of an iteration that was not finished
    nearby: Reference | None = None  # the stationary point found when the residual was small
    better: Vector | None = None  # a y that shows that point to be no solution
    seconds: float = 0.0  # CPU time in the method alone
    # Oracle calls and seconds after each iteration.
    costs: list[tuple[int, float]] = field(default_factory=list)

    @property
    def next_landmark(self) -> int:
        """The residual costs a subproblem, so it is tested at each early iteration, then every 6%.

        In many dimensions a subproblem costs far more, and the tests are rarer.
        """
        last = self.landmarks[-1][0] if self.landmarks else 0
        stride = 1 + last // 17 + self.problem.dimension // 32 * (1 + last // 64)
        return min(last + stride, max(self.settings.iterations, last + 1))

    @property
    def x(self) -> Vector:
        return self.last.next if self.last else self.problem.start

    @property
    def z(self) -> Vector | None:
        return getattr(self.last, self.settings.method.feasible) if self.last else None


def follow(
    problem: Problem,
    settings: Settings,
    *,
    record: bool = True,
    metered: bool = False,
    progress: Progress | None = None,
    enough: Callable[[int], bool] | None = None,
) -> Course:
    """`enough` is asked now and then, with the iterations done, whether a mere beginning will do."""
    method = settings.method
    course = Course(problem, settings, Trace(method.record, problem.dimension))
    oracle = problem.oracle.counting() if metered else problem.oracle
    steps = method.iterate(oracle, problem.start, *(formula.value for formula in settings.schedules.values()))
    if metered:
        steps = _metered(steps, oracle, course)
    if settings.step_tolerance:
        steps = _until_small_step(steps, course)
    test, largest_batch = _ResidualTest(course), max(1, min(400, 200_000 // oracle.size))
    while course.iterations < settings.iterations and course.ending == "limit":
        checkpoint()
        # Only the residual test needs to halt at each landmark.
        halt = (
            course.next_landmark
            if settings.tolerance
            else min(4 * course.iterations + 2, settings.iterations)
        )
        try:
            _advance(course, islice(steps, min(halt - course.iterations, largest_batch)), record)
        except ArithmeticError as error:
            course.ending, course.error = "breakdown", error.with_traceback(None)
            if isinstance(error, NotReachedError):
                del error.reflections[_UNFINISHED_SHOWN:]
                course.unfinished = tuple(error.reflections)
            elif method.inner == "reflections":  # it broke down later in the iteration, if C was reached
                with suppress(BreakdownError):
                    course.unfinished = reflector(oracle.g, problem.dimension, _UNFINISHED_SHOWN)(course.x)[0]
        if (
            course.z
            and course.ending != "breakdown"
            and (course.iterations == halt or course.ending == "small_step")
        ):
            test.apply(course.z)
        if progress:
            progress(course.iterations, settings.iterations)
        if enough and enough(course.iterations):
            break
    return course


def _advance(course: Course, steps: Iterator[Step], record: bool) -> None:
    batch: list[Step] = []
    began = thread_time()
    try:
        batch.extend(steps)  # keeps the steps before a failure
    finally:
        course.seconds += thread_time() - began
        finite = len(batch)
        while finite and not norm(batch[finite - 1].next) < 1e150:
            finite -= 1
        _keep(course, batch[:finite], record)
    if finite < len(batch):
        raise BreakdownError("the iterates grew beyond 1e150")
    allowed = limits.REFLECTIONS_PER_RUN + 10 * course.problem.dimension * course.iterations
    if course.settings.method.inner == "reflections" and course.inner_loops > allowed:
        raise NotReachedError(f"the run has used its limit of {allowed:,} reflections", [])
    if record and course.steps.nbytes > limits.RECORD_BYTES:
        raise BreakdownError(f"the record has reached its limit of {limits.RECORD_BYTES // 10**9} GB")


def _keep(course: Course, batch: list[Step], record: bool) -> None:
    if batch:
        inner = list(map(attrgetter(course.settings.method.inner), batch))
        course.inner_loops += sum(map(len, inner) if isinstance(inner[0], tuple) else inner)
        done, course.last = course.iterations, batch[-1]
        course.iterations += len(batch)
        while done < (k := course.next_landmark) <= course.iterations:
            course.landmarks.append((k, getattr(batch[k - done - 1], course.settings.method.feasible)))
        if record:
            course.steps._append(batch)


def _metered(steps: Iterator[Step], oracle: Oracle, course: Course) -> Iterator[Step]:
    seconds = 0.0
    while True:
        began = thread_time()
        step = next(steps)
        seconds += thread_time() - began
        course.costs.append((oracle.calls, seconds))
        yield step


def _until_small_step(steps: Iterator[Step], course: Course) -> Iterator[Step]:
    for step in steps:
        if dist(step.next, getattr(step, course.settings.method.origin)) < course.settings.step_tolerance:
            course.ending = "small_step"
            yield step
            return
        yield step


class _ResidualTest:
    """Ends the run on a small residual, unless that residual is seen to mislead.

    It misleads where the problem is ill-conditioned (the nearest solution is still far) or not convex
    (the point is only stationary).
    """

    def __init__(self, course: Course) -> None:
        self._course, self._searched_at = course, 0
        self._goal: Vector | None = None

    def apply(self, z: Vector) -> None:
        course, problem, tolerance = self._course, self._course.problem, self._course.settings.tolerance
        if not tolerance or (size := residual(problem, z, accuracy=0.05)) is None or size > tolerance:
            return
        near = _NEAR * tolerance * problem.scales.unit + 1e-12 * norm(z)
        if course.iterations < 4 * self._searched_at and not (self._goal and dist(self._goal, z) <= near):
            return
        course.nearby, self._searched_at = stationary_point(problem, z), course.iterations
        self._goal = course.nearby.point if course.nearby else along_the_valley(problem, z)
        if not self._goal or dist(self._goal, z) > near:
            return
        course.better = better_point(problem, *(course.nearby or (z, size)))
        course.ending = "stationary" if course.better else "residual"
