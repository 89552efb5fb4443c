"""How each kind of mark looks. The colours are Okabe and Ito's, safe for colour-blind eyes."""

from dataclasses import dataclass
from enum import Enum, unique
from typing import Literal

BLUE, ORANGE, GREEN = "#0072B2", "#D55E00", "#009E73"
PINK, AMBER, SKY = "#CC79A7", "#E69F00", "#56B4E9"
BLACK, GREY, WHITE, ALARM = "#000000", "#737373", "#FFFFFF", "#A31515"
MARKER_EDGE = 0.9
"""In points."""
_SAMPLES: dict[str, tuple[list[float], list[float]]] = {
    "line": ([0, 1], [0.5, 0.5]),
    "area": ([0, 1, 1, 0], [0, 0, 1, 1]),
}


@dataclass(frozen=True)
class Pen:
    shape: Literal["line", "area", "o", "s", "D", "<", ">", "^", "none"]
    """The short ones are matplotlib's markers."""
    colour: str = BLUE
    size: float = 1.3
    """A line's width or a marker's diameter, in points."""
    opacity: float = 1
    dashes: tuple[float, ...] = ()
    is_hollow: bool = False

    @property
    def face(self) -> str:
        return WHITE if self.is_hollow else self.colour

    @property
    def is_clipped(self) -> bool:
        """An arrow stands on the edge of its chart."""
        return self.shape in ("line", "area", "o")

    @property
    def sample(self) -> tuple[list[float], list[float]]:
        """The x and y of its key in a legend, each from 0 to 1."""
        return _SAMPLES.get(self.shape, ([0.5], [0.5]))


@unique
class Look(Enum):
    NOTHING = Pen("none")
    """For a legend's entry that is only words."""

    FITTED = Pen("o", BLACK, 5)
    HELD_OUT = Pen("o", BLACK, 5, is_hollow=True)
    SMALL_FITTED = Pen("o", BLACK, 3)
    SMALL_HELD_OUT = Pen("o", BLACK, 3.5, is_hollow=True)
    DATA_LINE = Pen("line", BLACK, 0.6)
    AVERAGE = Pen("line", BLACK, 1.6)
    UNUSUAL = Pen("o", ALARM, 7.5)
    OFF_SCALE = Pen("^", BLACK, 7)
    UNUSUAL_OFF_SCALE = Pen("^", ALARM, 8)

    POSTERIOR = Pen("line", BLUE, 1.4)
    LSQ = Pen("line", GREEN, 1.4)
    LSQ_DASHED = Pen("line", GREEN, dashes=(4, 2))
    NAIVE = Pen("line", ORANGE, dashes=(6, 2, 1, 2))
    PRIOR = Pen("line", "#333333", 0.9)
    THIN = Pen("line", BLUE, 0.7)
    MEDIAN = Pen("line", ORANGE, 0.7)
    RULE = Pen("line", GREY, 1, dashes=(1, 2))

    OUTER = Pen("area", opacity=0.18)
    INNER = Pen("area", opacity=0.28)
    DENSITY = Pen("area", opacity=0.6)
    AHEAD = Pen("area", "#F1F1F1")
    REACH = Pen("line", BLUE, 5, opacity=0.22)

    POSTERIOR_DOT = Pen("o", BLUE, 5)
    POSTERIOR_CROWD = Pen("o", BLUE, 3.5, opacity=0.5)
    POSTERIOR_LEFT = Pen("<", BLUE, 5)
    POSTERIOR_RIGHT = Pen(">", BLUE, 5)
    LSQ_DOT = Pen("s", GREEN, 5)
    LSQ_CROWD = Pen("o", GREEN, 3.5, opacity=0.5)
    LSQ_LEFT = Pen("<", GREEN, 5)
    LSQ_RIGHT = Pen(">", GREEN, 5)
    NAIVE_DOT = Pen("D", ORANGE, 5)
    NAIVE_CROWD = Pen("o", ORANGE, 3.5, opacity=0.5)
    NAIVE_LEFT = Pen("<", ORANGE, 5)
    NAIVE_RIGHT = Pen(">", ORANGE, 5)
    ASSUMED = Pen("line", GREY, 1.4)
    ASSUMED_DOT = Pen("o", GREY, 5)
    UNSOUND = Pen("o", GREY, 5, is_hollow=True)

    FIRST = Pen("line", PINK, 0.7)
    SECOND = Pen("line", AMBER, 0.7)
    THIRD = Pen("line", SKY, 0.7)
    FOURTH = Pen("line", BLACK, 0.7)
