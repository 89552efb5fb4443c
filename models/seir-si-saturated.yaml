format: 1
title: SEIR-SI, with saturated incidence and control
about: >-
  The model of Ammara, Miswanto and Windarto (Universitas Airlangga). Rats and people grow
  logistically, infection saturates as the infected become many, and sanitation and treatment
  are controls.
time_unit: day
compartments:
  S_r: susceptible rats
  I_r: infected rats
  S_h: susceptible people
  E_h: exposed people
  I_h: ill people
  R_h: recovered people
infected: [I_r, E_h, I_h]
r0: {of: rats}

parameters:  # the paper's Table 3
  t_h: {value: 0.02, min: 0, about: transmission from rats to people}
  t_r: {value: 1e-4, min: 0, about: transmission among rats}
  c_r: {value: 0.003, min: 0, about: growth rate of rats}
  mu_h: {value: 3.913e-5, min: 0, about: natural death rate of people}
  mu_r: {value: 0.001815, min: 0, about: death rate of infected rats}
  d_h: {value: 0.01, min: 0, about: death rate from the disease}
  b_h: {value: 0.5, min: 0, about: growth rate of people}
  r_h: {value: 5e-5, min: 0, about: recovery rate}
  a_h: {value: 0.013, min: 0, about: rate at which immunity wanes}
  delta_h: {value: 0.05, min: 0, about: rate at which the exposed fall ill}
  alpha: {value: 0.05, min: 0, about: saturation of infection among rats}
  beta: {value: 0.0083, min: 0, about: saturation of infection among people}
  M1: {value: 30, min: 0, about: carrying capacity of rats}
  M2: {value: 300, min: 0, about: carrying capacity of people}
  u1: {value: 0, min: 0, max: 1, about: "sanitation: the share of exposure that is prevented"}
  u2: {value: 0, min: 0, about: "treatment: added recovery rate"}
  A: {value: 1, min: 0, about: weight of sanitation in the cost}
  B: {value: 1, min: 0, about: weight of treatment in the cost}

flows:
  rat_growth: {to: S_r, rate: c_r * S_r * (1 - S_r / M1)}
  rat_infection: {from: S_r, to: I_r, rate: t_r * S_r * I_r / (1 + alpha * I_r), new_infection: true}
  rat_death: {from: I_r, rate: mu_r * I_r}
  growth: {to: S_h, rate: b_h * S_h * (1 - S_h / M2)}
  spillover:
    from: S_h
    to: E_h
    rate: (1 - u1) * t_h * S_h * I_r / (1 + beta * I_h)
    new_infection: true
  onset: {from: E_h, to: I_h, rate: delta_h * E_h}
  recovery: {from: I_h, to: R_h, rate: (r_h + u2) * I_h}
  waning: {from: R_h, to: S_h, rate: a_h * R_h}
  fatal_illness: {from: I_h, rate: d_h * I_h}
  death_E_h: {from: E_h, rate: mu_h * E_h}
  death_I_h: {from: I_h, rate: mu_h * I_h}
  death_R_h: {from: R_h, rate: mu_h * R_h}

initial: {S_r: 80, I_r: 50, S_h: 180, E_h: 50, I_h: 50, R_h: 30}

control:
  until: 300
  bounds: {u1: [0, 1], u2: [0, 1]}
  cost: E_h + I_h + A * u1^2 / 2 + B * u2^2 / 2

scenarios:
  start-1:
    about: the first start of the paper's phase plane (Table 4)
    set: {S_r: 2500, I_r: 550, S_h: 1600, E_h: 50, I_h: 195, R_h: 120}
  start-2:
    about: the second start
    set: {S_r: 2400, I_r: 545, S_h: 1200, E_h: 40, I_h: 193, R_h: 118}
  start-3:
    about: the third start
    set: {S_r: 2300, I_r: 540, S_h: 1050, E_h: 30, I_h: 180, R_h: 116}
  disease-free: {about: the lowest transmission among rats in its Figure 3, set: {t_r: 1e-5}}

calibration:
  about: >-
    The model of Ammara, Miswanto and Windarto (Universitas Airlangga), with the region's population
    and realistic lives and illness. The rats are at their endemic equilibrium, and people's
    exposure has a trend, season, weather and drift. No data bear on waning or on saturation, which
    keep the paper's strength.
  compartments:
    S_r: share of rats that are susceptible
    I_r: share of rats that are carriers
  r0:
    note: >-
      above 1 by assumption, as the rats are taken to be a steady reservoir, and raised by the
      paper's saturation; only a rat survey informs it
  include: [shared/exposure, shared/swings, shared/rats]
  parameters:
    M1: {value: 1, about: "carrying capacity of rats, as a share"}
    M2: {value: 1330983, from: population, about: people}
    alpha:
      about: saturation among rats (the paper's alpha times its M1)
      value: 1.5
      range: [0, 3]  # from none to twice the paper's, which no data support
    life: {value: 27901, from: life_expectancy, about: days of life}
    incubation: {value: 7, range: [2, 29], about: days from exposure to illness (US CDC)}
  define:
    year: 365.25
    mu_h: 1 / life
    mu_r: 1 / (year * rat_life)
    delta_h: 1 / incubation
    d_h: reporting * fatality / illness
    r_h: 1 / illness - d_h
    beta: 2.49 / M2  # the paper's beta times its M2
    # The equilibrium that has this incidence and carriage, and the rates that hold it.
    daily_cases: incidence * M2 / (100000 * year * reporting)
    E_h0: daily_cases / delta_h
    I_h0: daily_cases / (mu_h + 1 / illness)
    R_h0: r_h * I_h0 / (a_h + mu_h)
    S_h0: M2 - E_h0 - I_h0 - R_h0
    b_h: (mu_h + d_h * I_h0 / (E_h0 + I_h0 + R_h0)) * M2 / S_h0
    t_h: (mu_h + delta_h) * E_h0 * (1 + beta * I_h0) / (S_h0 * carriage * M1)
    t_r: mu_r * (1 + alpha * carriage * M1) / ((1 - carriage) * M1)
    c_r: mu_r / (1 - carriage)
  flows:
    spillover: {rate: (1 - u1) * t_h * change * S_h * I_r / (1 + beta * I_h)}
  initial:
    S_r: (1 - carriage) * M1
    I_r: carriage * M1
    S_h: S_h0
    E_h: E_h0 * change
    I_h: I_h0 * change
    R_h: R_h0
  observe:
    cases: {total: reporting * onset}
    rat_carriage: {share: I_r / (S_r + I_r), noise: binomial}
  scenarios: null
