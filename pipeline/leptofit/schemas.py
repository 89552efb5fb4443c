"""The pandera schemas of the four tidy tables, whose rules every table is read by."""

from leptofit.tables.checks.rules import RULES
from leptofit.tables.checks.schemas import schema_of

__all__ = ["CASES", "COVARIATES", "POPULATION", "SURVEYS"]

CASES = schema_of(RULES["cases"])
POPULATION = schema_of(RULES["population"])
SURVEYS = schema_of(RULES["surveys"])
COVARIATES = schema_of(RULES["covariates"])
