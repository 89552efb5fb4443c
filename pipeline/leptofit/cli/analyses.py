"""The results of `analyse`, `control` and `audit`, as text and as JSON."""

import textwrap
from collections.abc import Iterable, Sequence
from dataclasses import asdict
from typing import TYPE_CHECKING, Any

from leptofit.cli.console import aligned

if TYPE_CHECKING:
    from leptofit.analysis.control import OptimalControl
    from leptofit.analysis.equilibria import Equilibrium
    from leptofit.analysis.summary import Analysis
    from leptofit.results.records import AuditedFigure

LINE_WIDTH = 96


def analysis_data(analysis: "Analysis") -> dict[str, Any]:
    data = asdict(analysis)
    for entry, point in zip(data["equilibria"], analysis.equilibria, strict=True):
        entry["eigenvalues"] = [[value.real, value.imag] for value in point.eigenvalues]
        entry["stable"] = point.stable
    return data


def analysis_text(analysis: "Analysis") -> str:
    if analysis.r0 is None:
        blocks = [analysis.title, _wrap(f"There is no R0: {analysis.r0_note}.")]
    else:
        whose = f", in {analysis.r0_of}" if analysis.r0_of else ""
        facts = [
            ("formula", analysis.r0_formula or "none found"),
            ("LaTeX", analysis.r0_latex),
            ("note", analysis.r0_note),
        ]
        blocks = [analysis.title, _section(f"R0 = {analysis.r0:.7g}{whose}", facts)]
    moving = [(name, value) for name, value in analysis.sensitivity.items() if value]
    if moving:
        rows = [(name, f"{x:+.6g}") for name, x in sorted(moving, key=lambda m: -abs(m[1]))]
        blocks.append(_section("Elasticities of R0 (its % change for 1% more; others are 0)", rows))
    if analysis.derived:
        rows = [(x, "none" if v is None else f"{v:.7g}") for x, v in analysis.derived.items()]
        blocks.append(_section("Derived quantities", rows))
    blocks += map(_equilibrium, analysis.equilibria)
    if not analysis.equilibria:
        blocks.append("No feasible equilibrium was found.")
    elif {point.kind for point in analysis.equilibria} == {"disease-free"}:
        blocks.append("No feasible endemic equilibrium was found.")
    return "\n\n".join([*blocks, *map(_wrap, analysis.notes)])


def _equilibrium(point: "Equilibrium") -> str:
    eigenvalues = [
        f"{x.real:.6g}±{x.imag:.6g}i" if x.imag else f"{x.real:.6g}"
        for x in point.eigenvalues
        if x.imag >= 0
    ]
    rows = [("state", _pairs(point.state.items())), ("eigenvalues", ", ".join(eigenvalues))]
    if point.neutral:
        rows.append(("", f"{point.neutral} set aside as 0: a total is conserved or a size is free"))
    if test := point.routh_hurwitz:
        coefficients = _pairs(((f"a{k}", a) for k, a in enumerate(test.coefficients, 1)), 4)
        minors = _pairs(((f"H{k}", minor) for k, minor in enumerate(test.minors, 1)), 4)
        outcome = "holds: every minor is" if test.holds else "fails: not every minor is"
        rows += [("polynomial", coefficients), ("Hurwitz minors", minors)]
        rows.append(("Routh–Hurwitz", f"{outcome} above 0"))
    kind = "Equilibrium" if point.kind == "steady" else f"{point.kind.capitalize()} equilibrium"
    stability = point.stability.replace("undecided", "undecided (an eigenvalue has real part 0)")
    return _section(f"{kind}: {stability}", rows)


def control_data(result: "OptimalControl") -> dict[str, Any]:
    plain = ("cost", "final", "baseline_cost", "start_costs", "pontryagin_gap", "converged")
    return {name: getattr(result, name) for name in plain} | {
        "controls": result.controls.to_dict("list")
    }


def control_text(result: "OptimalControl", unit: str) -> str:
    from leptofit.analysis.pontryagin import MAX_GAP

    outcome = "holds" if result.converged else "FAILS"
    gap = f"{result.pontryagin_gap:.1e} of the cost (limit {MAX_GAP:.0e})"
    facts = [
        ("without control", f"{result.baseline_cost:,.7g}"),
        ("starts ended at", "; ".join(f"{cost:,.6g}" for cost in result.start_costs)),
        ("Pontryagin", f"the minimum condition {outcome}, with a gap of {gap}"),
        ("final state", _pairs(result.final.items())),
    ]
    pieces = result.controls.iloc[:-1]
    tenth = len(pieces) // 10
    times = result.controls["time"].to_numpy()[::tenth]
    means = pieces.iloc[:, 1:].groupby(pieces.index // tenth).mean()
    rows = [
        (f"{times[k]:g} to {times[k + 1]:g}", _pairs(row.round(9).items(), 3))
        for k, row in means.iterrows()
    ]
    return "\n\n".join(
        [
            _section(f"Least cost = {result.cost:,.7g}", facts),
            _section(f"Mean controls, by {unit}", rows),
        ]
    )


def audit_text(figures: Sequence["AuditedFigure"]) -> str:
    blocks = []
    for paper in dict.fromkeys(row.paper for row in figures):
        rows = [row for row in figures if row.paper == paper]
        causes = [*dict.fromkeys(row.note for row in rows if row.note)]
        cells = [("where", "figure", "printed", "recomputed", "agrees")] + [
            (
                row.where,
                row.figure,
                row.printed,
                "none" if row.recomputed is None else f"{row.recomputed:.10g}",
                ("yes" if row.agrees else "NO")
                + (f" [{causes.index(row.note) + 1}]" if row.note else ""),
            )
            for row in rows
        ]
        lines = [f"  {line}" for line in aligned(cells)]
        notes = [(f"[{number}]", cause) for number, cause in enumerate(causes, 1)]
        blocks.append("\n".join([_wrap(paper), _section("\n".join(lines), notes)]))
    agreeing = sum(row.agrees for row in figures)
    return "\n\n".join(
        [*blocks, f"{agreeing} of {len(figures)} figures agree to the printed digits."]
    )


def _pairs(values: Iterable[tuple[str, float]], digits: int = 8) -> str:
    return ", ".join(f"{name}={value:.{digits}g}" for name, value in values)


def _section(heading: str, rows: Sequence[tuple[str, str | None]]) -> str:
    width = max((len(label) for label, _ in rows), default=0)
    lines = [_wrap(text, f"  {label:{width}}  ") for label, text in rows if text]
    return "\n".join([heading, *lines])


def _wrap(text: str, label: str = "") -> str:
    indent = " " * len(label)
    return textwrap.fill(
        text,
        LINE_WIDTH,
        initial_indent=label,
        subsequent_indent=indent,
        break_long_words=False,
        break_on_hyphens=False,
    )
