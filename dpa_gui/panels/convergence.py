"""The convergence plot, with a cursor tied to the timeline."""

from functools import cached_property, partial
from operator import is_
from typing import TYPE_CHECKING, Any

import numpy as np
from PySide6.QtGui import QActionGroup
from PySide6.QtWidgets import QMenu, QToolButton, QWidget

from dpa_gui.model.curves import COSTS, SCALES, SERIES, Curve, race_curves, run_curves
from dpa_gui.model.markup import Spans, literal, number, parse
from dpa_gui.model.result import Stage
from dpa_gui.model.workspace import Workspace
from dpa_gui.panels.widgets import Action, MarkupLabel, across, button_for, down
from dpa_gui.theme import SMALL, TEXT
from solver.analysis.series import observed_rate

if TYPE_CHECKING:
    from dpa_gui.panels.chart import CursorChart


class Convergence(QWidget):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._workspace = workspace
        self.chosen, self.cost, self.scaling = ["dist"], COSTS[0], SCALES[0]
        self.legend, self.footer = MarkupLabel(lines=2), MarkupLabel(size=SMALL + 1)
        self.options = button_for(Action(self, "What to plot", lambda: None, glyph="tune-variant"))
        self.options.setMenu(self._menu())
        self.options.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
        header, footer = across(self.legend, self.options), across(self.footer)
        for line in (header, footer):
            line.setContentsMargins(10, 2, 4, 2)
        self._box = down(header, None, footer, spacing=0)
        self.setLayout(self._box)
        self._rate, self._k, self._stale = "", 0, False
        self._drawn: tuple[tuple[Any, ...], tuple[Any, ...]] | None = None
        for model in (workspace.session, workspace.debugger, workspace.race, workspace.viewer):
            model.changed.connect(self.refresh)
        workspace.timeline.moved.connect(self._move_cursor)

    @cached_property
    def chart(self) -> "CursorChart":
        """Made on first use, so that loading pyqtgraph does not delay the first picture."""
        from dpa_gui.panels.chart import CursorChart

        chart = CursorChart("Convergence plot")
        chart.picked.connect(self._workspace.timeline.go_to_iteration)
        self._box.takeAt(1)
        self._box.insertWidget(1, chart, 1)
        return chart

    def _menu(self) -> QMenu:
        menu, scales = QMenu(self), QActionGroup(self)
        for name, (text, *_) in SERIES.items():
            menu.addAction(action := Action(self, text, partial(self.show_series, name), checkable=True))
            action.setChecked(name in self.chosen)
        menu.addSeparator()
        for scale in SCALES:
            action = Action(
                self, f"{scale.capitalize()} scale", partial(self._set_scale, scale), checkable=True
            )
            menu.addAction(scales.addAction(action))
            action.setChecked(scale == self.scaling)
        return menu

    def show_series(self, name: str, shown: bool) -> None:
        self.chosen = [other for other in self.chosen if other != name] + [name] * shown
        self.refresh()

    def _set_scale(self, scale: str, _checked: bool) -> None:
        self.scaling = scale
        self.refresh()

    def set_cost(self, cost: str) -> None:
        self.cost = cost
        self.refresh()

    def magnify(self, factor: float) -> None:
        self.chart.magnification = factor
        self.chart.restyle()
        self._move_cursor(force=True)

    def _curves(self) -> list[Curve]:
        workspace, result = self._workspace, self._workspace.session.result
        if workspace.race.active or not result:
            return race_curves(workspace.race, self.cost)
        curves = run_curves(result, self.chosen, workspace.debugger.watches)
        ghosts = run_curves(workspace.pinned, self.chosen, {})[:1] if workspace.pinned else []
        return curves + [
            ghost._replace(label=literal("ghost", colour="ghost"), colour="ghost") for ghost in ghosts
        ]

    def refresh(self) -> None:
        workspace, result = self._workspace, self._workspace.session.result
        waiting = result is not None and result.stage < Stage.CONCLUDED
        if not self._drawn and (waiting or not result):
            return
        if (stale := waiting or workspace.session.stale) != self._stale:
            self._stale = stale
            self.chart.fade(stale)  # the old curves stay until there are new ones
            self._move_cursor(force=True)
        sources = result, workspace.pinned, workspace.debugger.values, workspace.viewer.look.rivals
        choices = self.chosen, self.cost, self.scaling, workspace.debugger.expressions, workspace.race.active
        same = self._drawn and all(map(is_, sources, self._drawn[0])) and choices == self._drawn[1]
        if not waiting and not same:
            self._drawn, curves, self.chart.scaling = (sources, choices), self._curves(), self.scaling
            self.chart.draw_curves(curves)
            self._rate = observed_rate(curves[0].series) if curves and not workspace.race.active else ""
            self._move_cursor(force=True)

    def _move_cursor(self, force: bool = False) -> None:
        k, racing = self._workspace.timeline.moment.k, self._workspace.race.active
        if not self._drawn or (k == self._k and not force):
            return
        self._k, size, curves = k, self.chart.magnification, self.chart.curves
        against = self.cost if racing else COSTS[0]
        self.chart.set_cursor(k if curves and against == COSTS[0] else None)
        legend: Spans = parse("Error   ", "muted") if racing else ()
        for label, colour, (ks, values), _ in curves:
            place = int(np.searchsorted(ks, k))
            legend += label
            if len(curves) < 3 and place < len(ks) and ks[place] == k and not (self._stale or racing):
                legend += parse(f" $= {number(float(values[place]), 3)}$", colour)
            legend += literal("    ")
        self.legend.show_spans(legend, round(TEXT * size))
        rate = f"    observed rate $≈ {self._rate}$" if self._rate and not self._stale else ""
        self.footer.show_spans(parse(f"against {against}{rate}", "muted"), round((SMALL + 1) * size))
