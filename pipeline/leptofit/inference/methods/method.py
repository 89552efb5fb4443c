"""What one method makes of one region: named tables, and perhaps draws."""

from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from leptofit.inference.errors import NOT_APPLICABLE


@dataclass(frozen=True)
class Outcome:
    tables: dict[str, pd.DataFrame]
    draws: dict[str, dict[str, np.ndarray]] = field(default_factory=dict)
    """ArviZ's groups, each with arrays of (chain, draw, ...)."""


def with_r0(estimates: pd.DataFrame, r0: object) -> pd.DataFrame:
    """Where there is no R0, add a row with the reason, which `r0` then is."""
    if "R0" in set(estimates["quantity"]):
        return estimates
    absent = {"quantity": "R0", "status": NOT_APPLICABLE, "note": f"there is no R0: {r0}"}
    return pd.DataFrame([*estimates.to_dict("records"), absent])


def joined(*notes: str) -> str:
    return "; ".join(filter(None, notes))
