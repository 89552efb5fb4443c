format: 1
extends: sir
title: SIR with balanced demography and a two-week illness
about: >-
  The Pati paper's model with births equal to deaths and a realistic length of illness. Counts
  fix only the level and growth of incidence, so those are fitted, and transmission follows.
r0:
  note: assumes spread between people, who hardly ever pass it on, and an illness of two weeks

parameters:
  life: {value: 76.39, from: life_expectancy, about: years of life}
  illness: {value: 14, range: [5, 25], about: "days of illness (a few days to three weeks or more)"}
  growth:
    about: yearly growth rate of cases at the start
    value: 0
    prior: normal(0, 1)
    min: -10
    reason: >-
      No preference for rise or fall; up to sevenfold a year either way. The lower limit keeps
      transmission positive.
  incidence:
    about: cases per 100,000 people a year at the start
    value: 2
    prior: lognormal(log(2), 2.5)
    reason: From 0.015 to 270, around the 2.4 that Central Java reported in 2023.

define:
  lambda: 1 / life
  mu: 1 / life
  gamma: 365.25 / illness
  beta: gamma + mu + growth
  I0: incidence * N / 100000 / beta

flows:
  recovery: {rate: alpha * gamma * I}
  fatality: {rate: psi * gamma * I}
