"""The one look of every figure. The colours are Okabe and Ito's, safe for colour-blind eyes."""

import io
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import matplotlib as mpl
from matplotlib.figure import Figure
from matplotlib.rcsetup import cycler

from leptofit.results.names import LSQ, MCMC, NAIVE

PALETTE = ["#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000"]
METHOD_COLOURS = {NAIVE: "#D55E00", LSQ: "#009E73", MCMC: "#0072B2"}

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
        # A script that the font lacks is drawn as boxes; the page has the name as it is.
        warnings.filterwarnings("ignore", "Glyph|Matplotlib currently does not support")
        yield


class StyledFigure(Figure):
    """It keeps its look wherever it is saved, and a notebook shows it without pyplot."""

    def savefig(self, *arguments: Any, **options: Any) -> None:
        with styled():
            super().savefig(*arguments, **options)

    def _repr_png_(self) -> bytes:
        self.savefig(content := io.BytesIO(), format="png")
        return content.getvalue()
