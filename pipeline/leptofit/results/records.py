"""One class for each stored table, and one field for each column, in the order of the file.

An empty cell is None, or for text the empty string. `docs/formats.md` says what each column holds.
"""

from dataclasses import dataclass, field
from datetime import datetime
from typing import Any, ClassVar

from leptofit.results.names import BACKTEST, LSQ, MCMC, NAIVE, REPORT
from leptofit.results.statuses import (
    Alteration,
    Choice,
    Estimator,
    Limit,
    Misfit,
    PoolPart,
    Role,
    Side,
    Status,
    Summary,
    Verdict,
)

FEW_INFECTED = 5
"""With a `most_infected` below this, chance would outweigh a deterministic model's R0."""
LEAST_SCORED = 10
"""From fewer points than this, a ratio of two scores is mostly chance."""
UNLIKE = 0.001
"""A `p_alike` below this marks a region. It is low as there is one for every pooled estimate."""

Moment = datetime | float
"""A day or, for a table without dates, a time."""


def only(*stages: str, default: Any = None) -> Any:
    """A column that these stages store, and the others that have its table do not."""
    return field(default=default, metadata={"stages": stages})


@dataclass(frozen=True, kw_only=True)
class Record:
    file_name: ClassVar[str]


@dataclass(frozen=True, kw_only=True)
class ModelRecord(Record):
    """Of one model in one region. A method leaves the two empty, for its caller to fill."""

    region: str = ""
    model: str = ""


@dataclass(frozen=True, kw_only=True)
class MethodRecord(ModelRecord):
    """Of a table that several methods write."""

    method: str = only(REPORT, default="")
    origin: Moment | None = only(BACKTEST)


@dataclass(frozen=True, kw_only=True)
class Estimate(MethodRecord):
    file_name = "estimates.csv"

    quantity: str
    estimate: float | None = None
    low: float | None = None
    high: float | None = None
    status: Status
    mean: float | None = only(MCMC)
    sd: float | None = only(MCMC)
    ess: float | None = only(MCMC)
    rhat: float | None = only(MCMC)
    verdict: Verdict | None = only(MCMC)
    note: str = ""
    misfit: Misfit | None = only(LSQ, MCMC)
    ess_bulk: float | None = only(MCMC)
    ess_tail: float | None = only(MCMC)
    bounded: bool | None = only(MCMC)
    contraction: float | None = only(MCMC)
    shift: float | None = only(MCMC)
    prior_sensitivity: float | None = only(MCMC)
    data_sensitivity: float | None = only(MCMC)
    would_help: str = only(MCMC, default="")
    would_gain: float | None = only(MCMC)
    second_peak: float | None = only(LSQ, MCMC)
    at_limit: Limit | None = only(LSQ, MCMC)
    borrowed: float | None = only(MCMC)
    p_alike: float | None = only(MCMC)

    @property
    def differs(self) -> bool:
        """Whether the region's own data set it apart from those that it is pooled with."""
        return self.p_alike is not None and self.p_alike < UNLIKE

    @property
    def has_both_ends(self) -> bool:
        return self.low is not None and self.high is not None

    @property
    def is_bounded(self) -> bool:
        """Whether a profile has one peak, and closes on both sides of it."""
        return self.has_both_ends and self.second_peak is None


