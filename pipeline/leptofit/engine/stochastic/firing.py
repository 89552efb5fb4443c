"""One round of the stochastic solver: reactions fire one by one, or many at a time in a leap.

A reaction that changes a small compartment always fires one by one, by Gillespie's direct method.
The others leap, as in Cao, Gillespie and Petzold (2006), J. Chem. Phys. 124, 044109, but by the
weak trapezoidal rule, which is of second order: Anderson and Koyama (2012), Multiscale Model.
Simul. 10, 1493–1524.

A guided total is steered towards the count that was observed, with a weight that makes up for it.
Golightly and Wilkinson (2015), Stat. Appl. Genet. Mol. Biol. 14, 169–188.
"""

import math
import operator
from collections.abc import Iterable, Sequence
from functools import reduce
from itertools import accumulate, pairwise

from leptofit.engine.compiler.code import Code, Variables
from leptofit.engine.compiler.elementary import log
from leptofit.engine.compiler.formulas import Formulas
from leptofit.engine.compiler.lanes import Lanes, Vector, where
from leptofit.engine.compiler.random import Stream
from leptofit.engine.stochastic.propensities import Propensities

SMALL = 20
"""A compartment with fewer than this, over the tolerance, changes only one at a time."""
DRIFT, TURNOVER = 0.05, 0.4
"""Times the tolerance, the shares of a compartment by which it may be expected to change in a leap,
and that may leave it."""
WORTH_A_LEAP = 16
"""Fewer firings are quicker one by one."""
_SDS = 4
"""A leap goes at most half way to a switch on a compartment, and stays this many sds from it."""
MOST_SINGLE, BESIDE_A_LEAP = 64, 16
"""Firings one by one, after which it is decided afresh what leaps. The second is for a lane that
would otherwise keep a leaping neighbour waiting."""


