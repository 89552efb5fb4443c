"""Draws, as a NetCDF file in the layout that ArviZ opens."""

import io
from collections.abc import Mapping

import h5netcdf
import numpy as np

from leptofit.results.stages import FORMAT
from leptofit.version import __version__


def netcdf_bytes(
    groups: Mapping[str, Mapping[str, np.ndarray]], about: Mapping[str, object]
) -> bytes:
    """Each array is (chain, draw), or for a variation (chain, draw, knot)."""
    content = io.BytesIO()
    with h5netcdf.File(content, "w") as file:
        file.attrs.update({"format": FORMAT, "version": __version__, **about})
        for title, arrays in groups.items():
            group = file.create_group(title)
            group.attrs["inference_library"] = "emcee"
            for name, array in arrays.items():
                dimensions = ("chain", "draw", f"{name}_knot")[: array.ndim]
                for dimension, length in zip(dimensions, array.shape, strict=True):
                    if dimension not in group.dimensions:
                        group.dimensions[dimension] = length
                        group.create_variable(dimension, (dimension,), data=np.arange(length))
                free_name = f"{name}_" if name in group.dimensions else name
                group.create_variable(free_name, dimensions, data=array)
    return content.getvalue()
