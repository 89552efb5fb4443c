"""The settings that bear on a fit, with their defaults. They are keys of `params.yaml`."""

from pydantic import Field

from leptofit.document import Schema


class NaiveSettings(Schema):
    life_expectancy: float = Field(default=76.39, ge=1, le=150)


class LsqSettings(Schema):
    starts: int = Field(default=16, ge=1, le=10_000)


class SamplerSettings(Schema):
    ensembles: int = Field(default=4, ge=4, le=64)
    walkers: int = Field(default=32, ge=8, le=10_000)
    min_ess: int = Field(default=2_000, ge=100)
    max_rhat: float = Field(default=1.01, gt=1, le=1.1)
    max_steps: int = Field(default=10_000, ge=10)


class ForecastSettings(Schema):
    years: float = Field(default=2, gt=0, le=50)


class FitSettings(Schema):
    seed: int = Field(default=1, ge=0)
    naive: NaiveSettings = NaiveSettings()
    lsq: LsqSettings = LsqSettings()
    mcmc: SamplerSettings = SamplerSettings()
    forecast: ForecastSettings = ForecastSettings()
