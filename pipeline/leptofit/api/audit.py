"""The papers' printed figures, recomputed."""

import pandas as pd

from leptofit.results.frames import to_frame
from leptofit.results.records import AuditedFigure
from leptofit.stages.audit import recompute
from leptofit.workspace.paths import AnyPath


def audit(workspace: AnyPath = ".") -> pd.DataFrame:
    """One row for each figure in the files under `audit/`.

    The columns are `paper`, `model`, `where`, `figure`, `printed` (text, to keep its digits),
    `recomputed`, `agrees` and `note`, which gives the likely cause of a difference.
    """
    return to_frame(AuditedFigure, recompute(workspace)).fillna({"note": ""})
