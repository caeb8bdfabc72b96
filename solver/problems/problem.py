"""An equilibrium problem, checked and compiled."""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import cached_property
from os import PathLike
from pathlib import Path
from typing import Any

from solver import limits
from solver.errors import Fault, Field, FormulaError, ProblemError, refusal
from solver.formulas.compiled import Formula
from solver.methods import DEFAULT, methods
from solver.oracle import Function, Oracle
from solver.problems import files, kinds, values
from solver.problems.bookmarks import bookmark
from solver.problems.callables import python_bifunction, python_constraint
from solver.problems.context import Context, constraint_programs, located
from solver.problems.pareto import ParetoFormula
from solver.problems.settings import (
    DEFAULT_TOLERANCE,
    Settings,
    method_named,
    schedule,
    stop_value,
    typed_settings,
)
from solver.problems.table import KINDS, STOP_KEYS, Table, is_code, kind_of, normalised
from solver.scales import Scales
from solver.vectors import Vector

_LABELS = {
    "minimize": "the objective",
    "objectives": "the objective",
    "players": "one of the costs",
    "fixed_point": "the map",
}


class _Faults(list[Fault]):
    """Gathers the faults of independent fields, so that all are reported at once."""

    @contextmanager
    def at(self, field: Field, typed: Any = "") -> Iterator[None]:
        try:
            with located(field, typed):
                yield
        except ProblemError as error:
            self.extend(fault for fault in error.faults if fault not in self)

    def stop(self) -> None:
        if self:
            raise ProblemError(*self)


def read_names(table: Table) -> tuple[Vector, dict[str, values.Parameter], Context]:
    """The start, the parameters, and the context that they give to every formula."""
    faults, parameters = _Faults(), {}
    with faults.at(("start",), table.get("start")):
        if "start" not in table:
            raise FormulaError("is missing; give a point such as [1, 2], whose length is the dimension")
        start = values.point(table["start"])
    for key, typed in table.get("parameters", {}).items():
        with faults.at(("parameters", key), typed):
            if (name := values.parameter_name(key)) in parameters:
                raise FormulaError("is given twice")
            parameters[name] = values.parameter(typed)
    faults.stop()
    kind = kind_of(table)
    texts = list(table.get("constraints", []))
    if kind and kind != "bifunction" and not is_code(table[kind]):
        texts += [text for _, text in kinds.rows_of(kind, table)]
    return (
        start,
        parameters,
        Context.of(len(start), parameters, [text for text in texts if isinstance(text, str)]),
    )


