"""How the run is being looked at: everything in a scene that is not the run or the moment."""

from dataclasses import dataclass, replace
from typing import Any, NamedTuple

from PySide6.QtCore import QObject, Signal

from dpa_gui.model.camera import Axes, Box
from dpa_gui.model.shapes import Point, Shape
from dpa_gui.model.story import Story
from solver.analysis.findings import Finding
from solver.start_map import Measured

LAYERS = {
    "grid": "Grid",
    "constraints": "Constraint curves",
    "field": "Field −u",
    "path": "Path so far",
    "ahead": "Path ahead",
    "solution": "Solutions",
    "labels": "Labels",
    "overview": "Overview inset",
    "caption": "Title and caption",
}
MAPS = {
    "map-reflections": "Reflections needed",
    "map-iterations": "Iterations to a tolerance",
    "map-solution": "Solution reached",
}


class Rival(NamedTuple):
    name: str
    colour: str
    story: Story


class Heat(NamedTuple):
    """A map of starts; the first row of its values is the top of the box."""

    box: Box
    measured: Measured


@dataclass(frozen=True)
class Look:
    layers: frozenset[str] = frozenset(LAYERS)
    axes: Axes = (0, 1)
    view: Box | None = None  # without one the camera follows
    # The key of a symbol, `row:2` for a constraint, or `k:7` or `k:7:0` for an iteration or phase.
    lit: str = ""
    probe: Point | None = None
    witness: Finding | None = None
    checking: bool = False  # whether broken inequalities are drawn
    ghost: Story | None = None
    rivals: tuple[Rival, ...] = ()
    heat: Heat | None = None
    tools: tuple[Shape, ...] = ()  # handles, and a shape that is being drawn
    note: str = ""

    def axes_for(self, dimension: int) -> Axes:
        return self.axes if max(self.axes) < dimension and dimension > 2 else (0, 1)

    @property
    def map(self) -> str | None:
        return next((layer for layer in MAPS if layer in self.layers), None)


class Viewer(QObject):
    changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.look = Look()

    def update(self, **changes: Any) -> None:
        # Maps and sketches hold arrays, which cannot be compared.
        def same(key: str, value: Any) -> bool:
            old = getattr(self.look, key)
            return value is old or (key not in ("heat", "tools") and value == old)

        if not all(same(*change) for change in changes.items()):
            self.look = replace(self.look, **changes)
            self.changed.emit()

    def hide_map(self) -> None:
        self.update(layers=self.look.layers - MAPS.keys())

    def show_layer(self, name: str, shown: bool) -> None:
        others = self.look.layers - (MAPS.keys() if name in MAPS and shown else {name})
        self.update(layers=others | {name} if shown else others)
