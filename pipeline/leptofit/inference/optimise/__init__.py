"""The maximum of the likelihood, and the profiles about it."""
