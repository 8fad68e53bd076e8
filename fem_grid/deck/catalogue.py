"""The eight decks whose stiffnesses P. C. Fetzer measured (MS thesis, Oregon State University, 2013)."""

from fem_grid.deck.properties import DeckProperties, Depths
from fem_grid.deck.rigidity import Rigidity
from fem_grid.errors import choose
from fem_grid.quantities import PSF


def _welded(
    name: str, rigidity: Rigidity, spacing: float, main_axis: float, cross_axis: float
) -> DeckProperties:
    return DeckProperties(
        name, rigidity, 22 * PSF, spacing, Depths(5.1875, main_axis), Depths(2.5, cross_axis)
    )


def _riveted(name: str, rigidity: Rigidity, spacing: float, main_axis: float) -> DeckProperties:
    return DeckProperties(name, rigidity, 22 * PSF, spacing, Depths(5.0, main_axis))


CATALOGUE = {
    deck.name: deck
    for deck in (
        _welded("7.5DIAG2.5TYP1", Rigidity(21971, 2300, 108), 7.5, 1.96, 1.22),
        _welded("7.5DIAG2.5TYP2", Rigidity(23403, 2337, 112), 7.5, 2.22, 1.34),
        _welded("7.5DIAG2.5TYP3", Rigidity(23880, 2404, 105), 7.5, 2.28, 1.39),
        _welded("4.0RECT2.5TYP4", Rigidity(51926, 2139, 97), 4.0, 2.52, 1.23),
        _welded("4.0RECT2.5TYP5", Rigidity(44513, 1530, 106), 4.0, 2.35, 1.11),
        _welded("4.0RECT2.5TYP6", Rigidity(51547, 2151, 116), 4.0, 2.59, 1.19),
        _riveted("37-R-L-5x1/4", Rigidity(22514, 367, 125), 5.125, 3.45),
        _riveted("37-R-5x1/4", Rigidity(34597, 79, 153), 2.5625, 2.99),
    )
}


def named_deck(name: str) -> DeckProperties:
    return CATALOGUE[choose(name, CATALOGUE, "deck type")]