class Round:
    """`now` has the time `t`, the states `x`, the `totals`, the `log_weight`, and for a guided
    total how many are `left` to be counted by the time `due`, and the `lead` before that from
    which it is steered. `given` follows the states in a rate.
    """

    def __init__(
        self, code: Code, rules: Propensities, now: Variables, stream: Stream, given: Vector
    ) -> None:
        self._code, self._rules, self._now, self._stream = code, rules, now, stream
        self._given = given

    def take(self, end: Lanes, going: Lanes, tolerance: Lanes) -> None:
        """Move the lanes that are `going` some way towards the time `end`."""
        code, now = self._code, self._now
        leaps, length = self._plan(end, tolerance)
        leaps = [leap & going for leap in leaps]
        is_leaping = _any(leaps)
        last = where(is_leaping & (now.t + length < end), now.t + length, end)
        leap = Variables(code, due=[0.0] * len(leaps), until=now.t, half=0, most=MOST_SINGLE)
        for _ in code.if_any(is_leaping):
            leap.most = where(is_leaping, MOST_SINGLE, BESIDE_A_LEAP)
        leap.until = where(going, where(is_leaping, (now.t + last) / 2, last), now.t)
        for active in code.while_any(lambda: leap.half < where(is_leaping, 2, 1)):
            began = now.t
            self._fire_singly(leap, leaps)
            for _ in code.if_any(is_leaping & active):
                before = self._rates()
                self._leap([where(x, y, 0) for x, y in zip(leaps, leap.due, strict=True)], began)
                # The second half makes up for the change of rate that the first has missed.
                elapsed = now.t - began
                leap.due = [(b - a) * elapsed for a, b in zip(before, self._rates(), strict=True)]
            leap.half += 1
            second = where(now.t < leap.until, now.t + (now.t - began), last)
            leap.until = where(is_leaping, second, now.t)

    def _plan(self, end: Lanes, tolerance: Lanes) -> tuple[list[Lanes], Lanes]:
        """Which reactions leap, and for how long."""
        rules, now, rates = self._rules, self._now, self._rates()
        x, is_large, speed = now.x, {}, self._code.constant(0)
        for i, slope in zip(rules.drivers, self._of(rules.slopes), strict=True):
            moves = [
                rate * own[i] for rate, own in zip(rates, rules.changes, strict=True) if i in own
            ]
            net, out = abs(self._sum(moves)), self._sum((-move).at_least(0) for move in moves)
            drift = net / (DRIFT * x[i]).at_least(x[i].sqrt())
            turnover = (out / x[i]).at_least(abs(slope)) * (1 / TURNOVER)
            is_large[i] = x[i] * tolerance >= SMALL
            speed = speed.at_least(where(is_large[i], drift.at_least(turnover), 0))
        parts = iter(self._of(rules.thresholds))
        for gap in parts:
            steps = [(rate, next(parts)) for rate in rates]
            drift = abs(self._sum(rate * step for rate, step in steps))
            variance = self._sum(abs(rate) * step * step for rate, step in steps)
            speed = speed.at_least(2 * drift / abs(gap) + _SDS**2 * variance / (gap * gap))
        always = self._code.constant(0).equals(0)
        may = [
            reduce(operator.and_, [is_large[i] for i in own if i in is_large], always)
            for own in rules.changes
        ]
        if rules.guided:
            has_many = now.left * tolerance >= SMALL
            may = [can & has_many if k in rules.guided else can for k, can in enumerate(may)]
            is_counting = has_many & (now.left < math.inf)
            speed = speed.at_least(where(is_counting, 1 / (TURNOVER * (now.due - now.t)), 0))
        rest = end - now.t
        length = rest / (rest * speed / tolerance).ceil().at_least(1)
        many = self._sum(where(can, abs(rate), 0) for can, rate in zip(may, rates, strict=True))
        is_worth = many * length > WORTH_A_LEAP
        return [can & is_worth for can in may], length

    def _fire_singly(self, leap: Variables, leaps: Sequence[Lanes]) -> None:
        """Up to the time `leap.until`. Meanwhile the firings of those that leap fall `due`."""
        code, rules, now = self._code, self._rules, self._now
        own = Variables(code, fired=0, ratio=1)
        for going in code.while_any(lambda: (now.t < leap.until) & (own.fired < leap.most)):
            rates, t = self._rates(), now.t
            hazards = [where(x, 0, abs(rate)) for x, rate in zip(leaps, rates, strict=True)]
            if rules.guided:
                natural = self._sum(hazards[k] for k in rules.guided)
                tilt = self._tilt(self._sum(rates[k] for k in rules.guided), t)
                hazards = [x * tilt if k in rules.guided else x for k, x in enumerate(hazards)]
            edges = [*accumulate(hazards)]
            for_time, for_choice = self._stream.uniforms()
            following = t - log(for_time) / edges[-1]
            fires = going & (following < leap.until)
            now.t = where(fires, following, where(going, leap.until, t))
            elapsed, mark = now.t - t, where(fires, for_choice * edges[-1], math.inf)
            leap.due = [x.times_plus(elapsed, due) for x, due in zip(rates, leap.due, strict=True)]
            rests = self._of(rules.rests)
            totals = now.totals
            for total, rest in zip(rules.integrated, rests, strict=True):
                totals[total] += rest * elapsed
            now.totals = totals

            is_below = [mark < edge for edge in edges]
            is_chosen = [
                is_below[0],
                *(b & ~a for a, b in pairwise(is_below)),
            ]
            signs = (where(rate < 0, -1, 1) for rate in rates)
            self._apply([where(x, sign, 0) for x, sign in zip(is_chosen, signs, strict=True)])
            own.fired += 1
            now.faults += where(going & ~(edges[-1] < math.inf), 1, 0)
            if rules.guided:
                now.log_weight += (tilt - 1) * natural * elapsed
                own.ratio *= where(_any(is_chosen[k] for k in rules.guided), tilt, 1)
                for _ in code.if_any((own.ratio < 1e-100) | (own.ratio > 1e100)):
                    now.log_weight, own.ratio = now.log_weight - log(own.ratio), 1
        if rules.guided:
            now.log_weight -= log(own.ratio)

    def _leap(self, due: Vector, began: Lanes) -> None:
        """No reaction takes more than its source has left."""
        rules, now = self._rules, self._now
        means, x = [abs(mean) for mean in due], now.x
        now.faults += where(self._sum(means) < math.inf, 0, 1)
        if rules.guided:
            means = [due[k].at_least(0) if k in rules.guided else y for k, y in enumerate(means)]
            natural = self._sum(means[k] for k in rules.guided)
            tilt = self._tilt(natural / (now.t - began), began)
            means = [y * tilt if k in rules.guided else y for k, y in enumerate(means)]
        counts = []
        for mean, signed, changes in zip(means, due, rules.changes, strict=True):
            count = self._stream.poisson(mean)
            for i, change in changes.items():
                count = where(signed * change < 0, count.at_most(x[i]), count)
            counts.append(where(signed < 0, -count, count))
            for i, change in changes.items():
                x[i] += change * counts[-1]
        self._apply(counts)
        if rules.guided:
            seen = self._sum(counts[k] for k in rules.guided)
            now.log_weight += (tilt - 1) * natural - where(seen > 0, seen * log(tilt), 0)

    def _tilt(self, rate: Lanes, t: Lanes) -> Lanes:
        """The factor on the guided `rate` that spreads what is left over the time that is."""
        now = self._now
        is_time = (t < now.due) & ((now.due - t <= now.lead) | (now.left < 1))
        is_guided = (now.left < math.inf) & (rate > 0) & is_time
        return where(is_guided, now.left.at_least(0) / ((now.due - t) * rate), 1)

    def _apply(self, counts: Vector) -> None:
        rules, now = self._rules, self._now
        x, totals = now.x, now.totals
        for (total, k), weight in zip(rules.tallied, self._of(rules.weights), strict=True):
            totals[total] += where(counts[k].equals(0), 0, weight * counts[k])
        for count, changes in zip(counts, rules.changes, strict=True):
            for i, change in changes.items():
                x[i] = x[i] + count if change > 0 else x[i] - count
        now.x, now.totals = x, totals
        if rules.guided:
            now.left -= self._sum(counts[k] for k in rules.guided)

    def _rates(self) -> Vector:
        """Nothing leaves an empty compartment, even if its rate is then no number."""
        x, rates = self._now.x, []
        for rate, changes in zip(self._of(self._rules.rates), self._rules.changes, strict=True):
            for i, change in changes.items():
                takes = ~(rate <= 0) if change < 0 else rate < 0
                rate = where(takes & (x[i] < 1), 0, rate)
            rates.append(rate)
        return rates

    def _of(self, formulas: Formulas) -> Vector:
        return formulas(self._code, *self._now.x, *self._given)

    def _sum(self, terms: Iterable[Lanes]) -> Lanes:
        return reduce(operator.add, terms, self._code.constant(0))


def _any(conditions: Iterable[Lanes]) -> Lanes:
    return reduce(operator.or_, conditions)
