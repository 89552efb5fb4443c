"""A checked model. Its expressions hold only compartments, parameters and time."""

import math
import pickle
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, fields
from datetime import date
from functools import cached_property, lru_cache

import sympy

from leptofit.model.noise import NOISES
from leptofit.model.priors import Prior
from leptofit.model.unevaluated import Max


def symbol(name: str) -> sympy.Symbol:
    return sympy.Symbol(name, real=True)


def count_symbol(flow: str) -> sympy.Symbol:
    """Stands for a flow in a total, where a stochastic model counts those who take it."""
    return symbol(f"#count of {flow}")


TIME = symbol("t")
R0_SYMBOL = symbol("#R0")
"""Stands for R0 in a derived quantity."""


@dataclass(frozen=True)
class Pooling:
    """Regions' values are normal about a centre, on the scale on which they are sampled."""

    spread: Prior
    """Of their sd."""
    reason: str = ""


@dataclass(frozen=True)
class Parameter:
    value: float
    prior: Prior | None = None
    link: str | None = None
    """The fact about a region that replaces `value`."""
    fit_if: str | None = None
    """`sub_yearly`, `year_round` or a covariate: without such data it keeps its value."""
    about: str = ""
    reason: str = ""
    """Why the prior is as it is."""
    limits: tuple[float, float] = (-math.inf, math.inf)
    """`min` and `max`, narrowed to what the prior allows."""
    range: tuple[float, float] | None = None
    """How far the value is in doubt, where it is not fitted."""
    pool: Pooling | None = None
    """In a dataset that is pooled, `prior` is then the centre's."""


@dataclass(frozen=True)
class Covariate:
    """A column of the covariate table, averaged over a span of days before now."""

    column: str
    lag_days: tuple[float, float]
    standardise: bool


@dataclass(frozen=True)
class Variation:
    """An unknown curve about 0: straight between knots, which follow an autoregression."""

    sd: float
    every: float
    memory: float


@dataclass(frozen=True)
class Intervention:
    """New values for some parameters, from the end of the data on."""

    changes: Mapping[str, sympy.Expr]
    about: str
    uncertain: Mapping[str, Parameter] = field(default_factory=dict)
    """Its own sizes, each with a prior, which the `changes` may use beside the parameters."""


@dataclass(frozen=True)
class Scenario:
    """Other values for some parameters, or for compartments at the start."""

    changes: Mapping[str, float]
    about: str


@dataclass(frozen=True)
class Control:
    """Parameters that may vary within bounds, to minimise ∫ cost dt + final_cost."""

    until: float
    bounds: Mapping[str, tuple[float, float]]
    cost: sympy.Expr
    final_cost: sympy.Expr


@dataclass(frozen=True)
class Flow:
    source: str | None
    target: str | None
    rate: sympy.Expr
    new_infection: bool


@dataclass(frozen=True)
class Event:
    """An amount that moves all at once, at each of some times."""

    times: tuple[sympy.Expr, ...]
    source: str | None
    target: str | None
    amount: sympy.Expr
    about: str = ""


@dataclass(frozen=True)
class Delay:
    """An Erlang distribution of the time until something is reported."""

    mean: sympy.Expr
    stages: int


@dataclass(frozen=True)
class Observation:
    kind: str
    """`total`, `level` or `share`."""
    mean: sympy.Expr
    noise: str
    spread: sympy.Expr
    """The noise's `size`, `sd` or `scale`; 1 where it has none."""
    per: str | None = None
    of: str | None = None
    shape: sympy.Expr | None = None
    """Of a noise that has a second setting."""
    delay: Delay | None = None
    chance: sympy.Expr | None = None
    """That each individual is seen. `mean` and `noise` are then those of the deterministic form."""
    counted: sympy.Expr | None = None
    """In a stochastic model: the total or level before any `chance`, with a `count_symbol` for
    each flow that a total names."""
    reported: str | None = None
    """The parameter that is the share of all cases which this total counts."""

    @property
    def is_survey(self) -> bool:
        return self.kind == "share" and self.of is None

    @property
    def is_series(self) -> bool:
        """Whether it runs through time, as shares and surveys do not."""
        return self.kind != "share"

    @property
    def is_count(self) -> bool:
        return NOISES[self.noise].is_count


