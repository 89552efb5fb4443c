"""What every matplotlib figure has in common."""

import io
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import matplotlib as mpl
from matplotlib.figure import Figure
from matplotlib.rcsetup import cycler

from leptofit.report.figures.drawing import looks
from leptofit.report.figures.drawing.lettering import MISSING_GLYPHS

PALETTE = [looks.BLUE, looks.ORANGE, looks.GREEN, looks.PINK, looks.AMBER, looks.SKY, looks.BLACK]

_STYLE: dict[Any, Any] = {
    "axes.prop_cycle": cycler(color=PALETTE),
    "axes.spines.right": False,
    "axes.spines.top": False,
    "font.size": 9.5,
    "legend.frameon": False,
    "pdf.fonttype": 42,  # journals refuse the default, Type 3
    "svg.hashsalt": "leptofit",  # or else its ids are random
    "text.parse_math": False,  # a name with $ in it is only a name
}


@contextmanager
def styled() -> Iterator[None]:
    """Draw and save inside this, on `matplotlib.figure.Figure`; pyplot is never needed."""
    with mpl.rc_context(_STYLE), warnings.catch_warnings():
        warnings.filterwarnings("ignore", MISSING_GLYPHS)
        yield


class StyledFigure(Figure):
    """It keeps its look wherever it is saved, and a notebook shows it without pyplot."""

    def savefig(self, *arguments: Any, **options: Any) -> None:
        with styled():
            super().savefig(*arguments, **options)

    def _repr_png_(self) -> bytes:
        self.savefig(content := io.BytesIO(), format="png")
        return content.getvalue()
