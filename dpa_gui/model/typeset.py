"""The typeset previews of the typed rows, made off the UI thread."""

from collections.abc import Iterator
from functools import lru_cache
from threading import Lock
from typing import NamedTuple

from PySide6.QtCore import QObject, Signal

from dpa_gui.model.document import Document
from dpa_gui.model.worker import Lane
from solver.cancel import checkpoint, pause
from solver.errors import Field
from solver.problems.previews import previews
from solver.problems.table import Table

INK = "#010203"  # stands for the theme's colour
_MOST_ROWS, _MOST_CHARACTERS = 60, 1_500
_font_in_use = Lock()


class Typeset(NamedTuple):
    pieces: tuple[str, ...]  # each an SVG with its baseline at y = 0
    note: str


@lru_cache(maxsize=1024)
def _svg(latex: str) -> str:
    with _font_in_use:  # ziamath reads glyphs through one shared file position
        import ziamath

        ziamath.config.svg2 = False  # Qt reads SVG Tiny
        return ziamath.Latex(latex, size=15, color=INK, inline=True).svg()


def _typeset(table: Table) -> Iterator[dict[Field, Typeset]]:
    pause(0.04)  # the picture comes first
    done = {}
    for field, (pieces, note) in previews(table).items():
        if any(isinstance(part, int) and part >= _MOST_ROWS for part in field):
            continue
        shown, length = [], 0
        for piece in pieces:
            checkpoint()
            length += len(piece)
            try:
                shown.append(_svg(piece if length <= _MOST_CHARACTERS else r"\;\cdots"))
            except Exception:  # the two libraries share no class of error, and a preview is no reason to fail
                shown, note = [], "this formula is valid, but cannot be typeset"
                break
            if length > _MOST_CHARACTERS:
                break
        done[field] = Typeset(tuple(shown), note)
    yield done


class Typesetting(QObject):
    changed = Signal()

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document, self._lane = document, Lane()
        self.rows: dict[Field, Typeset] = {}
        self._waiting = False
        document.opened.connect(lambda: self._receive({}))
        document.changed.connect(self._invalidate)

    @property
    def busy(self) -> bool:
        return self._waiting or self._lane.busy

    def _invalidate(self) -> None:
        self._lane.cancel()
        self._waiting = True

    def refresh(self) -> None:
        """Called once the solver has answered, so that the two do not compete."""
        if self._waiting:
            self._waiting, table = False, self._document.table
            self._lane.start(lambda: _typeset(table), self._receive)

    def _receive(self, rows: dict[Field, Typeset]) -> None:
        if rows != self.rows:
            self.rows = rows
            self.changed.emit()

    def close(self) -> None:
        self._lane.cancel()
