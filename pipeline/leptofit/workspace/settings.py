"""The keys of `params.yaml`."""

import re
from datetime import date
from pathlib import Path
from typing import Annotated, Any, Literal

from pydantic import AfterValidator, BeforeValidator, Field, PlainValidator

from leptofit.document import Schema, read_document
from leptofit.inference.settings import SamplerSettings

FORMAT = 1
RESERVED = ("audit", "comparison", "metrics")
"""Names that `results/` has other uses for."""
_DEVICES = re.compile(r"con|prn|aux|nul|(com|lpt)\d", re.IGNORECASE)
_USUAL = SamplerSettings()


def check_dataset_name(name: str) -> str:
    """A dataset's name is also that of a folder and of a DVC stage, on every system."""
    if not re.fullmatch(r"[A-Za-z0-9][A-Za-z0-9_-]{0,59}", name):
        raise ValueError("Name a dataset with up to 60 letters, digits, - and _, as in kota-bogor")
    if name.casefold() in RESERVED or _DEVICES.fullmatch(name):
        raise ValueError("That name is reserved; choose another")
    return name


def _cutoff(value: Any) -> date | float:
    if type(value) in (int, float):
        return float(value)
    try:
        return date.fromisoformat(str(value))
    except ValueError:
        raise ValueError('Write a date in quotes, such as "2023-12-31"') from None


def _distinct(names: list[str]) -> list[str]:
    if len(set(names)) < len(names):
        raise ValueError("List each model once")
    return names


DatasetName = Annotated[str, AfterValidator(check_dataset_name)]
ModelNames = Annotated[
    list[str],
    BeforeValidator(lambda v: re.split(r"\s*,\s*", v) if isinstance(v, str) else v),
    AfterValidator(_distinct),
]


class DatasetEntry(Schema):
    models: ModelNames = Field(min_length=1)
    fit_until: Annotated[date | float, PlainValidator(_cutoff)] | None = None


class NaiveSettings(Schema):
    life_expectancy: float = Field(default=76.39, ge=1, le=150)


class LsqSettings(Schema):
    starts: int = Field(default=16, ge=1, le=10_000)


class McmcSettings(Schema):
    ensembles: int = Field(default=_USUAL.ensembles, ge=4, le=64)
    walkers: int = Field(default=_USUAL.walkers, ge=8, le=10_000)
    min_ess: int = Field(default=_USUAL.min_ess, ge=100)
    max_rhat: float = Field(default=_USUAL.max_rhat, gt=1, le=1.1)
    max_steps: int = Field(default=_USUAL.max_steps, ge=10)


class ForecastSettings(Schema):
    years: float = Field(default=2, gt=0, le=50)


class ReportSettings(Schema):
    language: Literal["en", "id"] = "en"
    formats: list[Literal["pdf", "svg"]] = Field(default_factory=list)
    dpi: int = Field(default=130, ge=50, le=600)
    detailed_regions: int = Field(default=12, ge=0)


class Settings(Schema):
    format: Literal[1] = 1
    datasets: Annotated[dict[DatasetName, DatasetEntry], BeforeValidator(lambda v: v or {})]
    seed: int = Field(default=1, ge=0)
    workers: int = Field(default=0, ge=0, le=1024)
    scheduler: str | None = None
    ladder: dict[str, str] = Field(default_factory=dict)
    naive: NaiveSettings = NaiveSettings()
    lsq: LsqSettings = LsqSettings()
    mcmc: McmcSettings = McmcSettings()
    forecast: ForecastSettings = ForecastSettings()
    report: ReportSettings = ReportSettings()


def read_settings(path: Path) -> Settings:
    return read_document(path).check(Settings, FORMAT)
