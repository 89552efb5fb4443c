# The stages of every dataset in params.yaml, and then the comparison of them all.
# Results are quick to remake, so DVC keeps no second copy of them and needs no remote.

# How to run leptofit, and where its code and its own models are, so that an upgrade reruns stages.
# If 'leptofit init' made this folder and those paths are now wrong, run: leptofit init . --relink
vars:
  - leptofit: leptofit
  - code: pipeline/leptofit
  - shipped: models

stages:
  # All the code that can change a result, and none that only shows one. Its hash stands for it in
  # the other stages, as DVC would take seconds to go through this list for each of them.
  code:
    cmd: ${leptofit} code
    deps:
      - ${code}/analysis
      - ${code}/engine
      - ${code}/execution
      - ${code}/inference
      - ${code}/model
      - ${code}/results
      - ${code}/tables
      - ${code}/workspace
      - ${code}/stages/__init__.py
      - ${code}/stages/audit.py
      - ${code}/stages/backtest.py
      - ${code}/stages/code.py
      - ${code}/stages/fitting.py
      - ${code}/stages/lsq.py
      - ${code}/stages/mcmc.py
      - ${code}/stages/naive.py
      - ${code}/stages/run.py
      - ${code}/stages/validate.py
      - ${code}/__init__.py
      - ${code}/csv_files.py
      - ${code}/decoding.py
      - ${code}/document.py
      - ${code}/errors.py
      - ${code}/quick_yaml.py
      - ${code}/units.py
      - ${code}/version.py
    outs:
      - results/code.sha256: {cache: false}

  validate:
    foreach: ${datasets}
    do:
      cmd: ${leptofit} validate ${key}
      deps: [results/code.sha256, "data/${key}", models]
      params: ["datasets.${key}", ladder]
      outs:
        - results/${key}/validate: {cache: false}

  naive:
    foreach: ${datasets}
    do:
      cmd: ${leptofit} naive ${key}
      deps: [results/code.sha256, "results/${key}/validate"]
      params: ["datasets.${key}", seed, naive, forecast]
      outs:
        - results/${key}/naive: {cache: false}

  lsq:
    foreach: ${datasets}
    do:
      cmd: ${leptofit} lsq ${key}
      deps: [results/code.sha256, "results/${key}/validate"]
      params: ["datasets.${key}", seed, naive, lsq, forecast]
      outs:
        - results/${key}/lsq: {cache: false}

  mcmc:
    foreach: ${datasets}
    do:
      cmd: ${leptofit} mcmc ${key}
      deps: [results/code.sha256, "results/${key}/validate", "results/${key}/lsq"]
      params: ["datasets.${key}", seed, ladder, naive, lsq, mcmc, forecast]
      outs:
        - results/${key}/mcmc: {cache: false}

  report:
    foreach: ${datasets}
    do:
      cmd: ${leptofit} report ${key}
      deps:
        - results/code.sha256
        - ${code}/report
        - ${code}/messages
        - ${code}/stages
        - results/${key}/validate
        - results/${key}/naive
        - results/${key}/lsq
        - results/${key}/mcmc
      params: [report]
      outs:
        - results/${key}/report: {cache: false}
      metrics:
        - results/metrics/${key}: {cache: false}

  audit:
    cmd: ${leptofit} audit
    deps: [results/code.sha256, audit, models, "${shipped}"]
    outs:
      - results/audit: {cache: false}

  compare:
    cmd: ${leptofit} compare
    # DVC cannot list results/*/, so the fingerprints in the metrics stand for the reports.
    deps:
      - results/code.sha256
      - ${code}/report
      - ${code}/messages
      - ${code}/stages
      - results/metrics
      - results/audit
    params: [datasets, report]
    outs:
      - results/comparison.csv: {cache: false}
      - results/index.html: {cache: false}
      - results/audit.html: {cache: false}
    plots:
      - results/comparison.png: {cache: false}
