"""The page and the figure that set all datasets side by side, and the page of the audit."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from leptofit.report.figures.catalogue import of_datasets
from leptofit.report.pages import NAMES_FILE, pages_in
from leptofit.report.settings import ReportSettings
from leptofit.report.text import tables
from leptofit.report.text.brief import Brief
from leptofit.report.text.language import Language
from leptofit.results.names import REPORT
from leptofit.results.records import AuditedFigure, R0Estimate


class DatasetSummary(NamedTuple):
    r0s: Sequence[R0Estimate]
    links: Mapping[str, str]
    """To the page of each region that is listed, if there are several."""
    unlisted: int
    summary: Brief

    @property
    def only_region(self) -> str:
        return "" if self.links else self.r0s[0].region


class AuditedPaper(NamedTuple):
    model: str
    title: str
    agreeing: tables.PageTable
    differing: tables.PageTable


def index_files(
    datasets: Mapping[str, DatasetSummary],
    absent: Sequence[str],
    audit: Sequence[AuditedFigure],
    settings: ReportSettings,
) -> dict[str, bytes]:
    """`absent` names the datasets that have no report."""
    drawn = of_datasets({name: each.r0s for name, each in datasets.items()}).draw(settings)
    files, render = drawn.files, pages_in(settings)
    if audit:
        models = sorted({row.model for row in audit}, key=str.lower)
        papers = [_paper([x for x in audit if x.model == m], render.language) for m in models]
        files["audit.html"] = render("audit", papers=papers).encode()
    lists = {name: f"{name}/{REPORT}/{NAMES_FILE}" for name, x in datasets.items() if x.unlisted}
    context = {"datasets": datasets, "absent": absent, "lists": lists, "has_audit": bool(audit)}
    index = render("index", drawn=drawn, **context)
    return files | {"index.html": index.encode()}


def _paper(rows: Sequence[AuditedFigure], language: Language) -> AuditedPaper:
    agreeing = tables.audit([row for row in rows if row.agrees], language)
    differing = tables.audit([row for row in rows if not row.agrees], language)
    return AuditedPaper(rows[0].model, rows[0].paper, agreeing, differing)
