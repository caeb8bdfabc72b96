"""The convergence plot, with a cursor tied to the timeline."""

from functools import partial
from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import Qt
from PySide6.QtGui import QActionGroup
from PySide6.QtWidgets import QMenu, QToolButton, QWidget

from dpa_gui.model.curves import COSTS, SERIES, Curve, race_curves, run_curves
from dpa_gui.model.markup import Spans, literal, number, parse
from dpa_gui.model.result import Stage
from dpa_gui.model.workspace import Workspace
from dpa_gui.panels.chart import SCALES, Chart
from dpa_gui.panels.widgets import Action, MarkupLabel, across, button_for, down
from dpa_gui.theme import SMALL, TEXT, appearance
from solver.analysis.series import observed_rate


class Convergence(QWidget):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._workspace = workspace
        self.chosen, self.cost = ["dist"], COSTS[0]
        self.chart, self.legend, self.footer = (
            Chart("Convergence plot"),
            MarkupLabel(lines=2),
            MarkupLabel(size=SMALL + 1),
        )
        self.chart.setToolTip("Click to go to that iteration")
        self.chart.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.cursor_line = pg.InfiniteLine(angle=90)
        self.chart.plotItem.addItem(self.cursor_line, ignoreBounds=True)
        self.options = button_for(Action(self, "What to plot", lambda: None, glyph="tune-variant"))
        self.options.setMenu(self._menu())
        self.options.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
        header, footer = across(self.legend, self.options), across(self.footer)
        for line in (header, footer):
            line.setContentsMargins(10, 2, 4, 2)
        self.setLayout(down(header, self.chart, footer, spacing=0))
        self._rate, self._k, self._stale = "", 0, False
        self._drawn: Any = None
        self.chart.scene().sigMouseClicked.connect(self._jump)
        for signal in (
            workspace.session.changed,
            workspace.debugger.changed,
            workspace.race.changed,
            workspace.viewer.changed,
        ):
            signal.connect(self.refresh)
        workspace.timeline.moved.connect(self._move_cursor)
        appearance().changed.connect(self._restyle)
        self._restyle()

    def _menu(self) -> QMenu:
        menu = QMenu(self)
        for name, (text, *_) in SERIES.items():
            menu.addAction(action := Action(self, text, partial(self.show_series, name), checkable=True))
            action.setChecked(name in self.chosen)
        menu.addSeparator()
        scales = QActionGroup(self)
        for scale in SCALES:
            menu.addAction(
                scales.addAction(
                    Action(
                        self, f"{scale.capitalize()} scale", partial(self._set_scale, scale), checkable=True
                    )
                )
            )
        scales.actions()[0].setChecked(True)
        return menu

    def show_series(self, name: str, shown: bool) -> None:
        self.chosen = [other for other in self.chosen if other != name] + [name] * shown
        self.refresh()

    def _set_scale(self, scale: str, _checked: bool) -> None:
        self.chart.scaling = scale
        self.refresh()

    def set_cost(self, cost: str) -> None:
        self.cost = cost
        self.refresh()

    def magnify(self, factor: float) -> None:
        self.chart.magnification = factor
        self.chart.restyle()
        self._restyle()

    def _restyle(self) -> None:
        self.cursor_line.setPen(self.chart.pen("accent", 1.4))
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
        if (stale := waiting or workspace.session.stale) != self._stale:
            self._stale = stale
            for item in self.chart.items_drawn:  # the old curves stay, faded, until there are new ones
                item.setOpacity(0.3 if stale else 1.0)
            self._move_cursor(force=True)
        sources = (result, workspace.pinned, workspace.debugger.values, workspace.viewer.look.rivals)
        state = (
            sources,
            (
                self.chosen,
                self.cost,
                self.chart.scaling,
                workspace.debugger.expressions,
                workspace.race.active,
            ),
        )
        same = (
            self._drawn
            and all(a is b for a, b in zip(sources, self._drawn[0], strict=True))
            and state[1] == self._drawn[1]
        )
        if not waiting and not same:
            self._drawn, curves = state, self._curves()
            self.chart.draw_curves(curves)
            self._rate = observed_rate(curves[0].series) if curves and not workspace.race.active else ""
            self._move_cursor(force=True)

    def _against(self) -> str:
        return self.cost if self._workspace.race.active else COSTS[0]

    def _move_cursor(self, force: bool = False) -> None:
        k = self._workspace.timeline.moment.k
        if k == self._k and not force:
            return
        self._k, size = k, self.chart.magnification
        self.cursor_line.setVisible(bool(self.chart.curves) and self._against() == COSTS[0])
        self.cursor_line.setValue(float(self.chart.across(k)))
        legend: Spans = parse("Error   ", "muted") if self._workspace.race.active else ()
        for label, colour, (ks, values), _ in self.chart.curves:
            place = int(np.searchsorted(ks, k))
            known = len(self.chart.curves) < 3 and place < len(ks) and ks[place] == k and not self._stale
            value = (
                parse(f" $= {number(float(values[place]), 3)}$", colour)
                if known and not self._workspace.race.active
                else ()
            )
            legend += (*label, *value, *literal("    "))
        self.legend.show_spans(legend, round(TEXT * size))
        rate = f"    observed rate $≈ {self._rate}$" if self._rate and not self._stale else ""
        self.footer.show_spans(parse(f"against {self._against()}{rate}", "muted"), round((SMALL + 1) * size))

    def _jump(self, event: Any) -> None:
        x = self.chart.plotItem.vb.mapSceneToView(event.scenePos()).x()
        if self.chart.curves and self._against() == COSTS[0]:
            self._workspace.timeline.go_to_iteration(
                round(10 ** min(x, 9) if self.chart.scaling == "log-log" else x)
            )
