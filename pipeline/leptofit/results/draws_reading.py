"""The draws that the figures need, from their NetCDF file.

Such a file is HDF5, and h5py reads a small one many times as fast as h5netcdf.
"""

import io
from collections.abc import Sequence
from pathlib import Path

from leptofit.results.draws import Arrays, Draws, variable_name


def read_draws(source: Path | bytes, names: Sequence[str]) -> Draws:
    """Those of the named quantities that the file has, as doubles, and nothing of the points."""
    import h5py

    with h5py.File(io.BytesIO(source) if isinstance(source, bytes) else source, "r") as file:

        def arrays(group: str, names: Sequence[str]) -> Arrays:
            stored, keys = file[group], {name: variable_name(name) for name in names}
            return {x: stored[key][()].astype(float) for x, key in keys.items() if key in stored}

        steps = arrays("sample_stats", ["step"])
        return Draws(arrays("posterior", names), steps, arrays("prior", names))
