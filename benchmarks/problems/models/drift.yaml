format: 1
title: The spillover model with a drift of 20 knots, as a fixed problem for speed
about: >-
  The equations and priors of the bundled model, copied so that the reference posterior outlasts a
  change to it. The knots are 0.4 years apart, the closest that Semarang's 59 rows allow.
time_unit: year
compartments:
  S_r: share of rats that are susceptible
  I_r: share of rats that are carriers
  S: susceptible people
  I: ill people
  R: recovered people
parameters:
  N: 1.7e6
  life: 76.39
  middle: {value: 0, from: midpoint}
  incidence: {value: 2, prior: "lognormal(log(2), 2.5)"}
  trend: {value: 0, prior: "normal(0, 0.15)"}
  season_cos: {value: 0, prior: "normal(0, 0.6)"}
  season_sin: {value: 0, prior: "normal(0, 0.6)"}
  second_cos: {value: 0, prior: "normal(0, 0.2)"}
  second_sin: {value: 0, prior: "normal(0, 0.2)"}
  scatter: {value: 0.5, prior: "normal(0, 1.5)", min: 0}
  reporting: {value: 0.05, prior: "beta(3, 50)", min: 0.01}
  fatality: {value: 0.2, prior: "uniform(0, 1)"}
  carriage: {value: 0.15, prior: "beta(2, 9)"}
  rat_life: {value: 0.6, prior: "lognormal(log(0.6), 0.5)", min: 0.1, max: 3}
variations:
  drift: {sd: 0.3, every: 0.4, memory: 3}
define:
  angle: 2 * pi * t
  first_wave: season_cos * cos(angle) + season_sin * sin(angle)
  second_wave: second_cos * (2 * cos(angle)^2 - 1) + second_sin * 2 * sin(angle) * cos(angle)
  swing: (season_cos^2 + season_sin^2) / 4
  overlap: (season_cos^2 - season_sin^2) * second_cos + 2 * season_cos * season_sin * second_sin
  mean_season: >-
    (1 + swing + swing^2 / 4 + swing^3 / 36) * (1 + (second_cos^2 + second_sin^2) / 4)
    + overlap * (1 + swing / 3) / 8
  change: exp(trend * (t - middle) + drift + first_wave + second_wave - log(mean_season))
  exposure: incidence / 100000 / (reporting * carriage) * change
  rat_contact: 1 / (rat_life * (1 - carriage))
  gamma: 365.25 / 14
  ill_at_start: N * exposure * carriage / (gamma + exposure * carriage)
flows:
  rat_birth: {to: S_r, rate: 1 / rat_life + 4 * (1 - S_r - I_r)}
  rat_infection: {from: S_r, to: I_r, rate: rat_contact * S_r * I_r}
  rat_death_S: {from: S_r, rate: S_r / rat_life}
  rat_death_I: {from: I_r, rate: I_r / rat_life}
  birth: {to: S, rate: N / life}
  spillover: {from: S, to: I, rate: exposure * I_r * S}
  recovery: {from: I, to: R, rate: (1 - reporting * fatality) * gamma * I}
  fatal_illness: {from: I, rate: reporting * fatality * gamma * I}
  death_S: {from: S, rate: S / life}
  death_I: {from: I, rate: I / life}
  death_R: {from: R, rate: R / life}
initial: {S_r: 1 - carriage, I_r: carriage, S: N - ill_at_start, I: ill_at_start, R: 0}
observe:
  cases: {total: reporting * spillover, noise: negative_binomial, size: 1 / scatter^2, per: month}
  deaths: {share: fatality, of: cases, noise: binomial}
  rat_carriage: {share: I_r / (S_r + I_r), noise: binomial}
