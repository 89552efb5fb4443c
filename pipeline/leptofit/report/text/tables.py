"""The pages' tables of fits."""

from collections.abc import Mapping, Sequence

from leptofit.report.soundness import R0Row, flaw, ladder_steps
from leptofit.report.text.assumptions import change_of
from leptofit.report.text.cells import Cell, PageTable
from leptofit.report.text.language import Language
from leptofit.report.text.phrases import (
    chance_above_1,
    estimate_text,
    has_few_infected,
    mark,
    meanings,
    r0_text,
    step_name,
)
from leptofit.results.names import BASELINE, COMPARED_METHODS, DETERMINISTIC_FORM, LSQ, MCMC, NAIVE
from leptofit.results.records import (
    AlteredR0,
    AuditedFigure,
    BacktestScore,
    DataWarning,
    Estimate,
    LadderStep,
    ModelLoo,
    ModelRecord,
    ParameterValue,
    R0Estimate,
    ScenarioEffect,
    Score,
)
from leptofit.results.region import RegionResults
from leptofit.results.statuses import Choice, Role, Side, Status, Verdict


def r0s(rows: Sequence[R0Estimate], language: Language) -> PageTable:
    return [
        {
            "model": _model(row, language),
            "method": _method(row, language),
            "r0": _r0(row, language),
            "r0_of": "" if row.r0 is None else language.gloss(row.r0_of),
            "p_above_1": Cell(chance_above_1(row, language), aside=_forced(row, language)),
            "verdict": _grounds(row, language),
            "note": language.gloss(row.note) if row.status == Status.NOT_APPLICABLE else "",
        }
        for row in rows
    ]


def regions(
    rows: Sequence[R0Estimate], links: Mapping[str, str], language: Language
) -> list[dict[str, Cell]]:
    """A row for each region in `links`, with its naive R0 and its posteriors. The keys are the
    headings."""
    table = {
        name: {language("column.region"): Cell(name, link=link)} for name, link in links.items()
    }
    for row in rows:
        if row.method != LSQ and row.region in table:
            whose = f" ({language.gloss(row.r0_of)})" if row.r0_of else ""
            grounds = "" if flaw(row) else _grounds(row, language).text
            aside = language("cell.set_by", verdict=grounds) if grounds else ""
            cell = _r0(row, language)._replace(aside=aside)
            table[row.region][_model(row, language) + whose] = cell
    return list(table.values())


def assumptions(region: RegionResults, language: Language) -> PageTable:
    return [
        {
            "model": _marked_model(region, row, language),
            "change": change_of(row, language),
            "r0": Cell(
                language.interval(row.r0, row.low, row.high),
                "" if row.status == Status.OK else language(f"flaw.{row.status}"),
            ),
            "note": language.gloss(row.note),
        }
        for row in region.rows(AlteredR0)
    ]


def ladder(region: RegionResults, language: Language) -> PageTable:
    if not ladder_steps(region):
        return []
    return [
        {
            "step": Cell(step_name(row, language), aside=row.model if row.assumption else ""),
            "method": language(f"method.{row.method}"),
            "r0": _r0(row, language)._replace(
                aside=", ".join(filter(None, [language.gloss(row.r0_of), _few(row, language)]))
            ),
            "r_start": language.apart(row.r_start)[0],
            "growth": language.plain(row.growth),
            "expected": language.plain(row.series_expected),
            "observed": language.plain(row.series_observed),
            "log_likelihood": language.plain(row.series_log_likelihood),
        }
        for row in region.rows(LadderStep)
    ]


def scores(region: RegionResults, language: Language) -> PageTable:
    return _scores(region, region.rows(Score), language)


def backtest(region: RegionResults, language: Language) -> PageTable:
    return _scores(region, region.rows(BacktestScore), language)


def _scores(region: RegionResults, rows: Sequence[Score], language: Language) -> PageTable:
    return [
        {
            "model": _marked_model(region, row, language),
            "measure": language.gloss(row.measure),
            "points": language.plain(row.points),
            "observed": language.plain(row.observed),
            "expected": language.plain(row.expected),
            "coverage": language.percent(row.coverage_90),
            "wis": language.plain(row.wis),
            "relative_wis": _skill(row, language),
        }
        for row in rows
    ]