@dataclass(frozen=True, kw_only=True)
class Fit(MethodRecord):
    file_name = "fits.csv"

    status: Status
    note: str = ""
    vitals_assumed: bool | None = only(NAIVE)
    misfit: Misfit | None = only(LSQ, MCMC, BACKTEST)
    p_scatter: float | None = only(LSQ, MCMC)
    autocorrelation: float | None = only(LSQ, MCMC)
    p_runs: float | None = only(LSQ, MCMC)
    uneven_shares: str = only(LSQ, MCMC, default="")
    points: int | None = only(LSQ, MCMC)
    dimensions: int | None = only(LSQ, MCMC)
    solutions: int | None = only(LSQ, MCMC)
    stiff: int | None = only(LSQ, MCMC)
    unsolved: int | None = only(LSQ, MCMC)
    r_start: float | None = only(NAIVE, LSQ, MCMC)
    growth: float | None = only(NAIVE, LSQ, MCMC)
    series_log_likelihood: float | None = only(NAIVE, LSQ, MCMC)
    series_observed: float | None = only(NAIVE, LSQ, MCMC)
    series_expected: float | None = only(NAIVE, LSQ, MCMC)
    log_likelihood: float | None = only(LSQ)
    found_by: int | None = only(LSQ)
    coverage: float | None = only(MCMC)
    prior_coverage: float | None = only(MCMC)
    ess: float | None = only(MCMC)
    rhat: float | None = only(MCMC)
    steps: int | None = only(MCMC)
    walkers: int | None = only(MCMC)
    acceptance: float | None = only(MCMC)
    modes: int | None = only(MCMC)
    growth_low: float | None = only(MCMC)
    growth_high: float | None = only(MCMC)
    p_above_1: float | None = only(MCMC)
    prior_p_above_1: float | None = only(MCMC)
    forced: bool | None = only(MCMC)
    draws: str = only(MCMC, default="")
    solver_difference: float | None = only(LSQ, MCMC)
    caution: str = only(LSQ, MCMC, default="")
    most_infected: float | None = only(LSQ, MCMC)
    particles: int | None = only(MCMC)
    filter_sd: float | None = only(MCMC)
    side: Side | None = only(MCMC)
    r0_least: float | None = only(MCMC)
    r0_most: float | None = only(MCMC)
    rests_on: str = only(MCMC, default="")
    survey_only: bool | None = only(MCMC)
    pooled_regions: int | None = only(MCMC)


@dataclass(frozen=True, kw_only=True)
class Point(ModelRecord):
    """The columns that start a table of points."""

    measure: str
    role: Role
    start: Moment
    end: Moment
    length: float
    observed: float | None = None
    trials: float | None = None


@dataclass(frozen=True, kw_only=True)
class Prediction(Point, MethodRecord):
    file_name = "predictions.csv"

    expected: float | None = None
    expected_low: float | None = only(NAIVE, MCMC, BACKTEST)
    expected_high: float | None = only(NAIVE, MCMC, BACKTEST)
    q025: float | None = only(NAIVE, MCMC, BACKTEST)
    q05: float | None = only(NAIVE, MCMC, BACKTEST)
    q25: float | None = only(NAIVE, MCMC, BACKTEST)
    q50: float | None = only(NAIVE, MCMC, BACKTEST)
    q75: float | None = only(NAIVE, MCMC, BACKTEST)
    q95: float | None = only(NAIVE, MCMC, BACKTEST)
    q975: float | None = only(NAIVE, MCMC, BACKTEST)
    residual: float | None = only(NAIVE, MCMC, BACKTEST)
    wis: float | None = only(NAIVE, MCMC, BACKTEST)
    prior_q05: float | None = only(MCMC)
    prior_q50: float | None = only(MCMC)
    prior_q95: float | None = only(MCMC)


@dataclass(frozen=True, kw_only=True)
class ForecastQuantile(ModelRecord):
    file_name = "quantiles.csv"

    origin: Moment
    measure: str
    horizon: int
    start: Moment
    end: Moment
    level: float
    value: float


@dataclass(frozen=True, kw_only=True)
class Alert(ModelRecord):
    file_name = "alerts.csv"

    measure: str
    start: Moment
    end: Moment
    fitted_until: Moment
    observed: float | None = None
    expected: float | None = None
    threshold: float | None = None
    alarm: bool | None = None
    p_as_high: float | None = None
    false_alarm: float | None = None
    status: Status
    misfit: Misfit | None = None
    note: str = ""


@dataclass(frozen=True, kw_only=True)
class Indicator(ModelRecord):
    file_name = "indicators.csv"

    measure: str
    quantity: Summary
    start: Moment
    end: Moment
    estimate: float | None = None
    low: float | None = None
    high: float | None = None
    chance: float | None = None
    verdict: Verdict | None = None
    borrowed: bool | None = None
    status: Status
    misfit: Misfit | None = None
    note: str = ""


@dataclass(frozen=True, kw_only=True)
class PooledEstimate(Record):
    file_name = "pooled.csv"

    model: str
    quantity: str
    part: PoolPart
    estimate: float
    low: float
    high: float
    mean: float
    sd: float


@dataclass(frozen=True, kw_only=True)
class ProfilePoint(ModelRecord):
    file_name = "profiles.csv"

    quantity: str
    value: float
    deviance: float


@dataclass(frozen=True, kw_only=True)
class RtPoint(ModelRecord):
    file_name = "rt.csv"

    role: Role
    time: Moment
    estimate: float | None = None
    low: float | None = None
    high: float | None = None


