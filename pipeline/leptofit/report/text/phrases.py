"""The short labels that sentences, tables and figures share."""

from collections.abc import Sequence

from leptofit.report.soundness import Judged, R0Row, flaw
from leptofit.report.text.language import Language
from leptofit.results.description import Description, ParameterDescription
from leptofit.results.names import MCMC, NAIVE, R0
from leptofit.results.records import FEW_INFECTED, Estimate, LadderStep, R0Estimate
from leptofit.results.region import RegionResults
from leptofit.results.statuses import Side, Status


def estimate_text(value: float | None, row: Estimate | R0Row, language: Language) -> str:
    """An estimate with its interval, or why there is none."""
    if value is not None:
        return language.interval(value, row.low, row.high)
    has_no_numbers = row.status in (Status.FAILED, Status.NOT_APPLICABLE)
    return language(f"flaw.{row.status if has_no_numbers else 'open'}")


def r0_text(row: R0Row, language: Language) -> str:
    if row.status == Status.NOT_APPLICABLE:
        return language("flaw.no-r0")
    return estimate_text(row.r0, row, language)


def whose(r0: R0Estimate, language: Language) -> str:
    return language("answer.whose", of=language.gloss(r0.r0_of)) if r0.r0_of else "R0"


def has_few_infected(row: R0Row) -> bool:
    return row.most_infected is not None and row.most_infected < FEW_INFECTED


def chance_above_1(r0: R0Estimate, language: Language) -> str:
    """It is not given where another assumption would overturn it."""
    is_open = r0.side == Side.DEPENDS or (r0.p_above_1 is not None and is_unsteady(r0))
    return language("cell.depends") if is_open else language.chance(r0.p_above_1)


def is_unsteady(r0: R0Estimate) -> bool:
    """Whether an interval includes 1, and some assumption carries it off by more than its width."""
    if r0.low is None or r0.high is None or r0.r0_least is None or r0.r0_most is None:
        return False
    beyond = max(r0.low - r0.r0_least, r0.r0_most - r0.high)
    return r0.side == Side.ACROSS and beyond > r0.high - r0.low


def mark(row: Judged, language: Language) -> str:
    """The warning that goes wherever a number of this fit or estimate goes."""
    fault = flaw(row)
    return "" if fault in ("", Status.FAILED, Status.NOT_APPLICABLE) else language(f"flaw.{fault}")


def step_name(step: LadderStep, language: Language) -> str:
    if step.model == NAIVE:
        return language("method.naive")
    return language.gloss(step.assumption) or step.model


def title(kind: str, language: Language, *names: str) -> str:
    return f"{language(f'title.{kind}')}: {', '.join(names)}"


def fit_warning(region: RegionResults, model: str, language: Language, method: str = MCMC) -> str:
    fault = mark(region.fit(model, method), language)
    return language("figure.warning", flaw=fault) if fault else ""


def meanings(model: Description, language: Language) -> dict[str, str]:
    """Each quantity in words, with its unit, as far as the model's file has them."""
    host = language.gloss(model["r0"]["of"])
    about = {R0: language("axis.r0_of", of=host) if host else language("axis.r0_about")}
    about |= {x["name"]: x["text"].partition(" = ")[2] for x in model.get("derived", ())}
    return about | {
        x["name"]: language.gloss(x["about"]) for x in model["parameters"] if x["about"]
    }


def prior_with_limits(parameter: ParameterDescription) -> str:
    signs = {"≥": parameter["min"], "≤": parameter["max"]}
    limits = [f"{sign} {end:g}" for sign, end in signs.items() if end is not None]
    return ", ".join([parameter["prior"] or "", *limits])


def some_of(names: Sequence[str], language: Language, most: int) -> str:
    rest = len(names) - most
    return language.listed([*names[:most], language("counts.more", n=rest)] if rest > 0 else names)
