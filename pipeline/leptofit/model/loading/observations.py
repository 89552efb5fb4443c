"""From an entry of `observe` to a checked observation."""

import re

import sympy

from leptofit.document import Document, Key
from leptofit.model.expression import NAME
from leptofit.model.loading.schema import DelayEntry, ObserveEntry
from leptofit.model.loading.scope import Scope
from leptofit.model.noise import NOISES
from leptofit.model.symbolic import Delay, Observation
from leptofit.model.unevaluated import Step

_TABLE_KEYS = ("region", "start", "end", "time", "source")
_BINOMIAL = "binomial noise takes one 'share'; or one 'total' or 'level', and 'chance'."


def observation(
    document: Document, scope: Scope, name: str, entry: ObserveEntry, is_stochastic: bool
) -> Observation:
    key, given = ("observe", name), entry.model_dump(exclude_none=True)
    if name in _TABLE_KEYS:
        raise document.error(key, f"every table has its own '{name}' column.", "Use another name.")
    # Arrivals that are each seen by chance are Poisson about what the equations give.
    is_binomial = entry.noise == "binomial"
    by_chance = is_binomial and entry.share is None and bool(given.keys() & {"total", "level"})
    family = "poisson" if by_chance else entry.noise
    noise = NOISES[family]
    kind = next((kind for kind in noise.kinds if kind in given), noise.kinds[0])
    settings = ["chance"] if by_chance else [x for x in (noise.spread_key, noise.shape_key) if x]
    required = [kind, *settings]
    of_total = ["delay", "reported", "per" if noise.spread_adds_up else ""]
    optional = {"total": of_total, "share": ["of"]}
    usage = f"{entry.noise} noise takes one {' or '.join(map(repr, noise.kinds))}"
    usage += f", and {' and '.join(map(repr, settings))}." if settings else "."
    if not document.is_own(key, "reported"):
        given.pop("reported", None)
    usage = _BINOMIAL if is_binomial else usage
    if entry.delay and kind != "total":
        raise document.error((*key, "delay"), "only a total can be delayed.", "Remove the delay.")
    for extra in sorted(given.keys() - {"noise", *required, *optional.get(kind, ())}):
        raise document.error((*key, extra), f"'{extra}' does not belong here.", usage)
    for missing in required:
        if missing not in given:
            raise document.error(key, f"'{name}' lacks '{missing}'.", usage)

    parsed = {part: scope.parse((*key, part), given[part]) for part in required}
    chance = parsed.get("chance")
    if chance is not None and chance.is_zero:
        raise document.error((*key, "chance"), "no one would be seen.", "Give a chance above 0.")
    if chance is not None and not (
        chance.is_number or given["chance"] in document.data.get("parameters", ())
    ):
        chance *= sympy.sqrt(2 * Step(chance) * Step(1 - chance) - 1)  # no number outside 0 to 1
    counted = None
    if is_stochastic:
        counted = scope.counted((*key, kind)) if kind == "total" else parsed[kind]
    return Observation(
        kind=kind,
        mean=parsed[kind] if chance is None else chance * parsed[kind],
        noise=family,
        spread=parsed.get(noise.spread_key or "", sympy.S.One),
        per=entry.per,
        of=entry.of,
        shape=parsed.get(noise.shape_key or ""),
        delay=_delay(document, scope, (*key, "delay", "mean"), entry.delay)
        if entry.delay
        else None,
        chance=chance,
        counted=counted,
        reported=_reported(document, key, entry),
    )


def _reported(document: Document, key: Key, entry: ObserveEntry) -> str | None:
    """One that is inherited is dropped, if the extending file has done away with it."""
    factors = [*re.findall(NAME, entry.total or ""), entry.chance]
    if entry.reported in factors and entry.reported in document.data.get("parameters", ()):
        return entry.reported
    if entry.reported and document.is_own(key, "reported"):
        message = f"'{entry.reported}' is not a parameter by which this total is multiplied."
        remedy = "Name the share of cases that are reported, as in total: reporting * infection."
        raise document.error((*key, "reported"), message, remedy)
    return None


def _delay(document: Document, scope: Scope, key: Key, entry: DelayEntry) -> Delay:
    mean = scope.constant(key, entry.mean)
    if mean.is_number and mean <= 0:
        raise document.error(key, "a delay must be above 0.", "Lengthen it, or remove it.")
    return Delay(mean, entry.stages)
