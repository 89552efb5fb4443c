"""The stage that sets the reports of all datasets side by side, and leads to the audit."""

import json
from pathlib import Path

import pandas as pd

from leptofit.csv_files import csv_text, read_csv_file
from leptofit.errors import Finding, LeptofitError
from leptofit.report.figures.catalogue import of_datasets
from leptofit.report.pages import Pages
from leptofit.report.region import Row
from leptofit.report.results import rows
from leptofit.report.text.language import Language
from leptofit.stages.report import ANSWERS, fingerprint
from leptofit.version import __version__
from leptofit.workspace.atomic import replacing
from leptofit.workspace.paths import Workspace
from leptofit.workspace.provenance import verify

_OPTIONAL = ("audit.html", "comparison.pdf", "comparison.svg")


def compare(workspace: Workspace) -> list[Finding]:
    """Return what is wrong with each report that had to be left out.

    A dataset that has not been run is named on the page, and is no fault.
    """
    root, settings = workspace.results, workspace.settings.report
    language, tables, datasets = Language(settings.language), {}, {}
    faults: list[Finding] = []
    for name in workspace.settings.datasets:
        if (root / name / "report").exists():
            try:
                tables[name], summary = _read(root / name)
            except LeptofitError as error:
                faults += error.findings
                continue
            links = {region: f"{name}/report/{page}" for region, page in summary["links"].items()}
            answer = summary["answers"][settings.language]
            datasets[name] = Row(r0s=rows(tables[name]), links=links, answer=answer)
    if not datasets:
        nothing = Finding("has no report yet.", "Run 'dvc repro' or 'leptofit run'.", str(root))
        raise LeptofitError(*faults or [nothing])

    drawing = of_datasets({name: each.r0s for name, each in datasets.items()})
    files = drawing.files(language, settings.formats, settings.dpi)
    render = Pages(language, files, settings.formats, __version__)
    if has_audit := (audit := root / "audit").exists():
        verify(audit, "Run 'leptofit audit'.")
        checked = rows(read_csv_file(audit / "audit.csv"))
        files["audit.html"] = render("audit", figures=checked).encode()
    absent = [name for name in workspace.settings.datasets if name not in datasets]
    files["comparison.csv"] = csv_text(pd.concat(tables.values())).encode()
    files["index.html"] = render(
        "index", datasets=datasets, absent=absent, has_audit=has_audit
    ).encode()
    for name, content in files.items():
        with replacing(root / name) as draft:
            draft.write_bytes(content)
    for name in set(_OPTIONAL) - set(files):
        (root / name).unlink(missing_ok=True)
    return faults


def _read(folder: Path) -> tuple[pd.DataFrame, dict]:
    report, remedy = folder / "report", f"Run 'leptofit run {folder.name}' or 'dvc repro'."
    if verify(report, remedy).get("results") != fingerprint(folder):
        raise LeptofitError(Finding("is older than the results beside it.", remedy, str(report)))
    return read_csv_file(report / "r0.csv"), json.loads((report / ANSWERS).read_bytes())