def _skill(row: Score, language: Language) -> Cell:
    is_withheld = row.skill is None and row.relative_wis is not None
    return Cell(language.plain(row.skill), aside=language("cell.too_few") if is_withheld else "")


def has_forecasts(region: RegionResults) -> bool:
    return any(region.predictions(model, role=Role.FORECAST) for model in region.models)


def forecasts(region: RegionResults, model: str, language: Language) -> PageTable:
    warning = mark(region.fit(model), language)
    return [
        {
            "period": language.period(row.start, row.end),
            "measure": language.gloss(row.measure),
            "forecast": Cell(language.spread(row.q50, row.q05, row.q95), warning),
        }
        for row in region.predictions(model, role=Role.FORECAST)
    ]


def scenarios(region: RegionResults, language: Language) -> PageTable:
    return [
        {
            "scenario": Cell(language.gloss(row.scenario), aside=_about(region, row, language)),
            "model": _marked_model(region, row, language),
            "measure": Cell(language.gloss(row.measure), aside=language.period(row.start, row.end)),
            "without": language.spread(row.expected, row.expected_low, row.expected_high),
            "averted": Cell(
                language.spread(row.averted, row.averted_low, row.averted_high),
                language("cell.repeats_input") if row.repeats_input else "",
            ),
            "size": _sizes(region, row, language),
            "r0_with": language.interval(row.r0, row.r0_low, row.r0_high),
            "note": language.gloss(row.note),
        }
        for row in region.rows(ScenarioEffect)
    ]


def estimates(region: RegionResults, model: str, language: Language) -> PageTable:
    """Least squares beside the posterior; or the naive rates."""
    table: dict[str, dict[str, Cell | str]] = {}
    about = meanings(region.models[model], language) if model != NAIVE else {}
    for row in (row for method in COMPARED_METHODS for row in region.estimates(model, method)):
        blank = {"quantity": Cell(row.quantity, aside=about.get(row.quantity, ""))}
        line = table.setdefault(row.quantity, {**blank, NAIVE: "", LSQ: "", MCMC: ""})
        text = estimate_text(row.estimate, row, language)
        line[row.method] = Cell(text, mark(row, language), _remark(row, language))
        line["verdict"], line["would_help"] = (
            _verdict(row, language),
            language.gloss(row.would_help),
        )
        is_noted = model == NAIVE or row.status == Status.NOT_APPLICABLE
        line["note"] = language.gloss(row.note) if is_noted else ""
    return list(table.values())


def fixed(region: RegionResults, model: str, language: Language) -> list[str]:
    """The values that this region's fit took as given."""
    apart = {row.quantity for row in region.rows(Estimate, model)}
    apart |= {each["name"] for each in region.models[model]["parameters"] if each["curve"]}
    rows = [row for row in region.rows(ParameterValue, model) if row.parameter not in apart]
    return [f"{row.parameter} = {language.plain(row.value)}" for row in rows]


