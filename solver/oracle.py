"""All that a method may ask of a problem: values and subgradients of g and f."""

from collections.abc import Callable, Iterable, Sequence
from copy import copy
from math import inf
from typing import Any, Protocol

import numpy as np

from solver.vectors import Array, Vector


class Function(Protocol):
    """A constraint g_i(x) or a bifunction f(x, y), typed as a formula or given as Python code."""

    label: str
    size: int  # roughly the operations in one evaluation

    @property
    def value(self) -> Callable[..., float]: ...

    @property
    def linearize(self) -> Callable[..., tuple[float, Vector]]:
        """The value, and a subgradient in the last argument."""

    @property
    def diagonal(self) -> Callable[[Vector], Vector]:
        """For a bifunction, an element of ∂₂f(x, x)."""


# x → g(x), a subgradient of g there, and the index of the active constraint (−1 if there is none).
Constraint = Callable[[Vector], tuple[float, Vector, int]]


def _largest_of(rows: Sequence[Function], dimension: int) -> Constraint:
    if not rows:
        everywhere = (-1.0, (0.0,) * dimension, -1)
        return lambda x: everywhere
    linearizers = [row.linearize for row in rows]
    numbered = list(enumerate(linearizers))

    def small(x: Vector) -> tuple[float, Vector, int]:
        largest = -inf
        for index, linearize in numbered:
            value, slope = linearize(x)
            if value > largest:
                largest, subgradient, active = value, slope, index
        return largest, subgradient, active

    if sum(row.size for row in rows) + len(rows) * dimension < 60 * len(rows):
        return small
    values = [row.value for row in rows]

    def large(x: Vector) -> tuple[float, Vector, int]:
        # Only the active row's gradient is worth its cost.
        sizes = [value(x) for value in values]
        active = sizes.index(max(sizes))
        return (*linearizers[active](x), active)

    return large


class Oracle:
    def __init__(self, constraints: Sequence[Function], bifunction: Function, dimension: int) -> None:
        self.constraints, self.bifunction, self.dimension = constraints, bifunction, dimension
        self.size = dimension + bifunction.size + sum(row.size for row in constraints)
        self.g = _largest_of(constraints, dimension)
        self.u = bifunction.diagonal
        self.calls = 0

    def f(self, x: Vector, y: Vector) -> float:
        return self.bifunction.value(x, y)

    def linearize_f(self, x: Vector, y: Vector) -> tuple[float, Vector]:
        return self.bifunction.linearize(x, y)

    def linearize_rows(self, x: Vector, indices: Iterable[int]) -> tuple[Array, Array]:
        """The values of these constraints, and their subgradients as the rows of a matrix."""
        pairs = [self.constraints[index].linearize(x) for index in indices]
        slopes = np.array([slope for _, slope in pairs]).reshape(len(pairs), self.dimension)
        return np.array([value for value, _ in pairs]), slopes

    def counting(self) -> "Oracle":
        """A copy whose `calls` counts evaluations: one for g at a point, one for f at a pair of points."""
        counted = copy(self)

        def wrap(function: Callable[..., Any]) -> Callable[..., Any]:
            def call(*arguments: Any) -> Any:
                counted.calls += 1
                return function(*arguments)

            return call

        for name in ("g", "u", "f", "linearize_f", "linearize_rows"):
            setattr(counted, name, wrap(getattr(self, name)))
        return counted
