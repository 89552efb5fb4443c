"""Figures of a fit's quantities: prior against posterior, profiles, pairs and traces."""

import textwrap
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import cycle
from pathlib import Path
from typing import Any, Literal

import h5netcdf
import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.colors import LinearSegmentedColormap
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from leptofit.report.figures.layout import GREY, Layout, padded, set_axis, shortened
from leptofit.report.figures.style import METHOD_COLOURS, PALETTE
from leptofit.report.region import RegionResults
from leptofit.report.text.language import Language
from leptofit.report.text.phrases import fit_warning, title

MOST_PANELS, MOST_IN_CORNER = 24, 5
THRESHOLD = 3.84
"""The rise in deviance at the ends of a 95% interval."""
_BLUE, _GREEN = METHOD_COLOURS["mcmc"], METHOD_COLOURS["lsq"]
_PRIOR: dict[str, Any] = {"fill": False, "ec": "0.2", "lw": 0.9}
_POSTERIOR: dict[str, Any] = {"fill": True, "fc": (_BLUE, 0.65)}
_HEIGHTS = {"posterior": "axis.density", "profile": "axis.deviance"}
_ENSEMBLES = [colour for colour in PALETTE if colour not in METHOD_COLOURS.values()]
_SHADES = LinearSegmentedColormap.from_list("", ["white", _BLUE, "#00253B"])


@dataclass(frozen=True)
class Quantity:
    name: str
    draws: np.ndarray
    """(ensembles, draws)."""
    prior: np.ndarray
    log: bool
    limits: tuple[float, float]

    @classmethod
    def of(cls, name: str, draws: np.ndarray, prior: np.ndarray) -> "Quantity":
        """A log scale is for draws that a linear one would pile against zero."""
        low, middle, high = np.quantile(draws, [0.002, 0.5, 0.998], method="nearest")
        return cls(name, draws, prior, low > 0 and high > 10 * middle, (low, high))

    def edges(self, count: int, limits: Sequence[float] = ()) -> np.ndarray:
        low, high = limits or self.limits
        return (np.geomspace if self.log else np.linspace)(low, high, count + 1)


def figures(
    region: RegionResults, model: str, folder: Path, language: Language
) -> Iterator[tuple[str, Figure]]:
    """`folder` holds the draws."""
    plots = _Plots(region, model, language)
    if profiled := list(dict.fromkeys(x.quantity for x in region.rows("profiles", model=model))):
        yield "profile", plots.profiles(profiled)
    if not (file := region.fit(model).draws):
        return
    with h5netcdf.File(folder / file, "r") as stored:
        after, before = stored["posterior"].variables, stored["prior"].variables
        names = [row.quantity for row in region.rows("estimates", model=model, method="mcmc")]
        keys = {name: f"{name}_" if name in ("chain", "draw") else name for name in names}
        found = [
            (x, after[key][:], before[key][:].ravel()) for x, key in keys.items() if key in after
        ]
        steps = stored["sample_stats"].variables["step"][0]
    varied = [Quantity.of(*each) for each in found if np.isfinite(each[1]).all()]
    if varied := [each for each in varied if not np.isclose(*each.limits, rtol=1e-9, atol=0)]:
        yield "posterior", plots.marginals(varied)
        yield "trace", plots.traces(varied, steps)
    if len(varied) > 1:
        yield "corner", plots.corner(varied)


