"""The bars of a deck type and how they are joined."""

from dataclasses import dataclass


@dataclass(frozen=True)
class BarLayout:
    """One repeating bay of a deck."""
