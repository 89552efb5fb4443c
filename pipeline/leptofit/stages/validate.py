"""The stage that stores a dataset's tables and models as they were understood, with warnings."""

from leptofit.csv_files import csv_text
from leptofit.model import describe
from leptofit.results.description import MODELS_FILE
from leptofit.results.frames import to_csv
from leptofit.results.names import VALIDATE
from leptofit.results.records import DataWarning
from leptofit.workspace.provenance import json_text, store
from leptofit.workspace.study import Study


def run(study: Study) -> None:
    warnings = [
        DataWarning(
            message=finding.message,
            remedy=finding.remedy,
            file=study.workspace.relative(finding.file),
            row=finding.row,
            column=finding.column,
        )
        for finding in study.dataset.warnings
    ]
    files = {f"{name}.csv": csv_text(rows) for name, rows in study.dataset.tables.items()}
    files[DataWarning.file_name] = to_csv(DataWarning, warnings, VALIDATE)
    files[MODELS_FILE] = json_text({model.name: describe(model) for model in study.models})
    store(study.results / VALIDATE, files.items(), study.provenance)
