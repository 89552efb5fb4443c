"""NumPyro's NUTS with a dense metric, and diffrax with forward-mode derivatives."""

import time

import diffrax
import jax
import jax.numpy as jnp
import numpy as np
from common import (
    DATA,
    MONTHS,
    PROBLEM,
    SEMARANG_PRIOR,
    START,
    TIMES,
    TOLERANCE,
    report,
    since_launch,
)
from drift import EFFECTS, KNOTS, LIFE, MIDDLE, NORMAL_PRIOR, PEOPLE, RECOVERY, mean_season
from numpyro import distributions as dist
from numpyro.infer.hmc import hmc

jax.config.update("jax_enable_x64", True)
CHAINS, WARM_UP = 1 if PROBLEM == "drift" else 4, 250
DRAWS = {"school": 1_000, "lynx-hare": 1_000, "semarang": 300, "drift": 400}[PROBLEM]


def solve(rates, start, corners=None):
    return diffrax.diffeqsolve(
        diffrax.ODETerm(lambda t, y, _: jnp.array(rates(t, *y))),
        diffrax.Tsit5(),
        t0=0,
        t1=TIMES[-1],
        dt0=0.01,
        y0=jnp.array(start, float),
        saveat=diffrax.SaveAt(ts=TIMES),
        stepsize_controller=diffrax.PIDController(rtol=TOLERANCE, atol=TOLERANCE, step_ts=corners),
        adjoint=diffrax.ForwardMode(),
        max_steps=1_024,
        throw=False,
    ).ys


def school(z):
    beta, gamma, k = jnp.exp(z)
    path = solve(lambda _, s, i: (-beta * s * i / 763, (beta * s / 763 - gamma) * i), [762, 1])
    prior = -0.5 * (beta - 2) ** 2 - 2 * (gamma - 0.4) ** 2 - 5 * k + z.sum()
    noise = dist.NegativeBinomial2(path[1:, 1], 1 / k, validate_args=False)
    return prior + noise.log_prob(DATA["in_bed"]).sum()


def lynx_hare(z):
    alpha, beta, gamma, delta = theta = jnp.exp(z[:4])
    path = solve(lambda _, u, v: ((alpha - beta * v) * u, (delta * u - gamma) * v), jnp.exp(z[4:6]))
    gaps = jnp.log(np.column_stack([DATA["hare"], DATA["lynx"]]) / path[1:]) / jnp.exp(z[6:])
    scaled = (theta - np.array([1, 0.05, 1, 0.05])) / np.array([0.5, 0.05, 0.5, 0.05])
    scaled = jnp.concatenate([scaled, z[4:6] - np.log(10), z[6:] + 1, gaps.ravel()])
    return -0.5 * scaled @ scaled + z[:4].sum() - len(gaps) * z[6:].sum()


def semarang(z):
    r, k, a, b, people = jnp.exp(z[0]), jnp.exp(z[1]), z[2], z[3], 1.7e6

    def rates(t, x, s, e, _):
        angle = 2 * np.pi * t
        infection = k / people * x * jnp.exp(a * jnp.cos(angle) + b * jnp.sin(angle)) * s
        return (
            2 * r * x * (1 - x) - 2 * x,
            (people - s) / 76 - infection,
            infection - 36.5 * e,
            36.5 * e,
        )

    x0, c = jax.nn.sigmoid(z[4:6])
    path = solve(rates, [x0, people, k * x0 * jnp.exp(a) / 36.5, 0])
    cases, deaths, carriage = DATA["cases"], DATA["deaths"], path[12, 0]
    size = jnp.exp(z[6]) * MONTHS
    noise = dist.NegativeBinomial2(jnp.diff(path[:, 3]), size, validate_args=False)
    total = deaths.sum() * jnp.log(c) + (cases - deaths).sum() * jnp.log1p(-c)
    total += noise.log_prob(cases).sum() + 12 * jnp.log(carriage) + 88 * jnp.log1p(-carriage)
    return total - 0.5 * (((z - SEMARANG_PRIOR[0]) / SEMARANG_PRIOR[1]) ** 2).sum()


def drift(z):
    shares, scatter, knots = jax.nn.sigmoid(z[7:11]), jnp.exp(z[6]), EFFECTS @ z[11:]
    reporting, rat_life = 0.01 + 0.99 * shares[0], 0.1 + 2.9 * shares[3]
    level = z[0] - jnp.log(1e5 * reporting * mean_season(*z[2:6]))

    def force(t):
        cos, sin = jnp.cos(2 * np.pi * t), jnp.sin(2 * np.pi * t)
        terms = jnp.array([t - MIDDLE, cos, sin, 2 * cos * cos - 1, 2 * sin * cos])
        return jnp.exp(level + z[1:6] @ terms + jnp.interp(t, KNOTS, knots))

    def rates(t, s, _):
        infection = force(t) * s
        return (PEOPLE - s) / LIFE - infection, infection

    path = solve(rates, [PEOPLE * RECOVERY / (RECOVERY + force(0.0)), 0], KNOTS)
    cases, deaths, mean = DATA["cases"], DATA["deaths"], reporting * jnp.diff(path[:, 1])
    noise = dist.NegativeBinomial2(mean, MONTHS / scatter**2, validate_args=False)
    hits = np.array([0, deaths.sum(), 12 + 1, 0])
    misses = np.array([0, (cases - deaths).sum(), 88 + 8, 0])
    total = (hits + 1) @ jnp.log(shares) + (misses + 1) @ jnp.log1p(-shares)
    total += noise.log_prob(cases).sum() + 2 * jnp.log(reporting) + 49 * jnp.log1p(-reporting)
    total -= 0.5 * (((z[:6] - NORMAL_PRIOR[0]) / NORMAL_PRIOR[1]) ** 2).sum()
    total -= 0.5 * (scatter / 1.5) ** 2 + 2 * jnp.log(rat_life / 0.6) ** 2 + jnp.log(rat_life)
    return total + z[6] - 12 * jnp.log1p(z[11:] @ z[11:] / 4)


density = {"school": school, "lynx-hare": lynx_hare, "semarang": semarang, "drift": drift}[PROBLEM]
begin, step = hmc(lambda z: -density(z))
options = {"dense_mass": True, "forward_mode_differentiation": True, "step_size": 0.05}
first = jax.jit(lambda z: begin(z, WARM_UP, rng_key=jax.random.PRNGKey(0), **options))(START)


@jax.jit
def advance(state):
    """Fifty steps, so that warm-up and sampling share one compilation."""
    return jax.lax.scan(lambda state, _: (new := step(state), new.z), state, length=50)


advance = advance.lower(first).compile()
start_up, seconds, chains = since_launch(), np.zeros(2), []
for chain in range(CHAINS):
    state = first._replace(rng_key=jax.random.PRNGKey(chain))
    for phase, steps in enumerate([WARM_UP, DRAWS]):
        began, parts = time.process_time(), []
        for _ in range(steps // 50):
            state, z = advance(state)
            parts.append(np.asarray(z))
        seconds[phase] += time.process_time() - began
    chains.append(np.concatenate(parts))
report(np.array(chains)[:, :, None], jax.jit(density), start_up, *seconds)
