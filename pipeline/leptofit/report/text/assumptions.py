"""What an R0 rests on, in words."""

from collections.abc import Iterator

from leptofit.report.text.language import Language
from leptofit.report.text.phrases import has_few_infected, whose
from leptofit.results.records import AlteredR0, R0Estimate
from leptofit.results.region import RegionResults
from leptofit.results.statuses import Alteration, Role, Side, Status

_SAME = 0.01
"""Of an interval's width, by which a median may move and be called the same."""


def rests_on(region: RegionResults, r0: R0Estimate, language: Language) -> Iterator[str]:
    if r0.survey_only:
        yield _survey(region, r0, language)
    if has_few_infected(r0):
        yield language("rests.few", n=language.number(r0.most_infected or 0, 2))
    rows = region.rows(AlteredR0, r0.model)
    ends = [row for row in rows if row.kind == Alteration.RANGE and row.changed == r0.rests_on]
    if len(ends) == 2 and None not in (ends[0].r0, ends[1].r0):
        at_low, at_high = language.apart(ends[0].r0, ends[1].r0)
        values = {"low": ends[0].value, "high": ends[1].value, "at_low": at_low, "at_high": at_high}
        yield language("rests.range", name=r0.rests_on, **values)
    yield from doubted(region, r0, language)
    if r0.side == Side.DEPENDS and (rivals := _rivals(region, r0)):
        yield language("rests.rivals", models=language.listed(rivals), r0=whose(r0, language))
    elif r0.side == Side.DEPENDS and Side.of(r0.r0_least, r0.r0_most) == Side.ACROSS:
        low, high = language.apart(r0.r0_least, r0.r0_most)
        yield language("rests.reach", low=low, high=high)


def doubted(region: RegionResults, r0: R0Estimate, language: Language) -> Iterator[str]:
    """The last such row is that without them all. Nothing is said where it changes nothing."""
    rows = [row for row in region.rows(AlteredR0, r0.model) if row.kind == Alteration.DOUBTED]
    for row in rows[-1:]:
        if row.r0 is None:
            yield language("rests.doubted_none")
        elif abs(row.r0 - (r0.r0 or 0)) > _SAME * ((r0.high or 0) - (r0.low or 0)):
            yield language("rests.doubted", value=language.interval(row.r0, row.low, row.high))


def change_of(row: AlteredR0, language: Language) -> str:
    if row.kind == Alteration.RANGE:
        return f"{row.changed} = {language.plain(row.value)}"
    if row.kind == Alteration.DOUBTED:
        files = language.listed(f"{table}.csv" for table in row.changed.split(", "))
        return language("rests.without", files=files)
    return language("rests.and_without", values=row.changed) if row.note else row.changed


def _survey(region: RegionResults, r0: R0Estimate, language: Language) -> str:
    rows = [
        row
        for row in region.predictions(r0.model, role=Role.FITTED)
        if row.trials is not None and region.observation(r0.model, row.measure)["of"] is None
    ]
    sources = [row.source for row in region.citations if row.file == "surveys.csv"]
    return language(
        "rests.survey" if len(rows) == 1 else "rests.surveys",
        n=len(rows),
        measure=language.gloss(rows[0].measure),
        positive=sum(row.observed or 0 for row in rows),
        tested=sum(row.trials or 0 for row in rows),
        place=region.name,
        date=language.period(min(row.start for row in rows), max(row.end for row in rows)),
    ) + (f" {language('rests.source', source=sources[0].rstrip('.'))}" if len(sources) == 1 else "")


def _rivals(region: RegionResults, r0: R0Estimate) -> list[str]:
    """The sound models of the same host whose interval lies on the other side of 1."""
    sides = {Side.ABOVE, Side.BELOW} - {Side.of(r0.low, r0.high)}
    return [
        row.model
        for row in region.r0s
        if row.side and row.r0_of == r0.r0_of and row.status == Status.OK and not row.misfit
        if Side.of(row.low, row.high) in sides
    ]
