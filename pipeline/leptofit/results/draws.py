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
    import h5netcdf

    content = io.BytesIO()
    with h5netcdf.File(content, "w") as file:
        file.attrs.update(format=FORMAT, version=__version__, region=region, model=model)
        file.attrs["seed"] = seed if seed <= np.iinfo(np.int64).max else str(seed)
        _write_quantities(_group(file, "posterior"), draws.posterior)
        _write_quantities(_group(file, "sample_stats"), draws.sample_stats)
        _write_quantities(_group(file, "prior"), draws.prior)
        if draws.at_points:
            _write_points(file, draws.at_points)
    return content.getvalue()


def variable_name(quantity: str) -> str:
    return f"{quantity}_" if quantity in _SAMPLE else quantity


def _group(file: Any, name: str) -> Any:
    group = file.create_group(name)
    group.attrs["inference_library"] = "emcee"
    return group


def _add_dimension(group: Any, name: str, labels: np.ndarray) -> None:
    group.dimensions[name] = len(labels)
    group.create_variable(name, (name,), data=labels)


def _write_quantities(group: Any, arrays: Arrays) -> None:
    for name, array in arrays.items():
        dimensions = (*_SAMPLE, f"{name}_knot")[: array.ndim]
        for dimension, length in zip(dimensions, array.shape, strict=True):
            if dimension not in group.dimensions:
                _add_dimension(group, dimension, np.arange(length))
        group.create_variable(variable_name(name), dimensions, data=array)


def _write_points(file: Any, found: PointDraws) -> None:
    figures = {
        "observed_data": found.observed,
        "log_likelihood": found.log_likelihood.astype(np.float32),
        "posterior_predictive": found.predicted,
    }
    for name, array in figures.items():
        group = _group(file, name)
        if array.ndim > 1:
            _add_dimension(group, "chain", np.arange(len(array)))
            _add_dimension(group, "draw", found.draws)
        _add_dimension(group, "point", np.arange(len(found.points)))
        _label_points(group, found.points)
        variable = group.create_variable(FIGURE, tuple(group.dimensions), data=array, **_COMPRESSED)
        variable.attrs["coordinates"] = "measure start end"


def _label_points(group: Any, points: Sequence[Point]) -> None:
    import h5py

    measures = np.array([point.measure for point in points], object)
    group.create_variable("measure", ("point",), h5py.string_dtype(), data=measures)
    _add_moments(group, "start", [point.start for point in points])
    _add_moments(group, "end", [point.end for point in points])


def _add_moments(group: Any, name: str, moments: Sequence[Moment]) -> None:
    if isinstance(moments[0], datetime):
        days = np.array(moments, "datetime64[D]").astype(np.int64)
        variable = group.create_variable(name, ("point",), data=days)
        variable.attrs.update(units="days since 1970-01-01", calendar="proleptic_gregorian")
    else:
        group.create_variable(name, ("point",), data=np.array(moments, float))
