"""A user's files, as tidy and validated frames. Knows nothing of models.

`dataset.py` reads and checks them. It is not imported here, as a fit needs none of its libraries.
"""

from leptofit.tables.intervals import Piece, bounds, is_dated, outermost, pieces
from leptofit.tables.needs import Needs
from leptofit.tables.region import Region

__all__ = ["Needs", "Piece", "Region", "bounds", "is_dated", "outermost", "pieces"]
