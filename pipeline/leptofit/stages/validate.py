"""The stage that stores a dataset's tables and models as they were understood, with warnings."""

from leptofit.csv_files import csv_text
from leptofit.errors import Finding
from leptofit.model import describe
from leptofit.results.areas import AREAS_FILE, areas_text
from leptofit.results.description import MODELS_FILE
from leptofit.results.frames import to_csv
from leptofit.results.names import VALIDATE
from leptofit.results.records import DataWarning
from leptofit.tables.boundaries import features, remarks
from leptofit.tables.boundaries.drawing import areas_of
from leptofit.tables.boundaries.matching import best_matching
from leptofit.tables.boundaries.reading import read_layers
from leptofit.workspace.provenance import json_text, store
from leptofit.workspace.study import Study


def run(study: Study) -> list[Finding]:
    """Returns the warnings that it has stored."""
    areas, of_areas = _areas(study)
    findings = [*study.dataset.warnings, *of_areas]
    warnings = [
        DataWarning(
            message=finding.message,
            remedy=finding.remedy,
            file=study.workspace.relative(finding.file),
            row=finding.row,
            column=finding.column,
        )
        for finding in findings
    ]
    files = {f"{name}.csv": csv_text(rows) for name, rows in study.dataset.tables.items()}
    files[DataWarning.file_name] = to_csv(DataWarning, warnings, VALIDATE)
    files[MODELS_FILE] = json_text({model.name: describe(model) for model in study.models})
    store(study.results / VALIDATE, (files | areas).items(), study.provenance)
    return findings


def _areas(study: Study) -> tuple[dict[str, str], list[Finding]]:
    """No fit depends on the boundaries, so they are not among the provenance's inputs."""
    path = study.workspace.data / study.name / features.FILE
    if not path.exists():
        return {}, []
    regions = list(study.dataset.region_names)
    matching = best_matching(read_layers(path), regions)
    file = study.workspace.relative(str(path))
    warnings = [*remarks.warnings(matching, regions, study.name, file)]
    return {AREAS_FILE: areas_text(areas_of(matching))} if any(matching.regions) else {}, warnings