@dataclass(frozen=True, kw_only=True)
class ParameterValue(ModelRecord):
    file_name = "parameters.csv"

    parameter: str
    value: float


@dataclass(frozen=True, kw_only=True)
class Combination(ModelRecord):
    file_name = "combinations.csv"

    parameters: str
    determined: str = ""


@dataclass(frozen=True, kw_only=True)
class ScenarioEffect(ModelRecord):
    file_name = "scenarios.csv"

    scenario: str
    measure: str
    start: Moment
    end: Moment
    expected: float | None = None
    expected_low: float | None = None
    expected_high: float | None = None
    averted: float | None = None
    averted_low: float | None = None
    averted_high: float | None = None
    share: float | None = None
    share_low: float | None = None
    share_high: float | None = None
    r0: float | None = None
    r0_low: float | None = None
    r0_high: float | None = None
    note: str = ""
    repeats_input: bool | None = None


@dataclass(frozen=True, kw_only=True)
class AlteredR0(ModelRecord):
    file_name = "assumptions.csv"

    kind: Alteration
    changed: str
    value: float | None = None
    r0: float | None = None
    low: float | None = None
    high: float | None = None
    status: Status
    note: str = ""


@dataclass(frozen=True, kw_only=True)
class PointLoo(Point):
    file_name = "pointwise.csv"

    elpd: float | None = None
    pareto_k: float | None = None
    estimator: Estimator


@dataclass(frozen=True, kw_only=True)
class ModelLoo(ModelRecord):
    file_name = "loo.csv"

    group: int
    points: int
    elpd: float | None = None
    se: float | None = None
    difference: float | None = None
    difference_se: float | None = None
    max_k: float | None = None
    refits: int
    choice: Choice
    note: str = ""


@dataclass(frozen=True, kw_only=True)
class Score(ModelRecord):
    file_name = "scores.csv"

    measure: str = ""
    points: int | None = None
    observed: float | None = None
    expected: float | None = None
    wis: float | None = None
    relative_wis: float | None = None
    coverage_50: float | None = None
    coverage_90: float | None = None

    @property
    def skill(self) -> float | None:
        """`relative_wis`, if enough points were scored for it to be quoted."""
        return self.relative_wis if (self.points or 0) >= LEAST_SCORED else None


@dataclass(frozen=True, kw_only=True)
class BacktestScore(Score):
    unsound_fits: int


@dataclass(frozen=True, kw_only=True)
class LadderStep(ModelRecord):
    file_name = "ladder.csv"

    step: int
    assumption: str = ""
    method: str
    r0_of: str = ""
    r0: float | None = None
    low: float | None = None
    high: float | None = None
    status: Status
    note: str = ""
    misfit: Misfit | None = None
    r_start: float | None = None
    growth: float | None = None
    series_log_likelihood: float | None = None
    series_observed: float | None = None
    series_expected: float | None = None
    verdict: Verdict | None = only(REPORT)
    most_infected: float | None = None


@dataclass(frozen=True, kw_only=True)
class R0Estimate(Record):
    """Those of all datasets together are `comparison.csv`."""

    file_name = "r0.csv"

    dataset: str
    region: str
    model: str
    method: str
    r0: float | None = None
    low: float | None = None
    high: float | None = None
    verdict: Verdict | None = None
    status: Status
    misfit: Misfit | None = None
    r0_of: str = ""
    p_above_1: float | None = None
    forced: bool | None = None
    note: str = ""
    side: Side | None = None
    r0_least: float | None = None
    r0_most: float | None = None
    rests_on: str = ""
    survey_only: bool | None = None
    most_infected: float | None = None


@dataclass(frozen=True, kw_only=True)
class DataWarning(Record):
    file_name = "warnings.csv"

    message: str
    remedy: str
    file: str
    row: int | None = None
    column: str = ""


@dataclass(frozen=True, kw_only=True)
class Citation(Record):
    """A distinct `source` in one of a dataset's own tables. These have no file of their own."""

    region: str
    file: str
    source: str


@dataclass(frozen=True, kw_only=True)
class PopulationFigure(Record):
    """A row of a dataset's own table, as `validate` stores it."""

    file_name = "population.csv"

    region: str
    year: float | None = None
    population: float | None = None


@dataclass(frozen=True, kw_only=True)
class AuditedFigure(Record):
    file_name = "audit.csv"

    paper: str
    model: str
    where: str
    figure: str
    printed: str
    """Text, to keep its digits."""
    recomputed: float | None = None
    agrees: bool
    note: str = ""
