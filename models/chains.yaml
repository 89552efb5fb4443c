format: 1
title: Spillover, and chains of infection between people
about: >-
  Whole people, with chance. They catch the disease from rats, each may pass it on, and most are
  not reported. Below an R0 of 1 every chain dies out, yet rats start new ones and the disease
  stays. Near 1, chains grow long, and cases come in bursts that outlast the season; that is all
  that counts can say of R0. Births and deaths, which balance, are left out.
time_unit: year
dynamics: stochastic
include: [shared/exposure, shared/swings]
compartments: {S: susceptible people, I: ill people}
infected: [I]
r0:
  of: people
  note: >-
    people hardly ever pass leptospirosis on, and an R0 below 1 does not end it, as rats keep
    infecting them

parameters:
  N: {value: 1330983, from: population, about: people}
  R0:
    about: people whom one case infects
    value: 0.1
    prior: lognormal(log(0.02), 2.4)
    reason: >-
      Mostly near 0, as spread between people is virtually unknown (Victoriano et al., BMC Infect Dis
      9:147, 2009); a review of 1932 to 2022 found 34 suspected cases in all (medRxiv
      2025.09.02.25334635). It is far wider than that evidence, from 0.0002 to 2 with 5% above 1, so
      that the counts get to answer too.

define:
  gamma: 365.25 / illness
  usual: incidence / 100000 / reporting  # infections of each person a year, from any source
  from_rats: max(1 - R0, 0.01)  # the share of those that the rats must supply
  ill_at_start: N * usual * change / (gamma + usual * change)

flows:
  spillover: {from: S, to: I, rate: from_rats * usual * change * S}
  spread: {from: S, to: I, rate: R0 * gamma * I * S / N, new_infection: true}
  recovery: {from: I, rate: gamma * I}

initial: {S: N - ill_at_start, I: ill_at_start}

derived:
  from_rats: from_rats

observe:
  cases: {total: reporting * (spillover + spread)}
