"""The settings that bear on a report, with their defaults. They are keys of `params.yaml`."""

from typing import Annotated, Literal

from pydantic import Field

from leptofit.document import Schema, one_of
from leptofit.report.text import LANGUAGES


class ReportSettings(Schema):
    language: Annotated[str, one_of(LANGUAGES)] = "en"
    formats: list[Literal["pdf", "svg"]] = Field(default_factory=list)
    dpi: int = Field(default=130, ge=50, le=600)
    detailed_regions: int = Field(default=12, ge=0)
