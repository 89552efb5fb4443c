format: 1
title: SIRS-SI (a reconstruction)
about: >-
  A reconstruction of the model in Andriani's thesis (IPB University, 2024), which follows
  Pimpunchat et al. (Applied Mathematics 4, 2013). Only the thesis's front matter was at hand, so
  the equations are inferred from its abstract, and the values are illustrations, not its own.
time_unit: day
compartments:
  s: share of people that are susceptible
  i: share of people that are ill
  r: share of people that are immune
  i_V: share of rats that are carriers
infected: [i, i_V]
r0: {of: rats, note: from a reconstruction of the thesis's equations}

parameters:
  mu: {value: 4e-5, min: 0, about: birth and death rate of people}
  gamma_H: {value: 0.001, min: 0, about: transmission from rats to people}
  rho: {value: 0.07, min: 0, about: recovery rate}
  omega: {value: 0.003, min: 0, about: rate at which immunity wanes}
  gamma_V: {value: 0.01, min: 0, about: transmission among rats}
  lambda_V: {value: 0.005, min: 0, about: birth and death rate of rats}

flows:
  birth: {to: s, rate: mu}
  spillover: {from: s, to: i, rate: gamma_H * i_V * s, new_infection: true}
  recovery: {from: i, to: r, rate: rho * i}
  waning: {from: r, to: s, rate: omega * r}
  death_s: {from: s, rate: mu * s}
  death_i: {from: i, rate: mu * i}
  death_r: {from: r, rate: mu * r}
  rat_infection: {to: i_V, rate: gamma_V * i_V * (1 - i_V), new_infection: true}
  rat_death: {from: i_V, rate: lambda_V * i_V}

initial: {s: 0.99, i: 0.01, r: 0, i_V: 0.1}

scenarios:
  endemic: {about: rats infect one another faster than they die}
  disease-free: {about: rats die faster, set: {lambda_V: 0.02}}
  less-contact: {about: rats infect one another less, set: {gamma_V: 0.004}}

calibration:
  about: >-
    A reconstruction of the model in Andriani's thesis (IPB University, 2024), with the region's
    population and realistic lives and illness. The rats are at their endemic equilibrium, and
    people's exposure has a trend, season, weather and drift. No data bear on omega. The equations
    have no death from the disease, so deaths are only counted as a share of the cases.
  r0:
    note: >-
      from a reconstruction; above 1 by assumption, as the rats are taken to be a steady reservoir;
      only a rat survey informs it
  include: [shared/exposure, shared/swings, shared/rats]
  parameters:
    N: {value: 1330983, from: population, about: people}
    life: {value: 27901, from: life_expectancy, about: days of life}
  define:
    year: 365.25
    mu: 1 / life
    lambda_V: 1 / (year * rat_life)
    rho: 1 / illness
    # The equilibrium that has this incidence and carriage, and the rates that hold it.
    daily_risk: incidence / (100000 * year * reporting)
    i0: daily_risk / (mu + rho)
    r0: rho * i0 / (mu + omega)
    gamma_H: daily_risk / (carriage * (1 - i0 - r0))
    gamma_V: lambda_V / (1 - carriage)
  flows:
    spillover: {rate: gamma_H * change * i_V * s}
  initial: {s: 1 - i0 - r0, i: i0 * change, r: r0, i_V: carriage}
  observe:
    cases: {total: reporting * N * spillover}
    rat_carriage: {share: i_V, noise: binomial}
  scenarios: null
