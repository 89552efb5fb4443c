"""The values of each stored column that has only a few."""

from enum import StrEnum


class Status(StrEnum):
    """How a fit ended."""

    OK = "ok"
    NOT_CONVERGED = "not-converged"
    FAILED = "failed"
    NOT_APPLICABLE = "not-applicable"


class Misfit(StrEnum):
    """Which check a fit fails. By the first two, the model does not follow the data."""

    SCATTER = "scatter"
    RUNS = "runs"
    SOLVER = "solver"
    NEGATIVE = "negative"

    @property
    def is_of_solution(self) -> bool:
        return self in (Misfit.SOLVER, Misfit.NEGATIVE)


class Limit(StrEnum):
    LOWER = "lower"
    UPPER = "upper"


class Verdict(StrEnum):
    """What determines a quantity."""

    DATA = "data"
    DATA_AND_PRIOR = "data-and-prior"
    PRIOR = "prior"


class Side(StrEnum):
    """Where an R0's interval lies against 1."""

    ABOVE = "above"
    BELOW = "below"
    ACROSS = "across"
    DEPENDS = "depends"
    """It lies on one side, but that does not hold under other assumptions."""

    @classmethod
    def of(cls, low: float | None, high: float | None) -> "Side":
        if low is not None and low > 1:
            return cls.ABOVE
        return cls.BELOW if high is not None and high < 1 else cls.ACROSS


class Alteration(StrEnum):
    """What is changed, to see what an R0 rests on."""

    RANGE = "range"
    DOUBTED = "doubted"
    TOGETHER = "together"


class PoolPart(StrEnum):
    CENTRE = "centre"
    SPREAD = "spread"


class Summary(StrEnum):
    """What an indicator tells of a series."""

    INCIDENCE = "incidence"
    RANK = "rank"
    TREND = "trend"
    PEAK_MONTH = "peak_month"
    SEASON = "season"
    SHARE = "share"
    TRUE_TOTAL = "true_total"
    NEXT_QUARTER = "next_quarter"
    NEXT_YEAR = "next_year"
    COMING_YEAR = "coming_year"


class Role(StrEnum):
    """What a point is for. The last two are regular periods, and have no data."""

    FITTED = "fitted"
    HELD_OUT = "held-out"
    CURVE = "curve"
    FORECAST = "forecast"


class Estimator(StrEnum):
    """How a point was cross-validated."""

    PSIS = "psis"
    REFIT = "refit"
    UNRELIABLE = "unreliable"


class Choice(StrEnum):
    """A model's standing by cross-validation."""

    BEST = "best"
    TIED = "tied"
    WORSE = "worse"
    ALONE = "alone"
    UNRELIABLE = "unreliable"
    NOT_APPLICABLE = "not-applicable"
