"""The main window."""

from dataclasses import replace
from pathlib import Path

from PySide6.QtCore import QByteArray, QEvent, QSettings, QSize, Qt
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent, QGuiApplication, QKeyEvent
from PySide6.QtWidgets import (
    QAbstractButton,
    QAbstractItemView,
    QAbstractSlider,
    QAbstractSpinBox,
    QComboBox,
    QDialog,
    QMainWindow,
    QSizePolicy,
    QTabBar,
    QWidget,
)

from dpa_gui.canvas.widget import Canvas
from dpa_gui.export.plan import Plan
from dpa_gui.model.workspace import Workspace
from dpa_gui.panels.exporting import ExportDialog
from dpa_gui.panels.gallery import Gallery
from dpa_gui.theme import appearance, palette, style_sheet
from dpa_gui.widgets.buttons import button_for
from dpa_gui.window.commands import Commands
from dpa_gui.window.files import Files
from dpa_gui.window.panes import Panes

_SIZE = QSize(1400, 820)
_TOOLBAR = (
    "gallery",
    "open",
    "save",
    "tour",
    None,
    "probe",
    "ghost",
    "debug",
    "compare",
    None,
    "export",
    "present",
)
_ARROWS = {
    getattr(Qt.Key, f"Key_{name}")
    for name in ("Left", "Right", "Up", "Down", "Home", "End", "PageUp", "PageDown")
}


