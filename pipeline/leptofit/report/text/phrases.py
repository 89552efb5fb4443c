"""The short labels that sentences, tables and figures share."""

from leptofit.report.region import NAIVE, RegionResults, Row, flaw
from leptofit.report.text.language import Language


def estimate_text(value: float | None, row: Row, language: Language) -> str:
    """An estimate with its interval, or why there is none."""
    if value is not None:
        return language.interval(value, row.low, row.high)
    return language(f"flaw.{row.status if row.status in ('failed', 'not-applicable') else 'open'}")


def r0_text(row: Row, language: Language) -> str:
    if row.status == "not-applicable":
        return language("flaw.no-r0")
    return estimate_text(row.r0, row, language)


def whose(r0: Row, language: Language) -> str:
    return language("answer.whose", of=language.gloss(r0.r0_of)) if r0.r0_of else "R0"


def mark(row: Row, language: Language) -> str:
    """The warning that goes wherever a number of this fit or estimate goes."""
    fault = flaw(row)
    return language(f"flaw.{fault}") if fault in ("not-converged", "misfit") else ""


def step_name(step: Row, language: Language) -> str:
    if step.model == NAIVE:
        return language("method.naive")
    return language.gloss(step.assumption) or step.model


def title(kind: str, language: Language, *names: str) -> str:
    return f"{language(f'title.{kind}')}: {', '.join(names)}"


def fit_warning(region: RegionResults, model: str, language: Language, method: str = "mcmc") -> str:
    fault = mark(region.fit(model, method), language)
    return language("figure.warning", flaw=fault) if fault else ""
