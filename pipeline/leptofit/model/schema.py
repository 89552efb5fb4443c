"""The keys of a model file."""

from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field, NonNegativeFloat, PositiveFloat, model_validator

from leptofit.document import Schema, one_of
from leptofit.model.noise import NOISES
from leptofit.units import Unit

FORMAT = 1

Link = Literal[
    "population",
    "life_expectancy",
    "midpoint",
    "naive.lambda",
    "naive.mu",
    "naive.beta",
    "naive.alpha",
    "naive.psi",
]
Text = Annotated[str, BeforeValidator(lambda v: str(v) if type(v) in (int, float) else v)]


class ParameterEntry(Schema):
    value: float | None = None
    prior: str | None = None
    min: float | None = None
    max: float | None = None
    link: Link | None = Field(None, alias="from")
    fit_if: str | None = None
    about: Text = ""
    reason: Text = ""

    @model_validator(mode="before")
    @classmethod
    def _bare_number(cls, entry: Any) -> Any:
        return entry if isinstance(entry, dict) else {"value": entry}


class CovariateEntry(Schema):
    column: str
    lag_days: tuple[NonNegativeFloat, NonNegativeFloat] = (0, 1)
    standardise: bool = True
    about: Text = ""
    reason: Text = ""


class VariationEntry(Schema):
    sd: PositiveFloat
    every: PositiveFloat
    memory: PositiveFloat
    about: Text = ""
    reason: Text = ""


class InterventionEntry(Schema):
    changes: dict[str, Text] = Field(alias="set", min_length=1)
    about: Text = ""


class ScenarioEntry(Schema):
    changes: dict[str, float] = Field(default_factory=dict, alias="set")
    about: Text = ""


class ControlEntry(Schema):
    until: PositiveFloat
    bounds: dict[str, tuple[float, float]] = Field(min_length=1)
    cost: Text
    final_cost: Text = "0"


class FlowEntry(Schema):
    source: str | None = Field(None, alias="from")
    target: str | None = Field(None, alias="to")
    rate: Text
    new_infection: bool = False


class ObserveEntry(Schema):
    total: Text | None = None
    level: Text | None = None
    share: Text | None = None
    noise: Annotated[str, one_of(NOISES)]
    size: Text | None = None
    sd: Text | None = None
    per: Unit | None = None
    of: str | None = None


class R0Entry(Schema):
    of: Text = ""
    note: Text = ""


class ModelFile(Schema):
    format: Literal[1]
    extends: str | None = None
    title: Text = ""
    about: Text = ""
    time_unit: Unit
    compartments: dict[str, Text] = Field(min_length=1, max_length=200)
    infected: list[str] = Field(default_factory=list)
    r0: R0Entry = R0Entry()
    parameters: dict[str, ParameterEntry] = Field(default_factory=dict)
    covariates: dict[str, CovariateEntry] = Field(default_factory=dict)
    variations: dict[str, VariationEntry] = Field(default_factory=dict)
    define: dict[str, Text] = Field(default_factory=dict)
    flows: dict[str, FlowEntry]
    initial: dict[str, Text]
    disease_free: dict[str, Text] = Field(default_factory=dict)
    observe: dict[str, ObserveEntry] = Field(default_factory=dict)
    interventions: dict[str, InterventionEntry] = Field(default_factory=dict)
    scenarios: dict[str, ScenarioEntry] = Field(default_factory=dict)
    control: ControlEntry | None = None
    calibration: None = None
    """Taken out before the check; it is here to be suggested for a misspelling."""