def diagnostics(region: RegionResults, language: Language) -> PageTable:
    return [
        {
            "model": Cell(row.model, aside=language(f"method.{row.method}")),
            "status": Cell("", language(f"flaw.{flaw(row)}"))
            if flaw(row)
            else language("cell.sound"),
            "rhat": "" if row.rhat is None else language.number(row.rhat, 4),
            "ess": language.plain(row.ess and row.ess // 1),
            "coverage": language.percent(row.coverage),
            "prior_coverage": language.percent(row.prior_coverage),
            "particles": language.plain(row.particles),
            "note": "; ".join(map(language.gloss, filter(None, [row.note, row.caution]))),
        }
        for model in region.models
        for row in (region.fit(model, LSQ), region.fit(model, MCMC))
    ]


def cross_validation(region: RegionResults, language: Language) -> PageTable:
    rows = region.rows(ModelLoo)
    if len(rows) == 1 and rows[0].choice == Choice.ALONE and rows[0].elpd is None:
        return []
    return [
        {
            "model": _marked_model(region, row, language),
            "group": str(row.group or "") if len({x.group for x in rows} - {0}) > 1 else "",
            "elpd": language.plain(row.elpd),
            "difference": " ± ".join(
                filter(None, map(language.plain, (row.difference, row.difference_se)))
            ),
            "max_k": language.plain(row.max_k),
            "choice": Cell(language(f"choice.{row.choice}"), aside=language.gloss(row.note)),
        }
        for row in rows
    ]


def warnings(rows: Sequence[DataWarning], language: Language) -> PageTable:
    return [
        {
            "place": Cell(
                row.file, aside=language("cell.row", row=str(row.row)) if row.row else ""
            ),
            "warning": Cell(language.gloss(row.message), aside=language.gloss(row.remedy)),
        }
        for row in rows
    ]


def sources(region: RegionResults) -> list[tuple[str, str]]:
    return [(row.file, row.source) for row in region.citations]


def audit(rows: Sequence[AuditedFigure], language: Language) -> PageTable:
    def printed(text: str) -> str:
        *relation, digits = text.split()
        return " ".join([*relation, language.localised(digits, grouped=False)])

    return [
        {
            "figure": Cell(language.gloss(row.figure), aside=language.gloss(row.where)),
            "printed": printed(row.printed),
            "recomputed": "" if row.recomputed is None else language.number(row.recomputed, 7),
            "agrees": language("cell.agrees") if row.agrees else Cell("", language("cell.differs")),
            "note": language.gloss(row.note),
        }
        for row in rows
    ]


def _r0(row: R0Row, language: Language) -> Cell:
    """One that repeats its prior has no place in an order."""
    order = None if row.verdict == Verdict.PRIOR else row.r0
    return Cell(r0_text(row, language), mark(row, language), order=order)


def _model(row: ModelRecord | R0Estimate, language: Language) -> str:
    return language(f"method.{row.model}") if row.model in (NAIVE, BASELINE) else row.model


def _method(row: R0Estimate, language: Language) -> Cell:
    form = language("cell.deterministic") if DETERMINISTIC_FORM in row.note else ""
    return Cell("" if row.model == NAIVE else language(f"method.{row.method}"), aside=form)


def _marked_model(region: RegionResults, row: ModelRecord, language: Language) -> Cell:
    warning = mark(region.fit(row.model), language) if row.model in region.models else ""
    return Cell(_model(row, language), warning)


def _remark(row: Estimate, language: Language) -> str:
    if row.differs:
        return language("cell.unlike")
    if row.second_peak is not None:
        return language("cell.second_peak", value=language.plain(row.second_peak))
    if row.at_limit:
        return language(f"cell.at_{row.at_limit}_limit")
    return language("cell.borrowed", share=language.percent(row.borrowed)) if row.borrowed else ""


def _verdict(row: Estimate | R0Estimate, language: Language) -> str:
    return language(f"verdict.{row.verdict}") if row.verdict else ""


def _grounds(row: R0Estimate, language: Language) -> Cell:
    """The verdict, and what it lacks."""
    given = language("cell.given", name=row.rests_on) if row.rests_on else ""
    text = language("cell.survey") if row.survey_only else _verdict(row, language)
    return Cell(text, aside=", ".join(filter(None, [given, _few(row, language)])))


def _few(row: R0Row, language: Language) -> str:
    count = language.number(row.most_infected or 0, 2)
    return language("cell.few", n=count) if has_few_infected(row) and row.r0 is not None else ""


def _sizes(region: RegionResults, row: ScenarioEffect, language: Language) -> str:
    sizes = region.models[row.model].get("uncertain", {}).get(row.scenario, ())
    return "; ".join(f"{x['name']} ~ {x['prior']}" for x in sizes) or language("cell.exact_size")


def _forced(row: R0Estimate, language: Language) -> str:
    return language("cell.forced") if row.forced and row.side != Side.DEPENDS else ""


def _about(region: RegionResults, row: ScenarioEffect, language: Language) -> str:
    return language.gloss(region.models[row.model]["interventions"][row.scenario])
