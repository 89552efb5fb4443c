"""Rows that are alike."""

import numpy as np
import pandas as pd


def groups(*columns: np.ndarray) -> np.ndarray:
    """A number for each row, which is the same where all the columns are."""
    codes = np.zeros(len(columns[0]), int)
    for column in columns:
        own, distinct = pd.factorize(column, use_na_sentinel=False)
        codes = pd.factorize(codes * len(distinct) + own)[0]
    return codes


def kinds(*columns: np.ndarray) -> int:
    """How many different rows the columns make."""
    return int(groups(*columns).max(initial=-1)) + 1


def region_codes(frame: pd.DataFrame) -> np.ndarray:
    return pd.factorize(frame["region"])[0] if "region" in frame else np.zeros(len(frame), int)
