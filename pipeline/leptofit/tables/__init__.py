"""A user's files, as tidy and validated frames. Knows nothing of models."""

from leptofit.csv_files import csv_text, file_stem, read_csv_file, read_csv_text
from leptofit.tables.dataset import Dataset, Region, load_dataset, table_paths
from leptofit.tables.intervals import Piece, bounds, is_dated, outermost, pieces
from leptofit.tables.needs import Needs

__all__ = [
    "Dataset",
    "Needs",
    "Piece",
    "Region",
    "bounds",
    "csv_text",
    "file_stem",
    "is_dated",
    "load_dataset",
    "outermost",
    "pieces",
    "read_csv_file",
    "read_csv_text",
    "table_paths",
]
