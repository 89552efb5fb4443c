"""What the results say, in sentences. The first is the headline, and rests on no unsound fit."""

import math
from collections.abc import Callable, Iterator
from datetime import datetime
from functools import partial

from leptofit.report.region import NAIVE, RegionResults, Row, flaw, side
from leptofit.report.text.language import Language
from leptofit.report.text.phrases import r0_text, step_name, whose

MOST_TOLD = 3
"""More held-out figures than this are counted, and not told one by one."""
LEVEL = 0.05
"""A smaller yearly change is not called a rise or a fall."""


def answer(region: RegionResults, language: Language) -> list[str]:
    """The headline, and then a paragraph for each matter on which there is something to say."""

    def of_lead(tell: Callable[[RegionResults, str, Language], Iterator[str]]) -> list[str]:
        return list(tell(region, region.sound[0], language)) if region.sound else []

    paragraphs = [
        [_headline(region, language)],
        of_lead(_lead),
        [*of_lead(_trend), *_naive(region, language)],
        of_lead(_held_out),
        [*_others(region, language), *_unsound(region, language)],
    ]
    return [text for sentences in paragraphs if (text := " ".join(sentences))]


def judgement(region: RegionResults, model: str, language: Language) -> str:
    """One model's posterior in a paragraph."""
    fit = region.fit(model)
    if fault := flaw(fit):
        return language(f"unsound.{fault}", n=1, models=model)
    r0 = region.r0(model)
    if r0.r0 is None:
        return " ".join(
            [language("answer.no_r0", model=model), *_cautions(region, model, language)]
        )
    return " ".join([_statement(r0, language), *_grounds(region, model, language)])


def _headline(region: RegionResults, language: Language) -> str:
    if not region.sound:
        return language("answer.untrusted")
    r0 = region.r0(region.sound[0])
    if r0.r0 is None:
        return language("answer.no_r0", model=r0.model)
    if lack := _lack(region, r0.model):
        return language(f"answer.{lack}")
    if r0.verdict == "prior" and r0.low != r0.high:
        return language("answer.undetermined", r0=whose(r0, language), model=r0.model)
    return _statement(r0, language)


def _lack(region: RegionResults, model: str) -> str:
    """`no_cases` or `one_row` where the fitted figures can show no spread, or else nothing."""
    fitted = region.rows("predictions", model=model, method="mcmc", role="fitted")
    series = [row for row in fitted if row.trials is None]
    if series and not any(row.observed for row in fitted):
        return "no_cases"
    if len({(row.start, row.end) for row in fitted}) == 1 and series:
        return "one_row"
    return ""


def _lead(region: RegionResults, model: str, language: Language) -> Iterator[str]:
    r0 = region.r0(model)
    if r0.r0 is None:
        yield from _parameters(region, model, language)
        yield from _cautions(region, model, language)
        return
    if (statement := _statement(r0, language)) != _headline(region, language):
        yield statement
    yield from _grounds(region, model, language)


def _statement(r0: Row, language: Language) -> str:
    value, low, high = language.apart(r0.r0, r0.low, r0.high)
    form = "fixed" if r0.low == r0.high else "forced" if r0.forced else side(r0)
    name = whose(r0, language)
    return language(f"statement.{form}", model=r0.model, r0=name, value=value, low=low, high=high)


def _grounds(region: RegionResults, model: str, language: Language) -> Iterator[str]:
    """How far a sound posterior's R0 can be believed."""
    r0, fit = region.r0(model), region.fit(model)
    if r0.low != r0.high:
        yield language(f"grounds.{r0.verdict}")
        chance = language.chance(r0.p_above_1)
        yield language("grounds.forced" if r0.forced else "grounds.chance", chance=chance)
    if note := region.models[model]["r0"]["note"]:
        yield language("grounds.note", note=language.gloss(note))
    if side(r0) == "below" and (fit.r_start or 0) > 1:
        yield language("grounds.growing", value=language.apart(fit.r_start)[0])
    (estimate,) = region.rows("estimates", model=model, method="mcmc", quantity="R0")
    if measure := estimate.would_help:
        kind = "sample" if region.observation(model, measure)["kind"] == "share" else "series"
        gain = language.percent(estimate.would_gain)
        yield language(f"grounds.{kind}", measure=language.gloss(measure), gain=gain)
    yield from _cautions(region, model, language)


def _cautions(region: RegionResults, model: str, language: Language) -> Iterator[str]:
    for group in region.rows("combinations", model=model):
        names = language.listed(group.parameters.split(", "))
        form = "only_formula" if group.determined else "confounded"
        yield language(f"grounds.{form}", names=names, formula=group.determined)
    if uneven := region.fit(model).uneven_shares:
        yield language(
            "grounds.uneven", measure=language.listed(map(language.gloss, uneven.split(", ")))
        )


