"""One whole picture: the stage and the caption under it. The window and every export paint through this."""

from collections.abc import Callable
from typing import Any

from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QPainter, QPixmap

from dpa_gui.canvas import furniture
from dpa_gui.canvas.backdrop import draw_backdrop, draw_set, outline_segments, region_path
from dpa_gui.canvas.labels import places_in
from dpa_gui.canvas.marks import Marks
from dpa_gui.canvas.pens import NO_BRUSH, draw_card, pen
from dpa_gui.canvas.survey import Geometry, Request, Survey
from dpa_gui.canvas.text import layout
from dpa_gui.canvas.viewport import Viewport
from dpa_gui.model import camera
from dpa_gui.model.action import Staging
from dpa_gui.model.camera import Box
from dpa_gui.model.paths import trail
from dpa_gui.model.scene import Scene
from dpa_gui.model.shapes import Point
from dpa_gui.theme import CAPTION, Theme
from solver.vectors import Array

_CAPTION_HEIGHT = 54
_INSET = 150, 112


class Picture:
    """Sizes are logical pixels; the painter's own transform enlarges everything alike."""

    def __init__(self, *, raster: bool, arrived: Callable[[], None] | None = None) -> None:
        self._raster = raster  # whether the backdrop may be kept as pixels
        self._stage, self._overview = Survey(arrived), Survey(arrived)
        self._backdrop: tuple[Any, Any, QPixmap] | None = None
        self._places: tuple[Any, tuple[Array, list[Point]]] | None = None
        self.geometry: Geometry | None = None
        self.labels: list[QRectF] = []

    @staticmethod
    def viewport(scene: Scene, view: Box, width: float, height: float) -> Viewport:
        height -= _CAPTION_HEIGHT * ("caption" in scene.look.layers)
        return Viewport.fitting(view, width, height, equal_axes=len(scene.plane.anchor) > 1)

    def paint(
        self, painter: QPainter, scene: Scene, view: Box, width: float, height: float, theme: Theme
    ) -> None:
        look, viewport = scene.look, self.viewport(scene, view, width, height)
        request = Request.of(
            scene.result.landscape, scene.plane, viewport, look.probe, "field" in look.layers
        )
        self.geometry = geometry = self._stage.get(scene.result.story.problem, request)
        painter.setRenderHints(QPainter.RenderHint.Antialiasing | QPainter.RenderHint.TextAntialiasing)
        self._paint_backdrop(painter, scene, viewport, theme)
        marks, reading = (
            Marks(painter, viewport, theme, look.lit),
            geometry and look.probe and geometry.reading,
        )
        any_better = bool(
            geometry and reading and furniture.draw_better_points(painter, reading, geometry, viewport, theme)
        )
        if geometry and look.lit.startswith(("row:", "set")):
            for row, pairs in outline_segments(geometry, viewport):
                if look.lit in (f"row:{row}", "set"):
                    marks.glow(pairs)
            draw_set(painter, geometry, viewport, theme, filled=False)
        for shape in scene.shapes:
            marks.draw(shape)

        reserved = [self._paint_inset(painter, scene, viewport, theme), QRectF(0, 0, 34, height)]
        empty = geometry is not None and not (geometry.feasible.polygon and all(geometry.feasible.areas))
        reserved.append(furniture.draw_heading(painter, scene, empty, width - _INSET[0] - 100, theme))
        if look.heat:
            reserved.append(furniture.draw_colour_bar(painter, look.heat, viewport, theme))
        if reading:
            reserved.append(furniture.draw_probe(painter, scene, reading, any_better, viewport, theme))
        if "labels" in look.layers:
            if geometry and not empty:
                edge, spots = self._places_in_set(geometry, viewport)
                marks.labels.avoid_points(edge)
                if spots:
                    marks.labels.add("C", "edge", spots, -14)
            marks.labels.draw(painter, theme, reserved)
        self.labels = marks.labels.placed
        if scene.stale:
            furniture.draw_stale(painter, viewport, theme)
        if "caption" in look.layers:
            painter.fillRect(QRectF(0, viewport.height, width, _CAPTION_HEIGHT + 1), theme.colour("ground"))
            painter.fillRect(QRectF(0, viewport.height, width, 1), theme.colour("axis"))
            block = layout(scene.caption, CAPTION if width > 640 else CAPTION - 2, width - 28, 2)
            block.draw(painter, 14, viewport.height + (_CAPTION_HEIGHT - block.height) / 2, theme)

    def _paint_backdrop(self, painter: QPainter, scene: Scene, viewport: Viewport, theme: Theme) -> None:
        look, axes = scene.look, scene.plane.axes[: len(scene.plane.anchor)]
        if not self._raster:
            draw_backdrop(painter, viewport, self.geometry, look, axes, theme)
            return
        ratio = painter.deviceTransform().m11()
        measured = self.geometry and self.geometry.request._replace(probe=None)
        key = viewport, measured, look.layers, axes, theme, ratio
        if not self._backdrop or self._backdrop[0] != key or self._backdrop[1] is not look.heat:
            pixels = QPixmap(round(viewport.width * ratio + 0.5), round(viewport.height * ratio + 0.5))
            pixels.fill(theme.colour("ground"))
            with QPainter(pixels) as inner:
                inner.setRenderHints(painter.renderHints())
                inner.scale(ratio, ratio)
                draw_backdrop(inner, viewport, self.geometry, look, axes, theme)
            pixels.setDevicePixelRatio(ratio)
            self._backdrop = key, look.heat, pixels
        painter.drawPixmap(0, 0, self._backdrop[2])

    def _paint_inset(self, painter: QPainter, scene: Scene, stage: Viewport, theme: Theme) -> QRectF:
        """The whole problem, with a mark on the part that the stage shows, once that is a small part."""
        story, timed = scene.result.story, len(scene.plane.anchor) == 1
        whole = camera.overview(story, scene.plane.axes, scene.result.reference)
        fitted = Viewport.fitting(whole, stage.width, stage.height)
        if (
            "overview" not in scene.look.layers
            or stage.box.width > 0.5 * fitted.box.width
            or stage.width < 420
        ):
            return QRectF()
        if timed:
            rows = 1.1 * max(10, 2 ** scene.moment.k.bit_length())
            whole = whole._replace(y=-0.45 * rows, height=rows)
        inset = Viewport.fitting(whole, *_INSET, equal_axes=not timed)
        rect = QRectF(stage.width - inset.width - 10, 10, inset.width, inset.height)
        draw_card(painter, rect, theme)
        painter.save()
        painter.translate(rect.topLeft())
        painter.setClipRect(QRectF(1, 1, inset.width - 2, inset.height - 2))
        if geometry := self._overview.get(
            story.problem, Request.of(scene.result.landscape, scene.plane, inset)
        ):
            draw_set(painter, geometry, inset, theme)
        Marks(painter, inset, theme).draw(
            trail(story, Staging(story, scene.plane), 1, scene.moment.k + 1, "ink", 0.55)
        )
        if inset.shows(centre := inset.pixel(stage.box[:2])):
            half = QPointF(
                *(
                    max(4.0, min(200.0, abs(e * s) / 2))
                    for e, s in zip(stage.box[2:], inset.scale, strict=True)
                )
            )
            painter.setPen(pen(theme.colour("accent"), 1.5))
            painter.setBrush(NO_BRUSH)
            painter.drawRect(QRectF(QPointF(*centre) - half, QPointF(*centre) + half))
        painter.restore()
        return rect

    def _places_in_set(self, geometry: Geometry, viewport: Viewport) -> tuple[Array, list[Point]]:
        if not self._places or self._places[0] != (geometry.request, viewport):
            self._places = (
                (geometry.request, viewport),
                places_in(region_path(geometry.feasible, geometry, viewport), viewport),
            )
        return self._places[1]

    def close(self) -> None:
        self._stage.close()
        self._overview.close()
