import pytest
from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QFileDialog

from tests.dpa_gui.user import User


@pytest.fixture
def user(application, qtbot, tmp_path):
    """At the first moment of the lens. qtbot turns an exception in any slot into a failure."""
    driver = User(tmp_path)
    driver.open("lens")
    yield driver
    driver.window.close_without_asking()
    assert not [timer for timer in driver.workspace.timeline.findChildren(QTimer) if timer.isActive()]
    driver.leave()


@pytest.fixture
def choose_file(monkeypatch):
    """Answers the system's file dialogs."""

    def choose(path):
        for name in ("getSaveFileName", "getOpenFileName"):
            monkeypatch.setattr(QFileDialog, name, lambda *arguments: (str(path), ""))
        return path

    return choose