class MainWindow(QMainWindow):
    def __init__(self, settings: QSettings, recovery_folder: Path) -> None:
        super().__init__()
        self._settings, self._may_close = settings, False
        self.presenting, self._state = False, Qt.WindowState.WindowNoState
        appearance().choose(str(settings.value("theme", "system")))
        appearance().changed.connect(self._apply_theme)
        self._apply_theme()
        self.workspace = Workspace()
        self.canvas, self.files = (
            Canvas(self.workspace),
            Files(self, self.workspace, settings, recovery_folder),
        )
        self.commands = Commands(self)
        self.panes = Panes(self.workspace, self.canvas, self.commands)
        self.setCentralWidget(self.panes)
        self._toolbar = self.addToolBar("Main")
        self._fill_toolbar()
        self.setAcceptDrops(True)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.NoContextMenu)
        self.setFocusProxy(self.canvas)
        self.reset_layout()
        if isinstance(geometry := settings.value("layout/window"), QByteArray):
            self.restoreGeometry(geometry)
            self.panes.restore(settings)
        self.panes.drawer.currentChanged.connect(self.refresh_commands)
        self.panes.close_drawer.clicked.connect(lambda: self.toggle_drawer("", False))
        self.workspace.document.opened.connect(self.canvas.setFocus)
        self.workspace.document.changed.connect(self._retitle)
        self.workspace.document.saved.connect(self._retitle)
        self.canvas.setFocus()

    def _fill_toolbar(self) -> None:
        self._toolbar.setMovable(False)
        self._toolbar.setIconSize(QSize(19, 19))
        for name in _TOOLBAR:
            part = button_for(self.commands[name], with_text=True) if name else QWidget()
            if not name:
                part.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Preferred)
            self._toolbar.addWidget(part)
        self.commands["ghost"].setIconText("Ghost")

    def _apply_theme(self) -> None:
        QGuiApplication.setPalette(palette(appearance().theme))
        self.setStyleSheet(style_sheet(appearance().theme))

    def choose_theme(self, choice: str, _checked: bool = True) -> None:
        self._settings.setValue("theme", choice)
        appearance().choose(choice)

    def _retitle(self) -> None:
        name = self.files.name.replace("[*]", "[*][*]")
        self.setWindowTitle(f"{name}[*] – DPA visualizer")
        self.setWindowModified(self.workspace.document.modified)

    def refresh_commands(self) -> None:
        self.commands.refresh()
        drawer = self.panes.drawer
        comparing = drawer.currentWidget() is self.panes.compare
        self.commands["debug"].setChecked(drawer.isVisible() and not comparing)
        self.commands["compare"].setChecked(drawer.isVisible() and comparing)

    def reset_layout(self) -> None:
        self.set_presenting(False)
        self.setWindowState(Qt.WindowState.WindowNoState)
        self.panes.drawer.hide()
        self.set_size(_SIZE.boundedTo(self.screen().availableSize()))
        self.refresh_commands()

    def set_size(self, size: QSize) -> None:
        self.resize(size)
        self.panes.reset(size.width(), size.height())

    def toggle_drawer(self, name: str, shown: bool) -> None:
        if shown:
            self.set_presenting(False)
            self.panes.open_drawer(name)
        else:
            self.canvas.setFocus()
            self.panes.drawer.hide()
        self.refresh_commands()

    def set_presenting(self, presenting: bool) -> None:
        self.commands["present"].setChecked(presenting)
        if presenting == self.presenting:
            return
        self.presenting = presenting
        if presenting:
            self._state = self.windowState()
            self.workspace.timeline.pause()
            self.canvas.editing.cancel()
        self.setWindowState(Qt.WindowState.WindowFullScreen if presenting else self._state)
        self.menuBar().setVisible(not presenting)
        self._toolbar.setVisible(not presenting)
        self.panes.present(presenting)
        self.canvas.setFocus()

    def escape(self) -> None:
        """Leaves one thing at a time, the innermost first."""
        workspace = self.workspace
        if self.canvas.editing.tool or self.canvas.probing:
            self.commands["probe"].setChecked(False)
            self.canvas.set_probing(False)
        elif workspace.mapping.refining:
            workspace.mapping.stop()
        else:
            workspace.talk.end()
            workspace.viewer.update(witness=None)
            self.set_presenting(False)
        self.canvas.editing.cancel()
        self.canvas.setFocus()

    def add_bookmark(self) -> None:
        if not self.presenting:
            self.toggle_drawer("Bookmarks", True)
        self.panes.bookmarks.add()

    def show_violation(self) -> None:
        self.toggle_drawer("Checks", True)
        self.panes.checks.go_to_violation()

    def show_gallery(self) -> None:
        gallery = Gallery(self)
        gallery.chosen.connect(self.files.open)
        gallery.open()

    def show_paper(self) -> None:
        from dpa_gui.panels.paper import PaperDialog  # loads pyqtgraph

        PaperDialog(self).show()

    def plan(self) -> Plan | None:
        """What is on screen, to be exported."""
        scene = self.workspace.scene
        if not scene or scene.stale:
            self.workspace.announced.emit("The picture is stale or not there yet, so it is not exported.")
            return None
        moment, speed = scene.moment, self.workspace.timeline.speed
        return Plan(
            scene.result,
            scene.look,
            appearance().theme,
            (1600, 900),
            moment,
            range(moment.k, moment.k + 1),
            speed=speed,
            plot=self.panes.convergence.current_plot,
        )

    def show_export(self) -> None:
        self.workspace.timeline.pause()
        if plan := self.plan():
            dialog = ExportDialog(self, plan, self.files.suggestion())
            dialog.exported.connect(self.workspace.announced)
            dialog.open()

    def copy_picture(self) -> None:
        if plan := self.plan():
            QGuiApplication.clipboard().setImage(
                replace(plan, size=(2 * self.canvas.width(), 2 * self.canvas.height())).image()
            )
            self.workspace.announced.emit("Copied the picture.")

    def event(self, event: QEvent) -> bool:
        """A control that has the focus keeps the keys that it needs from the playback shortcuts."""
        if event.type() == QEvent.Type.ShortcutOverride and isinstance(event, QKeyEvent):
            focused = self.focusWidget()
            navigated = isinstance(
                focused, QAbstractSlider | QAbstractItemView | QAbstractSpinBox | QComboBox | QTabBar
            )
            pressed = isinstance(focused, QAbstractButton | QComboBox)
            if (navigated and event.key() in _ARROWS) or (pressed and event.key() == Qt.Key.Key_Space):
                event.accept()
                return True
            if event.key() in (Qt.Key.Key_Tab, Qt.Key.Key_Backtab):
                self.panes.order_tabs()
        return super().event(event)

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if any(url.isLocalFile() for url in event.mimeData().urls()):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        if paths := [url.toLocalFile() for url in event.mimeData().urls() if url.isLocalFile()]:
            self.files.open(paths[0])

    def close_without_asking(self) -> None:
        self._may_close = True
        self.close()

    def closeEvent(self, event: QCloseEvent) -> None:
        if self.workspace.document.modified and not self._may_close:
            event.ignore()
            self.files.when_safe(self.close_without_asking)
            return
        self.set_presenting(False)
        self._settings.setValue("layout/window", self.saveGeometry())
        self.panes.save(self._settings)
        for dialog in self.findChildren(QDialog):
            dialog.reject()
        self.files.close()
        self.workspace.close()
        self.canvas.picture.close()
