"""The traffic of a fatigue job."""

from fem_grid.case.spec import Spec


class Traffic(Spec):
    """The Traffic table."""
