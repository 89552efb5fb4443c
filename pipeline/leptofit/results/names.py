"""The names that stand in stored tables and paths."""

VALIDATE, NAIVE, LSQ, MCMC, REPORT = "validate", "naive", "lsq", "mcmc", "report"
"""The stages of a dataset. The three that fit are named for their methods."""
BACKTEST, AUDIT = "backtest", "audit"
COMPARED_METHODS = (NAIVE, LSQ, MCMC)
"""Those whose R0s a report sets side by side."""

BASELINE = "baseline"
"""The simple forecast. Like the naive method it has no model, and so stands under `model`."""
COMPARISON_FILE, ANSWERS_FILE = "comparison.csv", "answers.json"
R0 = "R0"
NAIVE_HOST = "people"
"""Whose R0 the naive one is."""

DETERMINISTIC_FORM = "least squares fits the deterministic form of this stochastic model"
"""A part of the note of such a fit."""
