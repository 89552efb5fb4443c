format: 1

# One entry for each folder under data/. Rows that end after fit_until are held out.
# With pool: true, a dataset's regions inform one another.
# Keep the quotes around a date: DVC cannot read one without them.
datasets:
  pati:
    models: [sir, sir-clinical, chains, spillover, sseir-si, seir-si-saturated, sirs-si]
    fit_until: "2023-12-31"  # all that the 2025 paper knew
  central-java:
    models: [sir, sir-clinical, spillover]
  semarang:
    models: [sir, sir-clinical, chains, spillover, sseir-si, seir-si-saturated, sirs-si]
    fit_until: "2025-12-31"
  semarang-districts:
    models: [spillover]
    pool: true
  toxoplasmosis:
    models: [seic]

# From the naive R0 to the calibrated one: each model, and the one assumption that it changes.
ladder:
  sir: transmission fitted
  sir-balanced: demography balanced
  sir-clinical: realistic illness
  sir-reported: under-reporting
  sir-spillover: infection from rats
  spillover: spread among rats instead

seed: 1
workers: 0  # processes for fitting and drawing; 0 is one for each core. Results do not change.

naive:
  life_expectancy: 76.39  # years (Pati in 2023, BPS); stands in for unknown births and deaths

lsq:
  starts: 16

mcmc:
  ensembles: 4
  walkers: 32  # in each ensemble; raised where many parameters are fitted
  min_ess: 2000
  max_rhat: 1.01
  max_steps: 10000  # a fit that has not converged by then is reported as such

forecast:
  years: 2  # ahead, for forecasts and scenarios

report:
  language: en  # or id, for Indonesian
  formats: []  # pdf, svg: figures in these formats too, beside the PNG files
  dpi: 130
  detailed_regions: 3  # every region's page has its figures; these first ones have them as files too
