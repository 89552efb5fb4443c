"""The problems of `speed.py`, as leptofit reads them."""

from pathlib import Path

import numpy as np

from leptofit.inference.problem.problem import Problem
from leptofit.model import Model, load_model
from leptofit.tables import Region
from leptofit.tables.dataset import load_dataset, table_paths
from leptofit.workspace.needs import needs_of

HERE = Path(__file__).parent


def load(name: str) -> tuple[Model, Region]:
    root = (HERE if name == "drift" else HERE.parent / "tests") / "problems"
    model = load_model(root / "models" / f"{name}.yaml")
    dataset = load_dataset(name, table_paths(root / "data" / name), needs_of([model]))
    return model, dataset.regions()[0]


def values(problem: Problem, z: np.ndarray) -> np.ndarray:
    """The parameters on their own scales, followed by the drift's innovations."""
    return np.hstack([problem.space.values(z), z[:, len(problem.space.names) :]])


def positions(problem: Problem, points: np.ndarray) -> np.ndarray:
    """The inverse of `values`."""
    count = len(problem.space.names)
    return np.hstack([problem.space.position(points)[:, :count], points[:, count:]])
