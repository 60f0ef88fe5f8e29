"""The ways in which a size and a class can fail to be a callout.

Each function takes a clause and gives the reason for doubt, or nothing. It raises `NoCallout` where the
number and the class are plainly something else.
"""


class NoCallout(Exception):
    """The number and the class are something else."""


def doubt_if(may_be_callout: object, reason: str) -> str:
    if not may_be_callout:
        raise NoCallout
    return reason
