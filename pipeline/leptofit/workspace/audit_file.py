"""The keys of an audit file, which holds the figures that one paper prints."""

import math
from decimal import Decimal
from typing import Annotated, Any, Literal

from pydantic import Field, PositiveFloat, model_validator

from leptofit.document import Schema

FORMAT = 1


class PrintedFigure(Schema):
    printed: Annotated[str, Field(pattern=r"^([<>] )?-?[0-9]{1,30}(\.[0-9]{1,30})?$")]
    """In quotes, to keep its digits. `< 0` and the like record a claim."""
    value: str | None = None
    """An expression of the run's results and the parameters; by default the figure's name."""
    cause: str = ""

    @model_validator(mode="before")
    @classmethod
    def _bare_text(cls, entry: Any) -> Any:
        return entry if isinstance(entry, dict) else {"printed": entry}

    def compare(self, value: float) -> Literal["agrees", "cut", "differs"]:
        """Whether `value` gives the printed digits when rounded, or when cut short."""
        *relation, digits = self.printed.split()
        if not math.isfinite(value):
            return "differs"
        # Twelve digits are all that was computed: 0.4999999999999999 is a half.
        printed, exact = Decimal(digits), Decimal(f"{value:.12g}")
        if relation:
            holds = exact < printed if relation == ["<"] else exact > printed
            return "agrees" if holds else "differs"
        unit = Decimal(10) ** -len(digits.partition(".")[2])
        if abs(exact - printed) <= unit / 2:
            return "agrees"
        excess = printed - exact if digits.startswith("-") else exact - printed
        return "cut" if 0 < excess < unit else "differs"


class AuditCheck(Schema):
    where: str
    run: Literal["arithmetic", "naive", "analyse", "simulate", "control"]
    scenario: str | None = None
    values: dict[str, float] = Field(default_factory=dict, alias="set")
    at: Literal["disease-free", "endemic"] | None = None
    until: PositiveFloat | None = None
    use: list[str] | None = None
    cause: str = ""
    """Why figures differ, for those that give no cause of their own."""
    figures: dict[str, PrintedFigure] = Field(min_length=1)

    @model_validator(mode="after")
    def _has_an_end(self) -> "AuditCheck":
        if self.run == "simulate" and self.until is None:
            raise ValueError("A simulation needs 'until'")
        return self


class Paper(Schema):
    format: Literal[1]
    paper: str
    model: str
    checks: list[AuditCheck] = Field(min_length=1)
