"""Why a fit gives no numbers."""

from leptofit.results.statuses import Status


class NoFit(Exception):
    """A fit that gives no numbers. It is recorded, with the message as its note."""

    status = Status.FAILED


class NotApplicable(NoFit):
    """The method or the model does not suit the region's data."""

    status = Status.NOT_APPLICABLE
