"""The details whose fatigue life is wanted."""

from fem_grid.case.spec import Spec


class Detail(Spec):
    """The Detail table."""