@dataclass(frozen=True)
class Model:
    name: str
    files: tuple[str, ...]
    """Its own file, then those that it extends or includes."""
    title: str
    about: str
    time_unit: str
    compartments: Mapping[str, str]
    infected: tuple[str, ...]
    r0_of: str
    r0_note: str
    parameters: Mapping[str, Parameter]
    """Covariates and variations are among them, with the value 0 until data say otherwise.
    So are `dates`, which have no value until it is known what day time 0 is."""
    covariates: Mapping[str, Covariate]
    variations: Mapping[str, Variation]
    flows: Mapping[str, Flow]
    initial: Mapping[str, sympy.Expr]
    disease_free: Mapping[str, sympy.Expr]
    observations: Mapping[str, Observation]
    interventions: Mapping[str, Intervention]
    scenarios: Mapping[str, Scenario]
    control: Control | None
    written: Mapping[tuple[str | int, ...], str]
    """Each expression and prior as the file has it, under its key, such as `("define", "k")`."""
    start: sympy.Expr = sympy.S.Zero
    """The time at which `initial` holds."""
    starts_endemic: bool = False
    """If so, `initial` only leads to the equilibrium at which the model starts."""
    events: Mapping[str, Event] = field(default_factory=dict)
    derived: Mapping[str, sympy.Expr] = field(default_factory=dict)
    dates: Mapping[str, date] = field(default_factory=dict)
    stages: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    """The `compartments` into which one of the file's is divided."""
    undivided: "Model | None" = None
    is_stochastic: bool = False

    def __reduce__(self) -> tuple[Callable[[bytes], "Model"], tuple[bytes]]:
        """A worker is sent it with each of thousands of jobs, and builds its expressions once."""
        return _unpickled, (self._pickled,)

    @cached_property
    def _pickled(self) -> bytes:
        return pickle.dumps({each.name: getattr(self, each.name) for each in fields(self)})

    @property
    def outline(self) -> "Model":
        """For the compartments and flows as the file lists them, without their stages."""
        return self.undivided or self

    def parts(self, compartment: str) -> tuple[str, ...]:
        return self.stages.get(compartment, (compartment,))

    def size(self, compartment: str) -> sympy.Expr:
        """Of one of the file's compartments."""
        return sympy.Add(*map(symbol, self.parts(compartment)))

    def changes(self, event: Event) -> dict[str, sympy.Expr]:
        """What an event adds to each compartment. It takes from all stages alike."""
        changes = {self.parts(event.target)[0]: event.amount} if event.target else {}
        if event.source and event.source in self.stages:
            share = event.amount / Max(self.size(event.source), sympy.Float(1e-300))
            return changes | {part: -share * symbol(part) for part in self.stages[event.source]}
        return changes | ({event.source: -event.amount} if event.source else {})

    @cached_property
    def derivatives(self) -> dict[str, sympy.Expr]:
        """Each compartment's inflows minus its outflows."""
        flows = self.flows.values()
        return {
            name: sympy.Add(*(flow.rate for flow in flows if flow.target == name))
            - sympy.Add(*(flow.rate for flow in flows if flow.source == name))
            for name in self.compartments
        }

    @cached_property
    def hosts(self) -> list[int]:
        """For each compartment a number from 0 up, the same for those that people move between."""
        labels = {name: name for name in self.compartments}
        moves: list[Flow | Event] = [*self.flows.values(), *self.events.values()]
        for move in moves:
            if move.source and move.target:
                old, new = (labels[self.parts(end)[0]] for end in (move.source, move.target))
                labels = {name: new if label == old else label for name, label in labels.items()}
        return [[*dict.fromkeys(labels.values())].index(label) for label in labels.values()]

    @property
    def needed_covariates(self) -> list[str]:
        """One that some parameter has as its `fit_if` is one that the model can do without."""
        optional = {parameter.fit_if for parameter in self.parameters.values()}
        return [name for name in self.covariates if name not in optional]

    @property
    def pooled(self) -> list[str]:
        """The parameters that regions may share."""
        return [name for name, parameter in self.parameters.items() if parameter.pool]

    @property
    def varying(self) -> set[sympy.Symbol]:
        """All that may change along a solution."""
        return {TIME, *map(symbol, [*self.compartments, *self.covariates, *self.variations])}

    @property
    def series(self) -> list[str]:
        """The measures that run through time."""
        return [name for name, seen in self.observations.items() if seen.is_series]

    @property
    def values(self) -> list[float]:
        return [parameter.value for parameter in self.parameters.values()]


@lru_cache(32)
def _unpickled(parts: bytes) -> Model:
    return Model(**pickle.loads(parts))
