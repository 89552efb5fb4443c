"""What the results say of R0, for a modeller. The first sentence rests on no unsound fit."""

import math
from collections.abc import Callable, Iterator
from datetime import datetime
from functools import partial

from leptofit.report.soundness import flaw, lack_of_spread, ladder_steps, sound_models
from leptofit.report.standing import Standing
from leptofit.report.text.assumptions import doubted, rests_on
from leptofit.report.text.counts import alarms
from leptofit.report.text.language import Language
from leptofit.report.text.phrases import is_unsteady, r0_text, step_name, whose
from leptofit.report.trend import FASTEST_GROWTH, LEVEL
from leptofit.results.names import NAIVE, R0
from leptofit.results.records import (
    Combination,
    Indicator,
    LadderStep,
    ModelLoo,
    Prediction,
    R0Estimate,
    RtPoint,
    Score,
)
from leptofit.results.region import RegionResults
from leptofit.results.statuses import Choice, Limit, Role, Side, Summary, Verdict

MOST_TOLD = 3
"""More held-out figures than this are counted, and not told one by one."""
NEXT_TO_NONE = 0.01
"""Of expected cases."""


def answer(region: RegionResults, language: Language) -> list[str]:
    """The headline, and then a paragraph for each matter on which there is something to say."""
    sound = sound_models(region)

    def of_lead(tell: Callable[[RegionResults, str, Language], Iterator[str]]) -> list[str]:
        return list(tell(region, sound[0], language)) if sound else []

    paragraphs = [
        [_headline(region, sound[0], language) if sound else language("answer.untrusted")],
        of_lead(_lead),
        [*of_lead(_trend), *_naive(region, language)],
        [*of_lead(_held_out), *alarms(Standing.of(region), language)],
        *_other_hosts(region, sound, language),
        [*_others(region, sound, language), *_unsound(region, language)],
    ]
    return [text for sentences in paragraphs if (text := " ".join(sentences))]


def judgement(region: RegionResults, model: str, language: Language) -> str:
    """One model's posterior in a paragraph."""
    if fault := flaw(region.fit(model)):
        return language(f"unsound.{fault}", n=1, models=model)
    r0 = region.r0(model)
    if r0.r0 is None:
        no_r0 = language("answer.no_r0", model=model)
        return " ".join(
            [no_r0, *_latest_rt(region, model, language), *_cautions(region, model, language)]
        )
    return " ".join([_statement(r0, language), *_grounds(region, model, language)])


def _headline(region: RegionResults, model: str, language: Language) -> str:
    r0 = region.r0(model)
    if r0.r0 is None:
        return language("answer.no_r0", model=model)
    if lack := lack_of_spread(region, model):
        return language(f"answer.{lack}")
    if r0.survey_only:
        value = r0_text(r0, language)
        return language("answer.survey", r0=whose(r0, language), model=model, value=value)
    if r0.verdict == Verdict.PRIOR and r0.low != r0.high:
        return language("answer.undetermined", r0=whose(r0, language), model=model)
    return _statement(r0, language)


def _lead(region: RegionResults, model: str, language: Language) -> Iterator[str]:
    r0 = region.r0(model)
    if r0.r0 is None:
        yield _determined(region, model, language)
        yield from _latest_rt(region, model, language)
        yield from _cautions(region, model, language)
        return
    if lack_of_spread(region, model) or (r0.verdict == Verdict.PRIOR and r0.low != r0.high):
        yield _statement(r0, language)
    yield from _grounds(region, model, language)


def _statement(r0: R0Estimate, language: Language) -> str:
    value, low, high = language.apart(r0.r0, r0.low, r0.high)
    form = "fixed" if r0.low == r0.high else "forced" if _is_forced(r0) else r0.side
    name = whose(r0, language)
    return language(f"statement.{form}", model=r0.model, r0=name, value=value, low=low, high=high)


def _grounds(region: RegionResults, model: str, language: Language) -> Iterator[str]:
    """How far a sound posterior's R0 can be believed."""
    r0, fit = region.r0(model), region.fit(model)
    if r0.low != r0.high:
        if not r0.survey_only:
            yield language(f"grounds.{r0.verdict}")
        yield from _chance(region, r0, language)
    yield from rests_on(region, r0, language)
    yield from _note(region, model, language)
    if r0.side == Side.BELOW and (fit.r_start or 0) > 1:
        yield language("grounds.growing", value=language.apart(fit.r_start)[0])
    yield from _latest_rt(region, model, language)
    (estimate,) = (row for row in region.estimates(model) if row.quantity == R0)
    if measure := estimate.would_help:
        kind = "sample" if region.observation(model, measure)["kind"] == "share" else "series"
        gain = language.percent(estimate.would_gain)
        yield language(f"grounds.{kind}", measure=language.gloss(measure), gain=gain)
    yield from _cautions(region, model, language)


