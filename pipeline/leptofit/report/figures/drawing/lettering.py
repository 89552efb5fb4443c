"""A line of text as pixels. Most lines recur, so each is rendered once."""

import warnings
from functools import cache, lru_cache
from typing import NamedTuple

import numpy as np
from matplotlib.backends.backend_agg import get_hinting_flag
from matplotlib.colors import to_rgb
from matplotlib.font_manager import FontProperties, findfont
from matplotlib.ft2font import FT2Font

ASCENT, DESCENT, PITCH = 0.76, 0.24, 1.2
"""In ems: a line above and below its baseline, and from one baseline to the next."""
MISSING_GLYPHS = "Glyph|Matplotlib currently does not support"
"""A script that the font lacks is drawn as boxes, with this warning. A page has it as it is."""


class Lettering(NamedTuple):
    pixels: np.ndarray
    """RGBA, from the bottom row up."""
    width: float
    indent: float
    descent: float
    """Where the pixels start, to the right of the line's start and below its baseline."""


@lru_cache(500)
def lettering(line: str, size: float, dpi: float, colour: str, is_bold: bool) -> Lettering:
    font = _font(is_bold)
    font.set_size(max(size, 1), dpi)
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", MISSING_GLYPHS)
        font.set_text(line, 0, flags=get_hinting_flag())
    font.draw_glyphs_to_bitmap(antialiased=True)
    cover = np.asarray(font.get_image())[::-1]
    pixels = np.empty((*cover.shape, 4), np.uint8)
    pixels[..., :3], pixels[..., 3] = np.multiply(to_rgb(colour), 255).round(), cover
    sizes = font.get_width_height()[0], font.get_bitmap_offset()[0], font.get_descent()
    return Lettering(pixels, *(each / 64 for each in sizes))


@cache
def _font(is_bold: bool) -> FT2Font:
    """Not the one that matplotlib's figures share, and leave in whatever state."""
    return FT2Font(findfont(FontProperties(weight="bold" if is_bold else "normal")))
