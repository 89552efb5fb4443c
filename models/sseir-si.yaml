format: 1
title: SSEIR-SI, with hygiene awareness
about: >-
  The model of Yaqin, Agustin and Artiono (SEPREN 7(1), 2025). People are born with clean habits
  and can be infected by rats only once they lapse. The paper's equation 1 prints (eta_H - delta);
  its equilibrium and eigenvalues need the plus sign that is used here.
time_unit: day
compartments:
  S_C: people with clean habits
  S_H: susceptible people
  E_H: exposed people
  I_H: ill people
  R_H: recovered people
  S_R: susceptible rats
  I_R: infected rats
infected: [E_H, I_H, I_R]
r0: {of: rats}

parameters:  # the paper's Table 2
  Lambda_H: {value: 10451, min: 0, about: people born a day}
  Lambda_R: {value: 5000, min: 0, about: rats born a day}
  delta: {value: 0.02, min: 0, about: rate at which clean habits lapse}
  kappa: {value: 1e-7, min: 0, about: transmission from rats to people}
  beta_H: {value: 0.05, min: 0, about: rate at which the exposed fall ill}
  beta_R: {value: 1e-4, min: 0, about: transmission among rats}
  gamma: {value: 0.1, min: 0, about: recovery rate of the ill}
  tau: {value: 0.05, min: 0, about: recovery rate of the exposed}
  nu: {value: 0.118, min: 0, about: death rate from the disease}
  theta: {value: 0.05, min: 0, about: rate at which the recovered return to clean habits}
  eta_H: {value: 0.042, min: 0, about: natural death rate of people}
  eta_R: {value: 0.9, min: 0, about: natural death rate of rats}

flows:
  birth: {to: S_C, rate: Lambda_H}
  lapse: {from: S_C, to: S_H, rate: delta * S_C}
  spillover: {from: S_H, to: E_H, rate: kappa * I_R * S_H, new_infection: true}
  onset: {from: E_H, to: I_H, rate: beta_H * E_H}
  early_recovery: {from: E_H, to: R_H, rate: tau * E_H}
  recovery: {from: I_H, to: R_H, rate: gamma * I_H}
  waning: {from: R_H, to: S_C, rate: theta * R_H}
  fatal_illness: {from: I_H, rate: nu * I_H}
  death_S_C: {from: S_C, rate: eta_H * S_C}
  death_S_H: {from: S_H, rate: eta_H * S_H}
  death_E_H: {from: E_H, rate: eta_H * E_H}
  death_I_H: {from: I_H, rate: eta_H * I_H}
  death_R_H: {from: R_H, rate: eta_H * R_H}
  rat_birth: {to: S_R, rate: Lambda_R}
  rat_infection: {from: S_R, to: I_R, rate: beta_R * I_R * S_R, new_infection: true}
  death_S_R: {from: S_R, rate: eta_R * S_R}
  death_I_R: {from: I_R, rate: eta_R * I_R}

initial: {S_C: 1000, S_H: 500, E_H: 50, I_H: 20, R_H: 10, S_R: 800, I_R: 30}

scenarios:
  disease-free: {about: "the paper's Figure 2, over 200 days"}
  endemic: {about: "the paper's Figure 3: rats live longer", set: {eta_R: 0.6}}

calibration:
  about: >-
    The model of Yaqin, Agustin and Artiono (SEPREN 7(1), 2025), with the region's population and
    realistic lives and illness. The rats are at their endemic equilibrium, and people's exposure
    has a trend, season, weather and drift. No data bear on delta and theta, which keep the paper's
    values.
  compartments:
    S_R: share of rats that are susceptible
    I_R: share of rats that are carriers
  r0:
    note: >-
      above 1 by assumption, as the rats are taken to be a steady reservoir; only a rat survey
      informs it
  include: [shared/exposure, shared/swings, shared/rats]
  parameters:
    N: {value: 1330983, from: population, about: people}
    life: {value: 27901, from: life_expectancy, about: days of life}
    incubation: {value: 7, range: [2, 29], about: days from exposure to illness (US CDC)}
  define:
    year: 365.25
    eta_H: 1 / life
    eta_R: 1 / (year * rat_life)
    beta_H: 1 / (2 * incubation)  # as in the paper, half of the exposed fall ill
    tau: beta_H
    nu: reporting * fatality / illness
    gamma: 1 / illness - nu
    # The equilibrium that has this incidence and carriage, and the rates that hold it.
    daily_cases: incidence * N / (100000 * year * reporting)
    E_H0: daily_cases / beta_H
    I_H0: daily_cases / (eta_H + 1 / illness)
    R_H0: (gamma * I_H0 + tau * E_H0) / (eta_H + theta)
    Lambda_H: eta_H * N + nu * I_H0
    S_C0: (Lambda_H + theta * R_H0) / (eta_H + delta)
    S_H0: N - S_C0 - E_H0 - I_H0 - R_H0
    kappa: (eta_H + beta_H + tau) * E_H0 / (carriage * S_H0)
    Lambda_R: eta_R
    beta_R: eta_R / (1 - carriage)
  flows:
    spillover: {rate: kappa * change * I_R * S_H}
  initial:
    S_C: S_C0
    S_H: S_H0
    E_H: E_H0 * change
    I_H: I_H0 * change
    R_H: R_H0
    S_R: 1 - carriage
    I_R: carriage
  observe:
    cases: {total: reporting * onset}
    rat_carriage: {share: I_R, noise: binomial}
  scenarios: null
