import os

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
os.environ["PYQTGRAPH_QT_LIB"], os.environ["QT_API"] = "PySide6", "pyside6"


def pytest_addoption(parser):
    parser.addoption("--soak-actions", type=int, default=250, help="how many actions the random user makes")
    parser.addoption("--soak-seed", type=int, default=0)
