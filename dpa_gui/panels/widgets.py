"""Small widgets that many panels use."""

from collections.abc import Callable
from html import escape
from typing import Any

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QAction, QIcon, QKeySequence, QPainter, QPaintEvent, QWheelEvent
from PySide6.QtWidgets import (
    QAbstractItemView,
    QBoxLayout,
    QComboBox,
    QHBoxLayout,
    QLabel,
    QLayout,
    QSizePolicy,
    QSlider,
    QTableView,
    QToolButton,
    QVBoxLayout,
    QWidget,
)

from dpa_gui.canvas.text import layout
from dpa_gui.model.markup import Spans, plain
from dpa_gui.theme import TEXT, appearance

Part = QWidget | QLayout | None  # None is a stretch


def _filled(box: QBoxLayout, parts: tuple[Part, ...], margin: int, spacing: int) -> QBoxLayout:
    box.setContentsMargins(margin, margin, margin, margin)
    box.setSpacing(spacing)
    for part in parts:
        if part is None:
            box.addStretch()
        elif isinstance(part, QLayout):
            box.addLayout(part)
        else:
            box.addWidget(part)
    return box


def across(*parts: Part, margin: int = 0, spacing: int = 4) -> QBoxLayout:
    return _filled(QHBoxLayout(), parts, margin, spacing)


def down(*parts: Part, margin: int = 0, spacing: int = 4) -> QBoxLayout:
    return _filled(QVBoxLayout(), parts, margin, spacing)


def restyle(widget: QWidget, name: str, value: Any) -> None:
    """Sets a property that the style sheet looks at."""
    if (widget.property(name) or False) != (value or False):
        widget.setProperty(name, value)
        widget.style().unpolish(widget)
        widget.style().polish(widget)


class Label(QLabel):
    """Never reads its text as HTML."""

    def __init__(self, text: str = "", tone: str = "", *, wrap: bool = False) -> None:
        super().__init__()
        self.setTextFormat(Qt.TextFormat.PlainText)
        self.setText(text)
        self.setWordWrap(wrap)
        self.setProperty("tone", tone)
        if wrap:
            self.setMinimumWidth(1)  # or one long word would widen its panel

    def say(self, text: str, tone: str | None = None) -> None:
        """It hides while it has nothing to say."""
        self.setText(text)
        self.setVisible(bool(text))
        if tone is not None:
            restyle(self, "tone", tone)


def tooltip(text: str) -> str:
    return f'<p style="white-space: pre-wrap">{escape(text)}</p>' if text else ""


class MarkupLabel(QWidget):
    def __init__(self, spans: Spans = (), size: int = TEXT, lines: int = 1, *, snug: bool = False) -> None:
        super().__init__()
        self.spans: Spans = ()
        self._size, self._lines, self._snug = size, lines, snug
        self.setSizePolicy(
            QSizePolicy.Policy.Fixed if snug else QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed
        )
        self.show_spans(spans)

    def show_spans(self, spans: Spans, size: int | None = None) -> None:
        if (spans, size or self._size) != (self.spans, self._size):
            resized = self._snug or size not in (None, self._size)
            self.spans, self._size = spans, size or self._size
            self.setAccessibleName(plain(spans))
            if resized:
                self.updateGeometry()
            self.update()

    def sizeHint(self) -> QSize:
        width = layout(self.spans, self._size).width + 3 if self._snug else 40
        return QSize(round(width), round(1.42 * self._size * self._lines + 3))

    def paintEvent(self, event: QPaintEvent) -> None:
        block = layout(self.spans, self._size, self.width(), self._lines)
        with QPainter(self) as painter:
            block.draw(painter, 0, (self.height() - block.height) / 2, appearance().theme)


def icon(name: str) -> QIcon:
    import qtawesome

    theme = appearance().theme
    return qtawesome.icon(
        f"mdi6.{name}", color=theme.colour("ink"), color_disabled=theme.colour("muted", 0.5)
    )


