"""What is made of a fit: checks, verdicts, predictions, scenarios and comparisons."""
