"""What every stored `low` and `high` stands for: a 95% interval."""

ENDS = [0.025, 0.975]
MEDIAN_AND_ENDS = [0.5, *ENDS]
ROOT_DEVIANCE_AT_ENDS = 1.959964
"""A profile's interval ends where the deviance has risen by the square of this, 3.84."""
