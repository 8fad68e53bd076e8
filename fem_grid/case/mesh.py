"""A plate of any outline, on a triangle mesh."""

from fem_grid.case.spec import Spec


class Mesh(Spec):
    """The Mesh table."""
