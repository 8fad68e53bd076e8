"""From a deck to the plain numbers that the design methods take."""

from fem_grid.codes.arthur import Grating
from fem_grid.codes.design import Bending, Grid
from fem_grid.deck.properties import DeckProperties, Depths
from fem_grid.deck.rigidity import Rigidity


def construction_of(deck: DeckProperties) -> str | None:
    if deck.bars is None or deck.bars.equivalent:
        return None
    return "riveted" if deck.bars.riveting else "welded"


def _bending(bar: str, stiffness: float, depths: Depths | None, modulus: float) -> Bending:
    if depths is None:
        return Bending(bar, stiffness, modulus)
    return Bending(bar, stiffness, modulus, depths.depth - depths.neutral_axis, depths.neutral_axis)


def grid_of(
    deck: DeckProperties, rigidity: Rigidity, yield_strength: float, shear_area: float | None = None
) -> Grid:
    """Unless it is given, the shear area is the main bar's depth times its web's thickness."""
    if shear_area is None and deck.bars is not None and not deck.bars.equivalent:
        shear_area = deck.bars.main.depth * deck.bars.main.thickness
    return Grid(
        _bending("main", rigidity.dx, deck.main, deck.modulus),
        _bending("cross", rigidity.dy, deck.cross, deck.modulus),
        rigidity.alpha,
        yield_strength,
        deck.weight or 0.0,
        deck.main_spacing,
        shear_area,
    )


def grating_of(deck: DeckProperties, grid: Grid) -> Grating | None:
    """The bars as drawn. If they are not known, bearing bars that have the deck's whole stiffness."""
    if (bars := deck.bars) is not None and not bars.equivalent:
        main, minor = bars.main, bars.minor
        if minor is None or not bars.minors:
            return Grating(
                bars.main_spacing, main.thickness, main.depth - main.centroid, main.centroid, main.inertia
            )
        bottom = main.depth - minor.depth
        axis = main.with_part(minor, bars.minors, bottom).centroid
        bearing = main.inertia + main.area * (axis - main.centroid) ** 2
        between = bars.minors * (minor.inertia + minor.area * (bottom + minor.centroid - axis) ** 2)
        return Grating(bars.main_spacing, main.thickness, main.depth - axis, axis, bearing, between)
    above, below = grid.main.above, grid.main.below
    if grid.spacing is None or grid.shear_area is None or above is None or below is None:
        return None
    inertia = grid.main.stiffness * grid.spacing / deck.modulus
    return Grating(grid.spacing, grid.shear_area / (above + below), above, below, inertia)
