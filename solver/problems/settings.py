"""The [method] section: which method runs, with which step sizes, until when."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from solver import limits
from solver.errors import Field, FormulaError, refusal, shortened, suggestion
from solver.formulas.compiled import Formula
from solver.methods import DEFAULT, methods
from solver.methods.interface import Method
from solver.problems.context import Context, located, schedule_program
from solver.problems.table import STOP_KEYS, Table
from solver.problems.values import number, whole_number

DEFAULT_TOLERANCE = 1e-4


@dataclass(frozen=True)
class Settings:
    method: Method
    schedules: Mapping[str, Formula]  # in the order of the method's settings
    automatic: frozenset[str]  # the keys that were not typed
    iterations: int
    tolerance: float
    step_tolerance: float

    def describe(self) -> str:
        return ", ".join(f"{key} = {formula.text}" for key, formula in self.schedules.items())


def method_named(name: Any) -> Method:
    known = methods()
    if (key := str(name).strip().lower()) not in known:
        hint = suggestion(key, known) or f"; choose from {', '.join(known)}"
        raise refusal(("method", "name"), f"unknown method '{shortened(key)}'{hint}")
    return known[key]


def typed_settings(section: Table, method: Method, *, adopt: bool = False) -> dict[str, tuple[Field, Any]]:
    """What the file says for this method: its own subtable, and the shared keys that mean the same to it.

    With `adopt`, the shared keys of a section that names no method are taken to be meant for this one.
    """
    owner = method if adopt and "name" not in section else method_named(section.get("name", DEFAULT))
    typed: dict[str, tuple[Field, Any]] = {}
    for key, setting in method.settings.items():
        if key in section and (key not in owner.settings or owner.settings[key].meaning == setting.meaning):
            typed[key] = (("method", key), section[key])
        if key in section.get(method.name, {}):
            typed[key] = (("method", method.name, key), section[method.name][key])
    return typed


def with_method(section: Table, name: str) -> Table:
    """The section with another method chosen. A shared key whose meaning would change moves to subtables."""
    old = methods().get(str(section.get("name", DEFAULT)).strip().lower())
    changed: Table = section | {"name": name}
    for key, setting in methods()[name].settings.items():
        if old and key in section and key in old.settings and old.settings[key].meaning != setting.meaning:
            value = changed.pop(key)
            for method in methods().values():
                if key in method.settings and method.settings[key].meaning == old.settings[key].meaning:
                    changed[method.name] = {key: value} | changed.get(method.name, {})
    return changed


def schedule(field: Field, typed: Any, context: Context, values: Mapping[str, float]) -> Formula:
    with located(field, typed):
        if callable(typed):
            raise FormulaError('must be a number, or a formula in k such as "3/k"')
        if not isinstance(typed, str):
            number(typed)
        formula = Formula(schedule_program(str(typed), context), values, str(field[-1]), str(typed).strip())
        try:
            formula.value(1)
        except ArithmeticError as error:
            raise FormulaError(f"{error}; k counts from 1", 1) from None
    return formula


def stop_value(key: str, typed: Any) -> Any:
    assert key in STOP_KEYS
    with located(("method", key), typed):
        return whole_number(typed, 1, limits.ITERATIONS) if key == "iterations" else number(typed, 0)
