"""Marks and texts, drawn straight into pixels by Agg. Places are in points from the bottom left."""

from functools import cache

import numpy as np
from matplotlib.backend_bases import GraphicsContextBase
from matplotlib.backends.backend_agg import RendererAgg
from matplotlib.colors import to_rgba
from matplotlib.markers import MarkerStyle
from matplotlib.path import Path
from matplotlib.transforms import Affine2D, Bbox
from numpy.typing import ArrayLike

from leptofit.report.figures.drawing.layout import Level
from leptofit.report.figures.drawing.lettering import ASCENT, DESCENT, PITCH, lettering
from leptofit.report.figures.drawing.looks import BLACK, MARKER_EDGE, Pen
from leptofit.report.figures.drawing.spec import Upright

POINTS_PER_INCH = 72
_ALONG = {"left": 0, "center": 0.5, "right": 1}


class Canvas:
    def __init__(self, width: float, height: float, dpi: float) -> None:
        """The sides are in inches."""
        self._renderer = RendererAgg(int(width * dpi + 1e-8), int(height * dpi + 1e-8), dpi)
        self._dpi, self._scale = dpi, dpi / POINTS_PER_INCH
        self._to_pixels, self._plain = Affine2D().scale(self._scale), GraphicsContextBase()
        self._contexts: dict[Pen, GraphicsContextBase] = {}
        self.pixels = np.asarray(self._renderer.buffer_rgba())
        self.pixels.fill(255)

    def window(self, left: float, bottom: float, width: float, height: float) -> Bbox:
        """For `draw` to clip to."""
        return Bbox(self._scale * np.array([[left, bottom], [left + width, bottom + height]]))

    def draw(self, pen: Pen, x: ArrayLike, y: ArrayLike, window: Bbox | None = None) -> None:
        """NaN parts one line or area from the next."""
        path = Path(np.array([x, y], float).T)
        if pen.shape == "none" or not len(path):
            return
        if not (context := self._contexts.get(pen)):
            context = self._contexts[pen] = _context(pen)
        context.set_clip_rectangle(window if pen.is_clipped else None)
        face = None if pen.shape == "line" else to_rgba(pen.face, pen.opacity)
        if pen.shape in ("line", "area"):
            self._renderer.draw_path(context, path, self._to_pixels, face)
        else:
            marker = _marker(pen.shape, pen.size * self._scale)
            self._renderer.draw_markers(context, *marker, path, self._to_pixels, face)

    def width(self, text: str, size: float, is_bold: bool = False, colour: str = BLACK) -> float:
        lines = (lettering(x, size, self._dpi, colour, is_bold) for x in text.split("\n") if x)
        return max((line.width for line in lines), default=0) / self._scale

    def write(
        self,
        x: float,
        y: float,
        text: str,
        size: float,
        level: Level = "left",
        upright: Upright = "center",
        is_bold: bool = False,
        colour: str = BLACK,
    ) -> None:
        """`level` and `upright` name the part of the text that lies at the place."""
        lines = text.split("\n")
        below, above = DESCENT * size, (ASCENT + PITCH * (len(lines) - 1)) * size
        y += {"baseline": 0, "bottom": below, "center": (below - above) / 2, "top": -above}[upright]
        for index, line in enumerate(reversed(lines)):
            if line:
                own = lettering(line, size, self._dpi, colour, is_bold)
                left = x * self._scale + own.indent * (level == "left") - _ALONG[level] * own.width
                bottom = round((y + index * PITCH * size) * self._scale) - own.descent
                self._paste(own.pixels, left, bottom)

    def write_upwards(self, right: float, middle: float, line: str, size: float) -> None:
        own = lettering(line, size, self._dpi, BLACK, False)
        left = (right - DESCENT * size) * self._scale + own.descent - len(own.pixels)
        self._paste(np.rot90(own.pixels, -1), left, middle * self._scale - own.width / 2)

    def _paste(self, pixels: np.ndarray, left: float, bottom: float) -> None:
        # FreeType's bitmap has a margin, of which one row lies below the letters.
        self._renderer.draw_image(self._plain, round(left), round(bottom) - 1, pixels)


def _context(pen: Pen) -> GraphicsContextBase:
    context = GraphicsContextBase()
    context.set_foreground(to_rgba(pen.colour, pen.opacity))
    context.set_linewidth({"line": pen.size, "area": 0}.get(pen.shape, MARKER_EDGE))
    if pen.dashes:
        context.set_dashes(0, [length * pen.size for length in pen.dashes])
    if pen.shape not in ("line", "area"):
        context.set_joinstyle("miter")
        context.set_snap(pen.shape == "s")
    return context


@cache
def _marker(shape: str, pixels: float) -> tuple[Path, Affine2D]:
    style = MarkerStyle(shape)
    return style.get_path(), Affine2D(style.get_transform().get_matrix().copy()).scale(pixels)
