"""Results, as sentences, figures and pages. Knows nothing of how to fit.

It reads them only as the records of `leptofit.results`, so that mypy checks every column. For the
same reason a template is handed finished text, and reads no record itself.
"""
