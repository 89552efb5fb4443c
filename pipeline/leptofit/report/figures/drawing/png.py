"""A graphic or a sketch as a PNG file. Equal ones give equal bytes."""

import struct
import zlib

import numpy as np

from leptofit.report.figures.drawing.layout import layout_of
from leptofit.report.figures.drawing.raster import pixels_of, pixels_of_sketch
from leptofit.report.figures.drawing.spec import Graphic, Sketch

MOST_PIXELS = 12_000
_INCHES_PER_METRE = 1 / 0.0254


def png_file(drawing: Graphic | Sketch, dpi: float) -> bytes:
    sheet = layout_of(drawing) if isinstance(drawing, Graphic) else drawing
    dpi = min(dpi, MOST_PIXELS / max(sheet.width, sheet.height))
    pixels = pixels_of_sketch(sheet, dpi) if isinstance(sheet, Sketch) else pixels_of(sheet, dpi)
    return _encoded(pixels, dpi)


def _encoded(pixels: np.ndarray, dpi: float) -> bytes:
    """As RGB, with no filter. Pillow tries each on every row, which takes three times as long and
    makes a plot no smaller."""
    height, width, _ = pixels.shape
    rows = np.zeros((height, 1 + 3 * width), np.uint8)
    for channel in range(3):
        rows[:, 1 + channel :: 3] = pixels[..., channel]
    density = round(dpi * _INCHES_PER_METRE)
    chunks = [
        b"IHDR" + struct.pack(">IIBBBBB", width, height, 8, 2, 0, 0, 0),
        b"pHYs" + struct.pack(">IIB", density, density, 1),
        b"IDAT" + zlib.compress(rows.data, 3),
        b"IEND",
    ]
    framed = (struct.pack(">I", len(x) - 4) + x + struct.pack(">I", zlib.crc32(x)) for x in chunks)
    return b"\x89PNG\r\n\x1a\n" + b"".join(framed)
