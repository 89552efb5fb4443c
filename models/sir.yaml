format: 1
title: SIR, as in the Pati paper
about: >-
  The model of Himayati et al. (World Scientific News 207, 2025), with the paper's births,
  deaths and year-long illness. Of its rates, only transmission and the fatal share are fitted, so
  its R0 compares like for like with the naive one. Season, weather and drift act on the cases that
  are counted, and leave R0 as the paper defines it.
time_unit: year
include: [shared/swings]
compartments: {S: susceptible, I: infected, R: recovered}
infected: [I]
r0:
  of: people
  note: assumes spread between people, who hardly ever pass it on, and an illness of a year

parameters:
  N: {value: 1330983, from: population, about: people}
  lambda: {value: 0.0202731122, from: naive.lambda, about: births per person a year}
  mu: {value: 0.0329525234, from: naive.mu, about: deaths per person a year}
  beta:
    about: infections that one case causes in a year
    value: 2.00996596e-5
    from: naive.beta
    prior: normal(0, 3)
    min: 0
    reason: >-
      Highest at 0, so that the naive value is not ruled out beforehand. Cases are steady near 1
      and grow sevenfold a year at 3.
  psi:
    about: share of cases that die
    value: 0.358024691
    from: naive.psi
    prior: uniform(0, 1)
    reason: Any share is allowed; the reported deaths decide.
  I0:
    about: people ill at the start
    value: 16
    prior: lognormal(log(30), 3)
    reason: From a tenth of a person to ten thousand, to suit a district or a province.

define:
  alpha: 1 - psi

flows:
  birth: {to: S, rate: lambda * N}
  infection: {from: S, to: I, rate: beta * S * I / N, new_infection: true}
  recovery: {from: I, to: R, rate: alpha * I}
  fatality: {from: I, rate: psi * I}
  death_S: {from: S, rate: mu * S}
  death_I: {from: I, rate: mu * I}
  death_R: {from: R, rate: mu * R}

initial: {S: N - I0, I: I0, R: 0}

observe:
  cases: {total: infection * swings}
  deaths: {share: psi, of: cases, noise: binomial}
