format: 1
extends: sir-reported
title: SIR with spillover from rats
about: >-
  The SIR model with under-reporting, in which people also catch the disease from rats. Cases can
  then grow because exposure does, whatever R0 is. It is a step on the ladder from the naive R0 to
  the calibrated one; the model chains adds chance to it.
r0:
  note: >-
    people hardly ever pass leptospirosis on, and an R0 below 1 does not end it, as rats keep
    infecting them

parameters:
  growth:
    about: yearly growth rate of exposure
    min: -2
    max: 2
    reason: No preference for rise or fall; up to sevenfold a year either way.
  R0:
    about: people whom one case infects
    value: 0.1
    prior: lognormal(log(0.02), 2.4)
    max: 2
    reason: As in the model chains. Beyond 2, nearly everyone would fall ill within months.

define:
  beta: R0 * (gamma + mu)
  usual: incidence / 100000 / reporting  # infections of each person a year, from any source
  I0: N * usual / (gamma + usual)

flows:
  spillover: {from: S, to: I, rate: "max(1 - R0, 0.01) * usual * exp(growth * t) * S"}

observe:
  cases: {total: reporting * (infection + spillover) * swings}
