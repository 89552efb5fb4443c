"""What the R0s and the forecasts mean, for a reader who is no modeller."""

from collections.abc import Iterator, Mapping, Sequence

from leptofit.report.series import is_after, with_role
from leptofit.report.soundness import flaw, has_r0
from leptofit.report.standing import Standing
from leptofit.report.text.cells import Cell, PageTable
from leptofit.report.text.language import Language
from leptofit.results.description import Description
from leptofit.results.names import MCMC, NAIVE
from leptofit.results.records import BacktestScore, R0Estimate, Score
from leptofit.results.region import RegionResults
from leptofit.results.statuses import Role, Side, Verdict

MOST_PERIODS = 6
RESERVOIRS = {"rats", "rodents", "animals", "cattle", "pigs", "dogs", "cats", "bats"}
"""A model whose R0 is of one of these has people catch the disease from them."""

Models = Mapping[str, Description]


def will_it_vanish(r0s: Sequence[R0Estimate], models: Models, language: Language) -> str:
    """An R0 is quoted only if it stands alone, and its model's file has no warning about it."""
    if reservoir := _reservoir(models, language):
        return language("plain.reservoir", source=reservoir)
    if not has_r0(r0s):
        return language("plain.no_r0")
    match _calibrated(r0s):
        case [row] if row.verdict != Verdict.PRIOR and not models[row.model]["r0"]["note"]:
            value = language.interval(row.r0, row.low, row.high)
            side = "above" if row.side == Side.ABOVE else "other"
            return language(f"plain.r0_{side}", r0=value)
    return language("plain.outside")


def why_they_differ(r0s: Sequence[R0Estimate], models: Models, language: Language) -> str:
    calibrated = _calibrated(r0s)
    is_told = {
        "definition": True,
        "naive": any(row.method == NAIVE and row.r0 is not None for row in r0s),
        "fitted": bool(calibrated),
        "several": len({row.model for row in calibrated}) > 1,
    }
    sentences = [language(f"why.{key}") for key, holds in is_told.items() if holds]
    reservoir = _reservoir(models, language)
    return " ".join(
        [*sentences, language("why.reservoir" if reservoir else "why.outside", source=reservoir)]
    )


def coming(standing: Standing, language: Language) -> PageTable:
    """The first periods that have no figure yet."""
    main = standing.main
    if not (main and main.forecast):
        return []
    thresholds = {(x.measure, x.end): x.threshold for x in standing.alerts if x.observed is None}
    rows = [row for row in main.forecast if is_after(row.end, main.data[-1].end)]
    return [
        {
            "period": language.period(row.start, row.end),
            "to_expect": Cell(language.spread(row.q50, row.q025, row.q975)),
            "alert_above": language.plain(thresholds.get((row.measure, row.end))),
        }
        for row in rows[:MOST_PERIODS]
    ]


def skill(region: RegionResults, standing: Standing, language: Language) -> Iterator[str]:
    """How the forecasts did on figures that their fit had not seen."""
    if not (main := standing.main):
        return
    later = [x for x in with_role(main.data, Role.HELD_OUT) if x.q025 is not None]
    if later:
        inside = sum((x.q025 or 0) <= (x.observed or 0) <= (x.q975 or 0) for x in later)
        yield language("plain.tested", n=inside, of=len(later))
    scores = [*region.rows(BacktestScore, standing.model), *region.rows(Score, standing.model)]
    scores = [row for row in scores if row.measure == main.measure]
    if quoted := next((row for row in scores if row.skill is not None), None):
        yield language("plain.skill", ratio=language.short(quoted.skill or 0), n=quoted.points)
    elif not (later or scores):
        yield language("plain.untested")
    yield language("plain.limits")


def _calibrated(r0s: Sequence[R0Estimate]) -> list[R0Estimate]:
    return [row for row in r0s if row.method == MCMC and row.r0 is not None and not flaw(row)]


def _reservoir(models: Models, language: Language) -> str:
    hosts = (model["r0"]["of"] for model in models.values())
    return next((language.gloss(host) for host in hosts if host in RESERVOIRS), "")
