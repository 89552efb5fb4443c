"""How a fit ended."""

OK = "ok"
NOT_CONVERGED = "not-converged"
FAILED = "failed"
NOT_APPLICABLE = "not-applicable"


class NoFit(Exception):
    """A fit that gives no numbers. It is recorded, with the message as its note."""

    status = FAILED


class NotApplicable(NoFit):
    """The method or the model does not suit the region's data."""

    status = NOT_APPLICABLE