def _is_forced(r0: R0Estimate) -> bool:
    return bool(r0.forced) and r0.side != Side.DEPENDS


def _chance(region: RegionResults, r0: R0Estimate, language: Language) -> Iterator[str]:
    """That R0 exceeds 1, unless other assumptions would overturn it."""
    if r0.side == Side.DEPENDS or is_unsteady(r0):
        return
    chance, before = map(language.chance, (r0.p_above_1, region.fit(r0.model).prior_p_above_1))
    if r0.forced:
        yield language("grounds.forced", chance=chance)
    elif r0.verdict == Verdict.PRIOR and before:
        yield language("grounds.chance_from", chance=chance, before=before)
    else:
        yield language("grounds.chance", chance=chance)


def _latest_rt(region: RegionResults, model: str, language: Language) -> Iterator[str]:
    """Where it has moved since the start."""
    rows = [row for row in region.rows(RtPoint, model) if row.role == Role.CURVE and row.estimate]
    if rows and not math.isclose(rows[0].estimate or 0, rows[-1].estimate or 0, rel_tol=LEVEL):
        last = rows[-1]
        yield language("grounds.rt", value=language.interval(last.estimate, last.low, last.high))


def _cautions(region: RegionResults, model: str, language: Language) -> Iterator[str]:
    estimates = region.estimates(model)
    if peaked := [row for row in estimates if row.second_peak is not None]:
        others = (f"{row.quantity} = {language.plain(row.second_peak)}" for row in peaked)
        yield language("grounds.second_peak", values=language.listed(others))
    limits = {each["name"]: each for each in region.models[model]["parameters"]}
    for row in estimates:
        own = limits.get(row.quantity)
        # A limit of 0 is in the nature of the quantity, and not an assumption.
        if row.at_limit and own and (limit := own["min" if row.at_limit == Limit.LOWER else "max"]):
            yield language("grounds.at_limit", name=row.quantity, limit=language.plain(limit))
    for group in region.rows(Combination, model):
        names = language.listed(group.parameters.split(", "))
        form = "only_formula" if group.determined else "confounded"
        yield language(f"grounds.{form}", names=names, formula=group.determined)
    if unlike := [row.quantity for row in estimates if row.differs]:
        yield language("grounds.unlike", names=language.listed(unlike))
    if uneven := region.fit(model).uneven_shares:
        measures = language.listed(map(language.gloss, uneven.split(", ")))
        yield language("grounds.uneven", measure=measures)


def _determined(region: RegionResults, model: str, language: Language) -> str:
    """For a model without an R0: what the data do determine."""
    told = [
        f"{row.quantity} = {language.interval(row.estimate, row.low, row.high)}"
        for row in region.estimates(model)
        if row.verdict == Verdict.DATA and not flaw(row)
    ]
    if not told:
        return language("answer.none")
    return language("answer.determined", values=language.listed(told))


def _trend(region: RegionResults, model: str, language: Language) -> Iterator[str]:
    """What dated counts do fix, whatever is assumed: how fast they change."""
    fit, fitted = region.fit(model), region.predictions(model, role=Role.FITTED)
    rows = [row for row in fitted if row.trials is None and isinstance(row.start, datetime)]
    if fit.growth is None or fit.growth_low is None or fit.growth_high is None:
        return
    if not rows or abs(fit.growth) >= FASTEST_GROWTH or lack_of_spread(region, model):
        return
    rates = fit.growth, fit.growth_low, fit.growth_high
    change, low, high = (math.expm1(min(rate, FASTEST_GROWTH)) for rate in rates)
    if region.rows(Indicator, model):  # the results of an earlier release have only the growth
        if not (trend := Standing.of(region, model).indicator(Summary.TREND)):
            return
        change, low, high = trend.estimate or 0, trend.low or 0, trend.high or 0
    if low < 0 < high and max(-low, high) > LEVEL:
        form = "unclear"
    else:
        form = "level" if abs(change) < LEVEL else "rising" if change > 0 else "falling"
    yield language(
        f"trend.{form}",
        measure=language.gloss(rows[0].measure),
        period=language.period(min(row.start for row in rows), max(row.end for row in rows)),
        change=language.percent(max(abs(change), LEVEL)),
        fall=language.percent(abs(low)),
        rise=language.percent(abs(high)),
    )


