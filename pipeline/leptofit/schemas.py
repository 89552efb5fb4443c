"""The pandera schemas of the four tidy tables, which check every table that leptofit reads."""

from leptofit.tables.schemas import CASES, COVARIATES, POPULATION, SURVEYS

__all__ = ["CASES", "COVARIATES", "POPULATION", "SURVEYS"]
