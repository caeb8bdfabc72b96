"""Why a run ended as it did, in plain words."""

from collections.abc import Mapping
from enum import StrEnum
from itertools import pairwise
from math import dist
from types import MappingProxyType
from typing import NamedTuple

import numpy as np

from solver.analysis.feasibility import feasibility
from solver.driver import Course
from solver.errors import BreakdownError, EmptySetError
from solver.methods.defaults import beta_scale, harmonic_beta
from solver.reflection import NotReachedError
from solver.vectors import Vector, show_number, show_point, show_rounded


class Status(StrEnum):
    SOLVED = "solved"
    ITERATION_LIMIT = "iteration_limit"
    SMALL_STEP = "small_step"
    FAILED = "failed"


class Verdict(NamedTuple):
    status: Status
    message: str
    remedy: Mapping[str, str] = MappingProxyType({})  # settings that should do better


def judge(course: Course, size: float | None, reference: Vector | None) -> Verdict:
    """`size` is the residual at the last feasible point."""
    count = f"{course.iterations:,} iteration{'s' * (course.iterations != 1)}"
    measure = "the residual could not be computed" if size is None else f"residual {show_number(size, 2)}"
    if course.ending == "breakdown" or course.z is None:
        return Verdict(Status.FAILED, _breakdown(course))
    if course.ending == "residual":
        place = show_rounded(course.z, 10 * course.settings.tolerance * course.problem.scales.unit)
        return Verdict(Status.SOLVED, f"Solved after {count}: x* ≈ {place}, {measure}.")
    if course.better:
        value = show_number(course.problem.oracle.f(course.z, course.better))
        return Verdict(
            Status.FAILED,
            f"Stuck after {count} at x = {show_point(course.z)}, which is stationary but no solution: "
            f"f(x, y) = {value} at y = {show_point(course.better)}. The problem breaks the assumptions.",
        )
    if course.ending == "small_step":
        step = show_number(course.settings.step_tolerance)
        return Verdict(
            Status.SMALL_STEP,
            f"Stopped after {count} at a step below {step}, which proves nothing: {measure}.",
        )
    trend, remedy = _trend(course, size, reference)
    opening = (
        f"Not solved after {count}"
        if course.settings.tolerance
        else f"Ran {count} with the residual test off"
    )
    return Verdict(Status.ITERATION_LIMIT, f"{opening} ({measure}). {trend}".strip(), remedy)


def _breakdown(course: Course) -> str:
    error, when = course.error, f"iteration {course.iterations + 1:,}"
    if isinstance(error, NotReachedError | EmptySetError):
        state = feasibility(course.problem).state
        if state == "empty":
            return "C is empty: no point satisfies all the constraints."
        if state == "flat":
            return f"C has no Slater point: it has no interior, and in {when} {error}."
        if state == "interior" and "minimum" in str(error):
            return f"Stopped in {when}: the subgradient of g is zero outside C, so g is not convex."
        if state == "interior" and isinstance(error, NotReachedError):
            return (
                f"Reflections capped in {when}: {error}. C has an interior, but is very thin or not convex."
            )
        return f"Stopped in {when}: {error}. C may be empty or not convex."
    cause = error if isinstance(error, BreakdownError) else "a step divides by zero or overflows"
    return f"Stopped in {when}: {cause}."


def _trend(course: Course, size: float | None, reference: Vector | None) -> tuple[str, Mapping[str, str]]:
    """Reads the last nine tenths of the run."""
    path = [z for k, z in course.landmarks if 10 * k >= course.iterations]
    if len(path) < 8:
        return ("" if reference else "No solution was found."), {}
    travel = sum(dist(a, b) for a, b in pairwise(path))
    if reference is None:
        if dist(path[0], path[-1]) > 0.7 * travel > 0:
            return "No solution was found, and the iterates are drifting away.", {}
        return "No solution was found, and there may be none.", {}
    before, now = dist(path[0], reference), dist(path[-1], reference)
    gap = f"{show_number(now, 2)} from x*"
    step = dist(course.last.next, getattr(course.last, course.settings.method.origin))
    if now <= 1e-4 * course.problem.scales.unit:
        return f"The last point is {gap}.", {}
    moves = np.diff(path, axis=0)
    smooth = np.sum(moves[1:] * moves[:-1]) > 0
    if now > 0.9 * before and smooth and travel > max(0.3 * now, 5 * (before - now)):
        return f"The iterates are circling without converging, {gap}.", {}
    if now > 0.4 * before and now > 10 * step:
        remedy = _longer_steps(course, 1 - now / before if before > now else 1.0)
        advice = (
            " Try " + ", ".join(f"{key} = {text}" for key, text in remedy.items()) + "." if remedy else ""
        )
        return f"The steps are too short to arrive: still {gap}.{advice}", remedy
    if size is not None and size <= course.settings.tolerance:
        return f"The problem is ill-conditioned: the residual is small, yet the last point is {gap}.", {}
    best = min(dist(z, reference) for z in path[-4:])
    if best > 0.7 * min(dist(z, reference) for z in path[:4]) and now <= 10 * step:
        return f"The iterates keep overshooting, {gap}.", {}
    return f"Still converging, {gap}: more iterations will get closer.", {}


def _longer_steps(course: Course, gained: float) -> dict[str, str]:
    """`gained` is the share of the distance that the last nine tenths of the run covered."""
    settings = course.settings
    if "beta" not in settings.schedules:
        return {}
    automatic = {
        key: setting.default(course.problem.scales, set())
        for key, setting in settings.method.settings.items()
    }
    now = settings.schedules["beta"].value(course.iterations) * course.iterations
    remedy = {
        "beta": harmonic_beta(max(beta_scale(course.problem.scales), min(max(5.0, 2 / gained), 1e4) * now))
    }
    if (
        "rho" in automatic
        and float(automatic["rho"]) != 1
        and settings.schedules["rho"].value(1) >= float(automatic["rho"])
    ):
        remedy["rho"] = automatic["rho"]
    return remedy