class Action(QAction):
    """Its icon follows the theme, and its tooltip names its keys."""

    def __init__(
        self,
        parent: QWidget,
        text: str,
        run: Callable[..., Any],
        keys: Any = "",
        glyph: str = "",
        *,
        checkable: bool = False,
    ) -> None:
        super().__init__(text, parent)
        self._glyph = glyph
        self.setCheckable(checkable)
        self.setShortcuts([QKeySequence(key) for key in (keys.split() if isinstance(keys, str) else keys)])
        shortcut = self.shortcut().toString(QKeySequence.SequenceFormat.NativeText)
        self.setToolTip(self.iconText() + f" ({shortcut})" * bool(shortcut))
        self.triggered.connect(lambda: run(self.isChecked()) if checkable else run())
        if glyph:
            self.setIconVisibleInMenu(False)
            self._recolour()
            appearance().changed.connect(self._recolour)

    def set_glyph(self, glyph: str) -> None:
        if glyph != self._glyph:
            self._glyph = glyph
            self._recolour()

    def _recolour(self) -> None:
        self.setIcon(icon(self._glyph))


def button_for(action: QAction, *, with_text: bool = False) -> QToolButton:
    made = QToolButton()
    made.setDefaultAction(action)
    made.setIconSize(QSize(19, 19))
    made.setAccessibleName(action.iconText())
    made.setFocusPolicy(Qt.FocusPolicy.TabFocus)  # a click leaves the playback keys working
    if with_text:
        made.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
    return made


def button(text: str, run: Callable[[], Any], name: str = "") -> QToolButton:
    made = QToolButton()
    made.setText(text)
    made.setAccessibleName(name or text)
    made.setToolTip(tooltip(name))
    made.setFocusPolicy(Qt.FocusPolicy.TabFocus)
    made.setProperty("link", len(text) != 1)
    if len(text) == 1:
        made.setFixedSize(22, 22)
    made.clicked.connect(lambda: run())
    return made


class Choice(QComboBox):
    def __init__(self, name: str, options: dict[Any, str], chosen: Callable[[Any], Any]) -> None:
        super().__init__()
        self.setAccessibleName(name)
        self.setToolTip(name)
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.offer(options)
        self.activated.connect(lambda index: chosen(self.itemData(index)))

    def offer(self, options: dict[Any, str]) -> None:
        self.clear()
        for value, text in options.items():
            self.addItem(text, value)

    def select(self, value: Any) -> None:
        self.setCurrentIndex(self.findData(value))

    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()  # scrolling a panel must not edit it


class Slider(QSlider):
    def __init__(self, name: str, steps: int) -> None:
        super().__init__(Qt.Orientation.Horizontal)
        self.setAccessibleName(name)
        self.setToolTip(tooltip(name))
        self.setRange(0, steps)
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus)

    def show_share(self, share: float) -> None:
        if not self.isSliderDown():
            self.blockSignals(True)
            self.setValue(round(min(1.0, max(0.0, share)) * self.maximum()))
            self.blockSignals(False)

    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()


class Section(QWidget):
    """Closed until asked for."""

    def __init__(self, title: str, body: QWidget) -> None:
        super().__init__()
        self.header, self.summary, self.body = QToolButton(), Label(tone="muted"), body
        self.header.setText(title)
        self.header.setObjectName("section")
        self.header.setAccessibleName(title)
        self.header.setCheckable(True)
        self.header.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.header.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        self.header.setIconSize(QSize(9, 9))
        self.header.toggled.connect(self._open)
        self.setLayout(down(across(self.header, None, self.summary), body))
        self._open(False)

    def _open(self, opened: bool) -> None:
        self.header.setArrowType(Qt.ArrowType.DownArrow if opened else Qt.ArrowType.RightArrow)
        self.body.setVisible(opened)


def as_list(table: QTableView, name: str) -> None:
    """Compact rows that are selected whole."""
    table.setAccessibleName(name)
    table.setShowGrid(False)
    table.setWordWrap(False)
    table.setTabKeyNavigation(False)
    table.setSelectionBehavior(QAbstractItemView.SelectionBehavior.SelectRows)
    table.setHorizontalScrollMode(QAbstractItemView.ScrollMode.ScrollPerPixel)
    table.verticalHeader().hide()
    table.verticalHeader().setDefaultSectionSize(23)
    table.horizontalHeader().setHighlightSections(False)
    table.horizontalHeader().setStretchLastSection(True)
    table.horizontalHeader().setDefaultAlignment(Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter)


def resize_list(rows: list[Any], count: int, box: QBoxLayout, make: Callable[[int], QWidget]) -> None:
    """Adds or removes widgets at the end, so that the one being typed in stays."""
    while len(rows) > count:
        gone = rows.pop()
        box.removeWidget(gone)
        gone.hide()
        gone.deleteLater()
    while len(rows) < count:
        rows.append(make(len(rows)))
        box.addWidget(rows[-1])
        rows[-1].show()
