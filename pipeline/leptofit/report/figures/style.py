"""The one look of every figure. The colours are Okabe and Ito's, safe for colour-blind eyes."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import matplotlib as mpl
from matplotlib.rcsetup import cycler

PALETTE = ["#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000"]
METHOD_COLOURS = {"naive": "#D55E00", "lsq": "#009E73", "mcmc": "#0072B2"}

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
    with mpl.rc_context(_STYLE):
        yield
