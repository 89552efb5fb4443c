"""A posterior's draws, and the NetCDF file that holds them in the groups that ArviZ expects."""

import io
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import Any

import numpy as np

from leptofit.results.records import Moment, Point
from leptofit.results.stages import FORMAT
from leptofit.version import __version__

FIGURE = "y"
"""One variable holds the points of every measure, so that `az.loo` takes them all together."""
_SAMPLE = ("chain", "draw")
_COMPRESSED = {"compression": "gzip", "compression_opts": 1, "shuffle": True}
_WORTH_COMPRESSING = 50_000

Arrays = Mapping[str, np.ndarray]


@dataclass(frozen=True)
class PointDraws:
    """What some or all of the posterior's draws give at the fitted points."""

    points: Sequence[Point]
    observed: np.ndarray
    draws: np.ndarray
    """Which draws of each chain these are."""
    log_likelihood: np.ndarray
    """(chain, draw, point), as is `predicted`."""
    predicted: np.ndarray


@dataclass(frozen=True)
class Draws:
    """Each array is (chain, draw), or for a variation (chain, draw, knot)."""

    posterior: Arrays
    sample_stats: Arrays
    prior: Arrays
    at_points: PointDraws | None = None


def netcdf_bytes(draws: Draws, region: str, model: str, seed: int) -> bytes:
    """NetCDF is HDF5 whose dimensions are scales. h5py writes it far sooner than h5netcdf."""
    import h5py

    content = io.BytesIO()
    with h5py.File(content, "w", track_order=True) as file:
        file.attrs.update(format=FORMAT, version=__version__, region=region, model=model)
        file.attrs["seed"] = seed if seed <= np.iinfo(np.int64).max else str(seed)
        _write_quantities(_Group(file, "posterior"), draws.posterior)
        _write_quantities(_Group(file, "sample_stats"), draws.sample_stats)
        _write_quantities(_Group(file, "prior"), draws.prior)
        if draws.at_points:
            _write_points(file, draws.at_points)
    return content.getvalue()


def variable_name(quantity: str) -> str:
    return f"{quantity}_" if quantity in _SAMPLE else quantity


class _Group:
    def __init__(self, file: Any, name: str) -> None:
        self._group = file.create_group(name, track_order=True)
        self._group.attrs["inference_library"] = "emcee"
        self.dimensions: dict[str, Any] = {}

    def add_dimension(self, name: str, labels: np.ndarray) -> None:
        self.dimensions[name] = self._group.create_dataset(name, data=labels.astype(np.int32))
        self.dimensions[name].make_scale(name)

    def add(self, name: str, dimensions: Sequence[str], data: np.ndarray, **options: Any) -> Any:
        from h5py import h5ds

        variable = self._group.create_dataset(name, data=data, **options)
        for axis, dimension in enumerate(dimensions):
            h5ds.attach_scale(variable.id, self.dimensions[dimension].id, axis)
        return variable


def _write_quantities(group: _Group, arrays: Arrays) -> None:
    for name, array in arrays.items():
        dimensions = (*_SAMPLE, f"{name}_knot")[: array.ndim]
        for dimension, length in zip(dimensions, array.shape, strict=True):
            if dimension not in group.dimensions:
                group.add_dimension(dimension, np.arange(length))
        group.add(variable_name(name), dimensions, array)


def _write_points(file: Any, found: PointDraws) -> None:
    figures = {
        "observed_data": found.observed,
        "log_likelihood": found.log_likelihood.astype(np.float32),
        "posterior_predictive": found.predicted,
    }
    for name, array in figures.items():
        group = _Group(file, name)
        if array.ndim > 1:
            group.add_dimension("chain", np.arange(len(array)))
            group.add_dimension("draw", found.draws)
        group.add_dimension("point", np.arange(len(found.points)))
        _label_points(group, found.points)
        options = _COMPRESSED if array.nbytes > _WORTH_COMPRESSING else {}
        variable = group.add(FIGURE, [*group.dimensions], array, **options)
        variable.attrs["coordinates"] = "measure start end"


def _label_points(group: _Group, points: Sequence[Point]) -> None:
    import h5py

    measures = np.array([point.measure for point in points], object)
    group.add("measure", ["point"], measures, dtype=h5py.string_dtype())
    _add_moments(group, "start", [point.start for point in points])
    _add_moments(group, "end", [point.end for point in points])


def _add_moments(group: _Group, name: str, moments: Sequence[Moment]) -> None:
    if isinstance(moments[0], datetime):
        variable = group.add(name, ["point"], np.array(moments, "datetime64[D]").astype(np.int64))
        variable.attrs.update(units="days since 1970-01-01", calendar="proleptic_gregorian")
    else:
        group.add(name, ["point"], np.array(moments, float))
