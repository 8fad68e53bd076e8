"""The table of a design check."""

from fem_grid.case.spec import Spec


class Check(Spec):
    """The Check table."""
