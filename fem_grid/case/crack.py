"""The tables of a crack-growth job."""

from fem_grid.case.spec import Spec


class Crack(Spec):
    """The Crack table."""


class Growth(Spec):
    """The Growth table."""


class Spectrum(Spec):
    """The Spectrum table."""