@dataclass(frozen=True)
class _Plots:
    region: RegionResults
    model: str
    language: Language

    def marginals(self, quantities: Sequence[Quantity]) -> Figure:
        legend = [
            Patch(label=self.language("figure.prior"), **_PRIOR),
            Patch(label=self.language("method.mcmc"), **_POSTERIOR),
            Line2D([], [], c=_GREEN, ls="--", label=self.language("method.lsq")),
        ]
        figure, panels = self._grid("posterior", [each.name for each in quantities], legend)
        for each, axes in zip(quantities, panels, strict=False):
            room = padded(each.limits, each.log, share=0.6)
            wide = np.clip(np.nanquantile(each.prior, [0.002, 0.998], method="nearest"), *room)
            limits = min(wide[0], each.limits[0]), max(wide[1], each.limits[1])
            edges = each.edges(45, limits)
            for draws, look in [(each.draws, _POSTERIOR), (each.prior, _PRIOR)]:
                axes.stairs(np.histogram(draws, edges)[0] / draws.size, edges, **look)
            self._mark_optimum(axes, each.name)
            set_axis(axes, "x", limits, self.language, log=each.log)
            axes.set_yticks([])
        return figure

    def profiles(self, names: Sequence[str]) -> Figure:
        legend = [
            Line2D([], [], c=_GREEN, label=self.language("figure.profile")),
            Line2D([], [], c=GREY, ls=":", label=self.language("figure.threshold")),
        ]
        figure, panels = self._grid("profile", names, legend)
        for name, axes in zip(names, panels, strict=False):
            rows = self.region.rows("profiles", model=self.model, quantity=name)
            points = np.array([(row.value, row.deviance) for row in rows], float)
            values, rises = points[np.isfinite(points).all(axis=1)].T
            if not len(values):
                continue
            log = 0 < 50 * values.min() < values.max()
            # The root of the deviance is nearly straight between points, on either side.
            x = (np.geomspace if log else np.linspace)(values[:-1], values[1:], 8).T.ravel()
            y = np.linspace(rises[:-1] ** 0.5, rises[1:] ** 0.5, 8).T.ravel() ** 2
            axes.plot(x, y, c=_GREEN)
            axes.axhline(THRESHOLD, c=GREY, ls=":", lw=1)
            set_axis(axes, "x", padded(values.tolist(), log), self.language, log=log)
            set_axis(axes, "y", (-0.3, 6), self.language)
        return figure

    def traces(self, quantities: Sequence[Quantity], steps: np.ndarray) -> Figure:
        """The walkers of each ensemble, as their median and their central 90% at each step."""
        legend = [
            Line2D([], [], c=colour, label=self.language("figure.ensemble", n=number))
            for number, colour in enumerate(_ENSEMBLES[: len(quantities[0].draws)], 1)
        ]
        figure, panels = self._grid("trace", [each.name for each in quantities], legend)
        kept = np.unique(steps)
        for each, axes in zip(quantities, panels, strict=False):
            walkers = each.draws.reshape(len(each.draws), -1, len(kept))
            for own, colour in zip(walkers, cycle(_ENSEMBLES)):
                axes.plot(kept, np.quantile(own, [0.05, 0.5, 0.95], axis=0).T, c=colour, lw=0.6)
            set_axis(axes, "x", (0, kept[-1]), self.language, most=3)
            set_axis(axes, "y", padded(each.limits, each.log), self.language, log=each.log)
            axes.set_xlabel(self.language("axis.step"), size=7.5, labelpad=2)
        return figure

    def corner(self, quantities: Sequence[Quantity]) -> Figure:
        """R0, and the parameters that are most closely tied to another."""
        ranks = np.array([each.draws.ravel().argsort().argsort() for each in quantities])
        ties = np.sort(abs(np.corrcoef(ranks)), axis=1)[:, -2]
        ties += [each.name == "R0" for each in quantities]
        chosen = [quantities[i] for i in sorted(np.argsort(-ties, kind="stable")[:MOST_IN_CORNER])]
        pitch = min(6.4 / len(chosen), 2)
        layout = self._layout("corner", pitch * len(chosen) + 0.4)
        for row, up in enumerate(chosen):
            for column, along in enumerate(chosen[: row + 1]):
                axes = layout.panel(1 + pitch * column, pitch * row, pitch - 0.16, pitch - 0.16)
                x, y = along.edges(28), up.edges(28)
                if up is along:
                    axes.stairs(np.histogram(up.draws, x)[0], x, **_POSTERIOR)
                else:
                    counts = np.histogram2d(up.draws.ravel(), along.draws.ravel(), (y, x))[0]
                    axes.pcolormesh(x, y, counts**0.5, cmap=_SHADES, rasterized=True)
                    self._edge(axes, "y", up, labelled=column == 0)
                self._edge(axes, "x", along, labelled=row == len(chosen) - 1)
                if up is along:
                    axes.set_yticks([])
        return layout.figure

    def _edge(self, axes: Axes, which: Literal["x", "y"], each: Quantity, labelled: bool) -> None:
        set_axis(axes, which, each.limits, self.language, log=each.log, most=3)
        axis = getattr(axes, f"{which}axis")
        if labelled:
            axis.set_label_text(shortened(each.name, 16), size=9)
        else:
            axis.set_visible(False)

    def _mark_optimum(self, axes: Axes, name: str) -> None:
        for row in self.region.rows("estimates", model=self.model, method="lsq", quantity=name):
            if row.estimate is not None and row.status == "ok":
                axes.axvline(row.estimate, c=_GREEN, ls="--", lw=1.2)

    def _layout(self, kind: str, body: float, legend: Sequence[Artist] = ()) -> Layout:
        method = "lsq" if kind == "profile" else "mcmc"
        warning = fit_warning(self.region, self.model, self.language, method)
        return Layout(
            title(kind, self.language, self.region.name, self.model), body, legend, warning
        )

    def _grid(
        self, kind: str, names: Sequence[str], legend: Sequence[Artist]
    ) -> tuple[Figure, list[Axes]]:
        """A panel a quantity, three abreast."""
        height = _HEIGHTS.get(kind)
        names, pitch = names[:MOST_PANELS], 1.85 if height else 1.65
        layout = self._layout(kind, pitch * -(-len(names) // 3), legend)
        model = self.region.models[self.model]
        about = {each["name"]: self.language.gloss(each["about"]) for each in model["parameters"]}
        about["R0"] = self.language("axis.r0_about")
        panels = []
        for index, name in enumerate(names):
            row, column = divmod(index, 3)
            left, width = (0.55, 1.9) if height else (0.75, 1.7)
            panels.append(axes := layout.panel(left + 2.4 * column, 0.2 + pitch * row, width, 1))
            axes.set_title(shortened(name, 24), y=1, size=9, weight="bold", pad=3)
            label = textwrap.fill(about.get(name, ""), 35, max_lines=3, placeholder="…")
            axes.set_xlabel(label, size=7.5, labelpad=2)
            if height and column == 0:
                axes.set_ylabel(self.language(height), size=7.5)
        return layout.figure, panels