def _parameters(region: RegionResults, model: str, language: Language) -> Iterator[str]:
    """For a model without an R0: what the data do determine."""
    rows = region.rows("estimates", model=model, method="mcmc", verdict="data")
    told = [
        f"{x.quantity} = {language.interval(x.estimate, x.low, x.high)}"
        for x in rows
        if not flaw(x)
    ]
    yield (
        language("answer.determined", values=language.listed(told))
        if told
        else language("answer.none")
    )


def _trend(region: RegionResults, model: str, language: Language) -> Iterator[str]:
    """What dated counts do fix, whatever is assumed: how fast they change."""
    fit = region.fit(model)
    rows = region.rows("predictions", model=model, method="mcmc", role="fitted")
    rows = [row for row in rows if row.trials is None and isinstance(row.start, datetime)]
    if rows and fit.growth is not None and abs(fit.growth) < 5 and not _lack(region, model):
        period = language.period(min(row.start for row in rows), max(row.end for row in rows))
        change = math.expm1(fit.growth)
        form = "level" if abs(change) < LEVEL else "rising" if change > 0 else "falling"
        share = language.percent(max(abs(change), LEVEL))
        measure = language.gloss(rows[0].measure)
        low, high = (math.expm1(min(end, 5)) for end in (fit.growth_low, fit.growth_high))
        if low < 0 < high and max(-low, high) > LEVEL:
            form = "unclear"
        ends = {"fall": language.percent(abs(low)), "rise": language.percent(abs(high))}
        yield language(f"trend.{form}", measure=measure, period=period, change=share, **ends)


def _naive(region: RegionResults, language: Language) -> Iterator[str]:
    r0, fit = region.r0(NAIVE, NAIVE), region.fit(NAIVE, NAIVE)
    if r0.r0 is None:
        yield language("answer.no_naive")
        return
    yield language("answer.naive", r0=language.apart(r0.r0)[0])
    yield language("answer.naive_means")
    if fit.series_observed:
        yield language(
            "answer.naive_run",
            expected=_count(fit.series_expected, language),
            n=fit.series_observed,
        )


def _others(region: RegionResults, language: Language) -> Iterator[str]:
    alike: dict[tuple[str, str], list[str]] = {}
    for r0 in (region.r0(model) for model in region.sound[1:]):
        if r0.r0 is not None:
            told = language("answer.by", value=r0_text(r0, language), model=r0.model)
            alike.setdefault((whose(r0, language), r0.verdict), []).append(told)
    for (name, verdict), values in alike.items():
        yield language(f"others.{verdict}", r0=name, values=language.listed(values))
    tied = [row for row in region.rows("loo", choice="tied") if row.model in region.sound]
    if (rivals := [row.model for row in tied if row.group == tied[0].group])[1:]:
        form = "all_tied" if len(rivals) == len(region.sound) else "tied"
        yield language(f"answer.{form}", models=language.listed(rivals))
    steps = [x for x in region.rows("ladder") if x.assumption and x.r0 is not None and not flaw(x)]
    if steps[1:]:
        values = [f"{language.apart(step.r0)[0]} ({step_name(step, language)})" for step in steps]
        yield language("answer.ladder", steps=language.listed(values))


def _unsound(region: RegionResults, language: Language) -> Iterator[str]:
    faults = {model: flaw(region.fit(model)) for model in region.models}
    for fault in filter(None, dict.fromkeys(faults.values())):
        models = [model for model in faults if faults[model] == fault]
        yield language(f"unsound.{fault}", n=len(models), models=language.listed(models))


def _held_out(region: RegionResults, model: str, language: Language) -> Iterator[str]:
    """How the first measure that has held-out figures was forecast."""
    held = region.rows("predictions", model=model, method="mcmc", role="held-out")
    held = [row for row in held if row.measure == held[0].measure and row.q05 is not None]
    if not held:
        return
    say = partial(language, model=model, measure=language.gloss(held[0].measure))
    if len(held) > MOST_TOLD:
        yield say("held.many", n=sum(_place(row) == "in" for row in held), of=len(held))
    else:
        yield say("held.few", n=len(held))
        for row in held:
            figures = {"observed": row.observed, "low": row.q05, "high": row.q95}
            yield say(f"held.{_place(row)}", period=language.period(row.start, row.end), **figures)
    for score in region.rows("scores", measure=held[0].measure):
        if score.model == NAIVE:
            yield say("held.naive", expected=_count(score.expected, language), n=score.observed)
        elif score.model == model and score.relative_wis is not None:
            yield say("held.score", ratio=language.apart(score.relative_wis)[0])


def _place(row: Row) -> str:
    return "above" if row.observed > row.q95 else "below" if row.observed < row.q05 else "in"


def _count(expected: float, language: Language) -> str:
    return (
        language("answer.next_to_none", limit=language.tick(0.01))
        if expected < 0.01
        else language.plain(expected)
    )
