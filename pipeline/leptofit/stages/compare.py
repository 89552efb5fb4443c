"""The stage that sets the reports of all datasets side by side, and leads to the audit."""

import json
from pathlib import Path

from leptofit.csv_files import csv_bytes
from leptofit.errors import Finding, LeptofitError
from leptofit.report.index import DatasetSummary, index_files
from leptofit.results.frames import read_rows, to_csv
from leptofit.results.names import ANSWERS_FILE, AUDIT, COMPARISON_FILE, REPORT
from leptofit.results.records import AuditedFigure, R0Estimate
from leptofit.stages.report import fingerprint, stored_brief
from leptofit.workspace.atomic import replacing
from leptofit.workspace.paths import Workspace
from leptofit.workspace.provenance import verify

_OPTIONAL = ("audit.html", "comparison.pdf", "comparison.svg")


def compare(workspace: Workspace) -> list[Finding]:
    """Return what is wrong with each report that had to be left out.

    A dataset that has not been run is named on the page, and is no fault.
    """
    root, settings = workspace.results, workspace.settings.report
    datasets, faults = {}, list[Finding]()
    for name in workspace.settings.datasets:
        if (root / name / REPORT).exists():
            try:
                datasets[name] = _summary(root / name, settings.language)
            except LeptofitError as error:
                faults += error.findings
    if not datasets:
        nothing = Finding("has no report yet.", "Run 'dvc repro' or 'leptofit run'.", str(root))
        raise LeptofitError(*faults or [nothing])

    absent = [name for name in workspace.settings.datasets if name not in datasets]
    files = index_files(datasets, absent, _audit(root / AUDIT), settings)
    r0s = [row for each in datasets.values() for row in each.r0s]
    files[COMPARISON_FILE] = csv_bytes(to_csv(R0Estimate, r0s, REPORT))
    for name, content in files.items():
        with replacing(root / name) as draft:
            draft.write_bytes(content)
    for name in set(_OPTIONAL) - set(files):
        (root / name).unlink(missing_ok=True)
    return faults


def _summary(folder: Path, language: str) -> DatasetSummary:
    report, remedy = folder / REPORT, f"Run 'leptofit run {folder.name}' or 'dvc repro'."
    if verify(report, remedy).get("results") != fingerprint(folder):
        raise LeptofitError(Finding("is older than the results beside it.", remedy, str(report)))
    stored = json.loads((report / ANSWERS_FILE).read_bytes())
    links = {region: f"{folder.name}/{REPORT}/{page}" for region, page in stored["links"].items()}
    r0s, brief = read_rows(R0Estimate, report), stored_brief(stored, language)
    return DatasetSummary(r0s, links, stored.get("unlisted", 0), brief)


def _audit(folder: Path) -> list[AuditedFigure]:
    if not folder.exists():
        return []
    verify(folder, "Run 'leptofit audit'.")
    return read_rows(AuditedFigure, folder)