class Problem:
    """Takes the keys of a problem file as arguments, and raises ProblemError if they describe none."""

    def __init__(self, **keys: Any) -> None:
        self.table = table = normalised(keys)
        self.title: str = str(table.get("title", ""))
        self.description: str = str(table.get("description", ""))
        self.notes: tuple[str, ...] = ()
        self.start, self.parameters, self.context = read_names(table)
        self.dimension = len(self.start)
        self.values = {name: p.value for name, p in self.parameters.items() if isinstance(p.value, float)}

        faults = _Faults()
        self.constraints: list[Function] = []
        self.constraint_rows: list[int] = []  # the typed row that each constraint comes from
        for row, typed in enumerate(table.get("constraints", [])):
            with faults.at(("constraints", row), typed):
                self._add_constraint(row, typed)
        self.kind = kind_of(table) or "bifunction"
        with faults.at((self.kind,)):
            self.bifunction = self._read_bifunction()
        self.solution: Vector | None = None
        with faults.at(("solution",), table.get("solution")):
            self._read_solution()
        self._check_method(faults)
        self.bookmarks = []
        for row, typed in enumerate(table.get("bookmarks", [])):
            with faults.at(("bookmarks", row)):
                self.bookmarks.append(bookmark(typed))
        faults.stop()
        with located((self.kind,)):
            self.oracle = Oracle(self.constraints, self.bifunction, self.dimension)

    def _add_constraint(self, row: int, typed: Any) -> None:
        added: list[Function]
        if is_code(typed):
            added = [python_constraint(typed, row, self.dimension)]
        elif typed.strip():
            programs, notes = constraint_programs(typed, self.context)
            added = [Formula(program, self.values, "the constraint", typed) for program in programs]
            self.notes += tuple(f"Constraint {row + 1}: {note}." for note in notes if "closed" in note)
        else:
            added = []
        if len(self.constraints) + len(added) > limits.CONSTRAINTS:
            raise refusal(("constraints",), f"there are more than the limit of {limits.CONSTRAINTS:,}")
        self.constraints += added
        self.constraint_rows += [row] * len(added)

    def _read_bifunction(self) -> Function:
        if self.kind not in self.table:
            raise FormulaError(f"is missing; give one of {', '.join(KINDS)}")
        typed = self.table[self.kind]
        if is_code(typed):
            return python_bifunction(self.kind, typed, self.dimension)
        rows = kinds.rows_of(self.kind, self.table)
        if not all(isinstance(text, str) for _, text in rows):
            raise FormulaError("takes formulas in its rows; with Python functions, give a `bifunction`")
        built = kinds.build(self.kind, rows, self.context)
        texts = [text for field, text in rows if not kinds.is_variables(field)]
        if built.branches:
            return ParetoFormula(built, self.values, texts)
        return Formula(
            built.program, self.values, _LABELS.get(self.kind, f"the {self.kind}"), "; ".join(texts)
        )

    def _read_solution(self) -> None:
        if "solution" in self.table:
            self.solution = values.point(self.table["solution"])
            if len(self.solution) != self.dimension:
                raise FormulaError(
                    f"has {len(self.solution)} coordinates, but the start has {self.dimension}"
                )

    def _check_method(self, faults: _Faults) -> None:
        section = self.table.get("method", {})
        for key, typed in section.items():
            nested = (
                {(key, inner): value for inner, value in typed.items()}
                if key in methods()
                else {(key,): typed}
            )
            for path, value in nested.items():
                with faults.at(("method", *path), value):
                    if key == "name":
                        method_named(value)
                    elif key in STOP_KEYS:
                        stop_value(key, value)
                    else:
                        schedule(("method", *path), value, self.context, self.values)

    @cached_property
    def scales(self) -> Scales:
        return Scales(self.oracle, self.start)

    def changed(self, **keys: Any) -> "Problem":
        """The same problem with some keys replaced."""
        problem = Problem(**self.table | keys)
        problem.notes = tuple(dict.fromkeys(self.notes + problem.notes))
        return problem

    def settings(self, name: str | None = None, *, adopt: bool = False, **overrides: Any) -> Settings:
        """The file's settings for a method, with `overrides` on top and defaults for the rest."""
        section = self.table.get("method", {})
        method = method_named(name or section.get("name", DEFAULT))
        overrides = normalised({"method": overrides})["method"]
        typed = typed_settings(section, method, adopt=adopt)
        for key in overrides.keys() - STOP_KEYS:
            if key not in method.settings:
                raise refusal(
                    ("method", key), f"{method.name} has only the settings {', '.join(method.settings)}"
                )
            typed[key] = (("method", key), overrides[key])
        schedules = {}
        for key, setting in method.settings.items():
            field, text = typed.get(key) or (("method", key), setting.default(self.scales, typed.keys()))
            schedules[key] = schedule(field, text, self.context, self.values)
        stops = {"iterations": method.iterations, "tolerance": DEFAULT_TOLERANCE, "step_tolerance": 0.0}
        stops |= {
            key: stop_value(key, value) for key, value in (section | overrides).items() if key in STOP_KEYS
        }
        automatic = frozenset(method.settings.keys() - typed.keys())
        return Settings(
            method,
            schedules,
            automatic,
            int(stops["iterations"]),
            stops["tolerance"],
            stops["step_tolerance"],
        )


def load(path_or_name: str | PathLike[str]) -> Problem:
    """Reads a problem file, or the gallery problem of that name."""
    source = files.read(path_or_name if isinstance(path_or_name, str) else Path(path_or_name))
    problem = Problem(**source.table)
    problem.notes = source.notes + problem.notes
    return problem
