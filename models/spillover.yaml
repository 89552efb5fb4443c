format: 1
title: Spillover from a rat reservoir
about: >-
  The recommended model. Rats infect one another and stay carriers for life; people catch the
  disease from rats, pass it to no one, and are mostly not reported. Counts of people fix only
  the product of reporting, spillover and rat carriage, so that product is fitted as the reported
  incidence. R0 belongs to the rats, and only a rat survey informs it.
time_unit: year
include: [shared/exposure, shared/swings, shared/rats]
compartments:
  S_r: share of rats that are susceptible
  I_r: share of rats that are carriers
  S: susceptible people
  I: ill people
  R: recovered people
infected: [I_r, I]
r0:
  of: rats
  note: >-
    above 1 by assumption, as the rats are taken to be a steady reservoir; only a rat survey
    informs it

parameters:
  N: {value: 1330983, from: population, about: people}
  life: {value: 76.39, from: life_expectancy, about: years of life}
  culling: {value: 0, about: "extra deaths of rats, as a share of their natural deaths"}
  regrowth: {value: 4, about: rate a year at which lost rats are replaced}
  sanitation: {value: 0, min: 0, max: 1, about: share of exposure that is prevented}

define:
  rat_contact: 1 / (rat_life * (1 - carriage))  # the rate that holds carriage steady
  exposure: incidence / 100000 / (reporting * carriage) * change * (1 - sanitation)
  gamma: 365.25 / illness
  ill_at_start: N * exposure * carriage / (gamma + exposure * carriage)

flows:
  rat_birth: {to: S_r, rate: 1 / rat_life + regrowth * (1 - S_r - I_r)}
  rat_infection: {from: S_r, to: I_r, rate: rat_contact * S_r * I_r, new_infection: true}
  rat_death_S: {from: S_r, rate: (1 + culling) * S_r / rat_life}
  rat_death_I: {from: I_r, rate: (1 + culling) * I_r / rat_life}
  birth: {to: S, rate: N / life}
  spillover: {from: S, to: I, rate: exposure * I_r * S, new_infection: true}
  recovery: {from: I, to: R, rate: (1 - reporting * fatality) * gamma * I}
  fatal_illness: {from: I, rate: reporting * fatality * gamma * I}
  death_S: {from: S, rate: S / life}
  death_I: {from: I, rate: I / life}
  death_R: {from: R, rate: R / life}

initial: {S_r: 1 - carriage, I_r: carriage, S: N - ill_at_start, I: ill_at_start, R: 0}

observe:
  cases: {total: reporting * spillover}
  rat_carriage: {share: I_r / (S_r + I_r), noise: binomial}

interventions:
  rat-control:
    about: "rats die about a fifth faster, and breed back"
    set: {culling: effort, regrowth: recovery_speed}
    uncertain:
      effort:
        about: extra deaths of rats, as a share of their natural deaths
        prior: lognormal(log(0.2), 0.5)
        reason: An assumption, from 8% to 53%. Put your own programme's figure here.
      recovery_speed:
        about: rate a year at which lost rats are replaced
        prior: lognormal(log(4), 0.7)
        reason: An assumption. A loss is mostly made good in three weeks to a year.
  sanitation:
    about: about a quarter of people's exposure is prevented
    set: {sanitation: prevented}
    uncertain:
      prevented:
        about: share of exposure that is prevented
        prior: beta(3, 9)
        reason: An assumption, from 6% to 52%. Put your own programme's figure here.
