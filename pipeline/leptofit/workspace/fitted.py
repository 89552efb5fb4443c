"""A region's fitted parameters, as the `mcmc` stage stored them."""

import warnings

from leptofit.csv_files import read_csv_file
from leptofit.errors import Finding, LeptofitError, suggest
from leptofit.model import Model
from leptofit.workspace.paths import Workspace
from leptofit.workspace.provenance import verify


def fitted_values(
    workspace: Workspace, model: Model, dataset: str, region: str | None
) -> dict[str, float]:
    """Posterior medians and fixed values. A failed fit is refused, and a doubtful one warns."""
    workspace.entry(dataset)
    folder, rerun = workspace.results / dataset / "mcmc", f"Run 'leptofit run {dataset}'."
    inputs = verify(folder, rerun)["inputs"]
    fits = read_csv_file(file := folder / "estimates.csv")
    if model.name not in set(fits["model"]):
        remedy = f"List it under '{dataset}' in params.yaml. {rerun}"
        raise LeptofitError(Finding(f"has no fit of '{model.name}'.", remedy, str(file)))
    for name, now in workspace.hashes(model.files).items():
        if now not in inputs.values():
            message = f"is out of date: {name} has changed since the fit."
            raise LeptofitError(Finding(message, rerun, str(folder)))
    fits = fits[fits["model"] == model.name]
    regions = list(fits["region"].unique())
    if region is None and len(regions) == 1:
        region = regions[0]
    if region not in regions:
        message = f"has no region '{region}'." if region else "has several regions."
        remedy = f"Name one with --region. {suggest(region or '', regions)}"
        raise LeptofitError(Finding(message, remedy, str(file)))

    fit = fits[fits["region"] == region]
    statuses, name = set(fit["status"]), f"the fit of '{model.name}' to '{region}'"
    if not statuses & {"ok", "not-converged"}:
        message = f"{name} gave no values: its status is {', '.join(sorted(map(str, statuses)))}."
        raise LeptofitError(Finding(message, "See the 'note' column for the reason.", str(file)))
    if "not-converged" in statuses:
        remedy = "Treat what follows as a rough guide, or raise mcmc.max_steps and fit again."
        warnings.warn(str(Finding(f"{name} did not converge.", remedy, str(file))), stacklevel=4)

    rows = read_csv_file(folder / "parameters.csv")
    rows = rows[(rows["model"] == model.name) & (rows["region"] == region)]
    return dict(zip(rows["parameter"], rows["value"], strict=True))
