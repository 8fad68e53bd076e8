"""Broken bars and failed connectors."""

from fem_grid.case.spec import Spec


class Damage(Spec):
    """The Damage table."""
