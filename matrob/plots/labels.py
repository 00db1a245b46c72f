"""Labels that make way for each other, at whatever size and zoom they are drawn."""

from __future__ import annotations

from collections.abc import Sequence

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.backend_bases import RendererBase
from matplotlib.patheffects import withStroke
from matplotlib.text import Annotation
from matplotlib.transforms import Bbox

from matrob.plots.scenes.scene import Point
from matrob.plots.style import LITERAL

__all__ = ["Labels"]

_SIDES = {
    "above": ((0, 4), "center", "bottom"),
    "below": ((0, -5), "center", "top"),
    "right": ((6, 0), "left", "center"),
    "left": ((-6, 0), "right", "center"),
    "on": ((0, 0), "center", "center"),
    "far above": ((0, 14), "center", "bottom"),
    "far below": ((0, -14), "center", "top"),
    "far right": ((14, 0), "left", "center"),
    "far left": ((-14, 0), "right", "center"),
}


class Labels(Artist):
    """Each label takes the first of its sides that is in the axes and clear of the marks and of earlier labels.

    One that finds no such side is left out.
    """

    zorder = 10

    def __init__(self, ax: Axes, marks: Sequence[Point]) -> None:
        super().__init__()
        self._ax, self._marks = ax, marks
        self._labels: list[tuple[Annotation, Sequence[str]]] = []
        self.set_in_layout(False)
        ax.add_artist(self)

    def add(self, point: Point, text: str, sides: Sequence[str], **style: object) -> None:
        """Add a label, which gives way to those before it."""
        label = Annotation(text, point, (0, 0), textcoords="offset points", **LITERAL)
        label.set(path_effects=[withStroke(linewidth=2.5, foreground="white")], figure=self._ax.figure, **style)
        label.axes = self._ax
        self._labels.append((label, sides))

    def get_children(self) -> list[Artist]:
        return [label for label, _ in self._labels]

    def draw(self, renderer: RendererBase) -> None:
        point = self._ax.figure.dpi / 72
        marks = (self._ax.transData.transform(mark) for mark in self._marks)
        taken = [Bbox([mark, mark]).padded(5 * point) for mark in marks]
        room = self._ax.bbox.padded(8 * point)
        for label, sides in self._labels if self.get_visible() else ():
            for offset, horizontal, vertical in map(_SIDES.__getitem__, sides):
                label.set(position=offset, horizontalalignment=horizontal, verticalalignment=vertical)
                box = label.get_window_extent(renderer)
                if room.contains(*box.min) and room.contains(*box.max) and not box.count_overlaps(taken):
                    taken.append(box.padded(point))
                    label.draw(renderer)
                    break