def _naive(region: RegionResults, language: Language) -> Iterator[str]:
    r0, fit = region.r0(NAIVE, NAIVE), region.fit(NAIVE, NAIVE)
    if r0.r0 is None:
        yield language("answer.no_naive")
        return
    yield language("answer.naive", r0=language.apart(r0.r0)[0])
    yield language("answer.naive_means")
    if fit.series_observed and fit.series_expected is not None:
        expected = _count(fit.series_expected, language)
        yield language("answer.naive_run", expected=expected, n=fit.series_observed)
    yield from doubted(region, r0, language)


def _other_hosts(
    region: RegionResults, sound: list[str], language: Language
) -> Iterator[list[str]]:
    """A paragraph for each host but the lead's. A model whose side of 1 holds speaks first."""
    r0s = [r0 for r0 in map(region.r0, sound) if r0.r0 is not None]
    for host in [*dict.fromkeys(r0.r0_of for r0 in r0s)][1:]:
        own = [r0 for r0 in r0s if r0.r0_of == host]
        sentences: list[str] = []
        for r0 in sorted(own, key=lambda r0: r0.side not in (Side.ABOVE, Side.BELOW)):
            is_first = not sentences
            sentences.append(_statement(r0, language))
            if is_first and r0.side in (Side.ABOVE, Side.BELOW):
                sentences += [language(f"grounds.{r0.verdict}"), *_chance(region, r0, language)]
                sentences += _note(region, r0.model, language)
            sentences += rests_on(region, r0, language)
        yield sentences


def _note(region: RegionResults, model: str, language: Language) -> Iterator[str]:
    if note := region.models[model]["r0"]["note"]:
        yield language("grounds.note", note=language.gloss(note))


def _others(region: RegionResults, sound: list[str], language: Language) -> Iterator[str]:
    """Of the lead's host; and then all models side by side."""
    alike: dict[tuple[str, str], list[str]] = {}
    for r0 in map(region.r0, sound[1:]):
        if r0.r0 is not None and r0.r0_of == region.r0(sound[0]).r0_of:
            told = language("answer.by", value=r0_text(r0, language), model=r0.model)
            grounds = "survey" if r0.survey_only else str(r0.verdict)
            alike.setdefault((whose(r0, language), grounds), []).append(told)
    for (name, grounds), values in alike.items():
        yield language(f"others.{grounds}", r0=name, values=language.listed(values))
    tied = [x for x in region.rows(ModelLoo) if x.choice == Choice.TIED and x.model in sound]
    rivals = [row.model for row in tied if row.group == tied[0].group]
    if len(rivals) > 1:
        form = "all_tied" if len(rivals) == len(sound) else "tied"
        yield language(f"answer.{form}", models=language.listed(rivals))
    steps = [step for step in ladder_steps(region) if step.r0 is not None and not flaw(step)]
    if len(steps) > 1:
        values = [f"{_step_value(step, language)} ({step_name(step, language)})" for step in steps]
        yield language("answer.ladder", steps=language.listed(values))


def _step_value(step: LadderStep, language: Language) -> str:
    """Where the data bound it on one side only, the best value means little."""
    r0, low, high = language.apart(step.r0, step.low, step.high)
    if bool(low) == bool(high):
        return r0
    return language("join.at_least", low=low) if low else language("join.at_most", high=high)


def _unsound(region: RegionResults, language: Language) -> Iterator[str]:
    faults = {model: flaw(region.fit(model)) for model in region.models}
    for fault in filter(None, dict.fromkeys(faults.values())):
        models = [model for model in faults if faults[model] == fault]
        yield language(f"unsound.{fault}", n=len(models), models=language.listed(models))


def _held_out(region: RegionResults, model: str, language: Language) -> Iterator[str]:
    """How the first measure that has held-out figures was forecast."""
    held = region.predictions(model, role=Role.HELD_OUT)
    held = [row for row in held if row.measure == held[0].measure and _place(row)]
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
    for score in (row for row in region.rows(Score) if row.measure == held[0].measure):
        if score.model == NAIVE and score.expected is not None:
            yield say("held.naive", expected=_count(score.expected, language), n=score.observed)
        elif score.model == model and score.skill is not None:
            yield say("held.score", ratio=language.apart(score.skill)[0])


def _place(row: Prediction) -> str:
    """Of a figure against its 90% interval, if it has one."""
    if row.observed is None or row.q05 is None or row.q95 is None:
        return ""
    return "above" if row.observed > row.q95 else "below" if row.observed < row.q05 else "in"


def _count(expected: float, language: Language) -> str:
    if expected < NEXT_TO_NONE:
        return language("answer.next_to_none", limit=language.tick(NEXT_TO_NONE))
    return language.plain(expected)
