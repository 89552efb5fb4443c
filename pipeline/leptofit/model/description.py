"""A model in words and formulas, as plain data that can be stored as JSON."""

import math
import re
from dataclasses import asdict
from functools import lru_cache

import sympy

from leptofit.model.expression import NAME, Term, parse
from leptofit.model.printing import as_latex
from leptofit.model.symbolic import Model, Parameter, symbol
from leptofit.results.description import (
    Description,
    Equation,
    EventDescription,
    Formula,
    ObservationDescription,
    ParameterDescription,
)


def describe(model: Model) -> Description:
    """Every formula is a `text` and a `latex`, in the file's own names."""
    outline = model.outline
    sums = {name: " + ".join(parts) for name, parts in model.stages.items()}
    return {
        "name": model.name,
        "title": model.title,
        "about": model.about,
        "time_unit": model.time_unit,
        "r0": {"of": model.r0_of, "note": model.r0_note},
        "compartments": [
            {
                "name": name,
                "about": about,
                "host": host,
                "infected": name in outline.infected,
                "initial": _formula(model.written.get(("initial", name), "0")),
            }
            for (name, about), host in zip(outline.compartments.items(), outline.hosts, strict=True)
        ],
        "flows": [
            {
                "name": name,
                "from": flow.source,
                "to": flow.target,
                "new_infection": flow.new_infection,
                "rate": _formula(model.written["flows", name, "rate"]),
            }
            for name, flow in outline.flows.items()
        ],
        "equations": [_equation(model, name) for name in model.compartments],
        "definitions": [
            _definition(name, text) for name, text in (sums | _texts(model, "define")).items()
        ],
        "parameters": [
            _parameter(model, ("parameters", name), parameter)
            for name, parameter in model.parameters.items()
            if name not in model.dates
        ],
        "observations": [_observation(model, name) for name in model.observations],
        "interventions": {name: each.about for name, each in model.interventions.items()},
        "uncertain": {
            name: [
                _parameter(model, ("interventions", name, "uncertain", size), parameter)
                for size, parameter in each.uncertain.items()
            ]
            for name, each in model.interventions.items()
        },
        "dynamics": "stochastic" if model.is_stochastic else "deterministic",
        "start": _formula(model.written["start",]),
        "equilibrium": "endemic" if model.starts_endemic else None,
        "events": [_event(model, name) for name in model.events],
        "derived": [_definition(name, text) for name, text in _texts(model, "derived").items()],
    }


def _texts(model: Model, section: str) -> dict[str, str]:
    return {str(key[1]): text for key, text in model.written.items() if key[0] == section}


def _event(model: Model, name: str) -> EventDescription:
    event = model.events[name]
    return {
        "name": name,
        "at": [model.written["events", name, "at", index] for index in range(len(event.times))],
        "from": event.source,
        "to": event.target,
        "amount": _formula(model.written["events", name, "amount"]),
        "about": event.about,
    }


def _formula(text: str) -> Formula:
    return {"text": " ".join(text.split()), "latex": _latex(text)}


@lru_cache(maxsize=2**10)
def _latex(text: str) -> str:
    return as_latex(_unexpanded(text), order=re.findall(NAME, text))


@lru_cache(maxsize=2**10)
def _unexpanded(text: str) -> sympy.Expr:
    return parse(text, lambda name: Term(symbol(name))).expr


def _definition(name: str, text: str) -> Equation:
    left, right = _formula(name), _formula(text)
    return {
        "name": name,
        "text": f"{left['text']} = {right['text']}",
        "latex": f"{left['latex']} = {right['latex']}",
    }


def _equation(model: Model, name: str) -> Equation:
    """The inflows and then the outflows, each in the file's order."""
    text = latex = ""
    for sign, end in [("+", "target"), ("-", "source")]:
        for label, flow in model.flows.items():
            if getattr(flow, end) == name:
                written = model.written["flows", label, "rate"]
                rate = _formula(written)
                if _unexpanded(written).is_Add or "-" in (rate["text"][0], rate["latex"][0]):
                    rate = {"text": f"({rate['text']})", "latex": rf"\left({rate['latex']}\right)"}
                text, latex = f"{text} {sign} {rate['text']}", f"{latex} {sign} {rate['latex']}"
    return {
        "name": name,
        "text": f"d{name}/dt ={text.removeprefix(' +') or ' 0'}",
        "latex": rf"\frac{{d{as_latex(symbol(name))}}}{{dt}} ={latex.removeprefix(' +') or ' 0'}",
    }


def _parameter(model: Model, key: tuple[str, ...], parameter: Parameter) -> ParameterDescription:
    name = key[-1]
    curve = model.covariates.get(name) or model.variations.get(name)
    low, high = (limit if math.isfinite(limit) else None for limit in parameter.limits)
    return {
        "name": name,
        "latex": as_latex(symbol(name)),
        "value": parameter.value,
        "prior": model.written.get((*key, "prior")),
        "min": low,
        "max": high,
        "range": parameter.range and [*parameter.range],
        "from": parameter.link,
        "fit_if": parameter.fit_if,
        "curve": asdict(curve) if curve else None,
        "about": parameter.about,
        "reason": parameter.reason,
        "spread": model.written.get((*key, "pool", "spread")),
        "spread_reason": parameter.pool.reason if parameter.pool else "",
    }


def _observation(model: Model, name: str) -> ObservationDescription:
    seen = model.observations[name]
    parts = {key[2]: text for key, text in model.written.items() if key[:2] == ("observe", name)}
    return {
        "name": name,
        "kind": seen.kind,
        "mean": _formula(parts[seen.kind]),
        "noise": "binomial" if "chance" in parts else seen.noise,
        "chance": _formula(parts["chance"]) if "chance" in parts else None,
        "size": _formula(parts["size"]) if "size" in parts else None,
        "sd": _formula(parts["sd"]) if "sd" in parts else None,
        "per": seen.per,
        "of": seen.of,
        "scale": _formula(parts["scale"]) if "scale" in parts else None,
        "df": _formula(parts["df"]) if "df" in parts else None,
        "delay": {"mean": _formula(parts["delay"]), "stages": seen.delay.stages}
        if seen.delay
        else None,
    }
