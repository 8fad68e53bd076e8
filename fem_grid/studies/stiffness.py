"""A deck's stiffnesses: from its bars by virtual tests, and from a laboratory's readings."""

from dataclasses import replace
from functools import lru_cache

from fem_grid.deck.laboratory import Readings
from fem_grid.deck.properties import DeckProperties, Depths
from fem_grid.deck.rigidity import Rigidity
from fem_grid.studies.calibration import calibrated_bars
from fem_grid.studies.stiffness_tests import virtual_tests


@lru_cache(maxsize=64)
def smeared(deck: DeckProperties) -> DeckProperties:
    """The same deck, with whatever was not measured filled in by the virtual tests."""
    if deck.rigidity is not None:
        return deck
    bars = calibrated_bars(deck)
    pairs = zip(deck.targets or Readings(), virtual_tests(deck, bars), strict=True)
    found = Readings(*(given or tested for given, tested in pairs))
    assert found.dx and found.dy and found.dxy and found.main_neutral_axis
    cross = (
        Depths(bars.cross.depth, found.cross_neutral_axis)
        if bars.cross and found.cross_neutral_axis
        else None
    )
    return replace(
        deck,
        rigidity=Rigidity(found.dx, found.dy, found.dxy),
        weight=bars.weight if deck.weight is None else deck.weight,
        main=Depths(bars.main.depth, found.main_neutral_axis),
        cross=cross,
    )
