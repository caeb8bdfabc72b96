"""Keeps the map of starts in step with the problem and the view, from coarse to fine."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from PySide6.QtCore import QObject, Signal

from dpa_gui.model.camera import Axes, Box
from dpa_gui.model.look import Heat, Viewer
from dpa_gui.model.result import Stage
from dpa_gui.model.session import Session
from dpa_gui.model.worker import Lane
from solver.cancel import pause
from solver.geometry.plane import Plane
from solver.run import Run
from solver.start_map import measure_starts

_COLUMNS = (24, 64, 160, 400)


def heats(run: Run, layer: str, axes: Axes, box: Box, aspect: float) -> Iterator[Heat]:
    """Above two dimensions, the other coordinates are those of the start."""
    plane, measure = Plane(run.course.problem.start, axes), layer.removeprefix("map-")
    for columns in _COLUMNS:
        rows = 1 if len(plane.anchor) == 1 else max(1, round(columns * min(aspect, 2)))
        xs, ys = ((np.arange(count) + 0.5) / count - 0.5 for count in (columns, rows))
        grid = np.meshgrid(box.x + xs * box.width, box.y - ys * box.height)
        starts = np.column_stack(np.broadcast_arrays(*plane.lift(grid[0].ravel(), grid[1].ravel())))
        measured = measure_starts(run, starts, measure, axes)  # type: ignore[arg-type]
        yield Heat(box, measured._replace(values=measured.values.reshape(rows, columns)))


class Mapping(QObject):
    changed = Signal()

    def __init__(self, session: Session, viewer: Viewer) -> None:
        super().__init__()
        self._session, self._viewer, self._lane = session, viewer, Lane()
        self._window: tuple[Box, float] | None = None
        self._subject: Any = None
        self._asked: Any = None
        self.refining = False
        session.changed.connect(self._follow)
        viewer.changed.connect(self._follow)

    def cover(self, box: Box, aspect: float) -> None:
        """Told by the canvas what it shows."""
        self._window = box, aspect
        self._follow()

    def _follow(self) -> None:
        result, look = self._session.result, self._viewer.look
        subject = None
        if result and look.map:
            problem, settings = result.story.problem, result.story.course.settings
            anchor = problem.start if problem.dimension > 2 else None
            subject = result.landscape, settings.describe(), settings.tolerance, look.map, look.axes, anchor
        if subject != self._subject:
            self._subject, self._asked = subject, None
            self.stop()
            self._viewer.update(heat=None)
        if (
            result
            and result.run
            and result.stage >= Stage.DIAGNOSED
            and look.map
            and self._window not in (None, self._asked)
        ):
            assert self._window
            self._asked, self.refining = self._window, True
            arguments = result.run, look.map, look.axes_for(result.story.problem.dimension), *self._window

            def job() -> Iterator[Heat]:
                pause(0.1)  # the view may still be moving
                yield from heats(*arguments)

            self._lane.start(job, self._receive)
            self.changed.emit()

    def _receive(self, heat: Heat) -> None:
        self.refining = heat.measured.values.shape[1] < _COLUMNS[-1]
        self._viewer.update(heat=heat)
        self.changed.emit()

    def stop(self) -> None:
        """The map stays as fine as it has become."""
        self._lane.cancel()
        self.refining = False
        self.changed.emit()
