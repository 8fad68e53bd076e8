"""From a deck to the plain numbers that the design methods take."""

from dataclasses import replace

from fem_grid.codes import plastic
from fem_grid.codes.arthur import BarGroup, Grating
from fem_grid.codes.formula import Term, call, given, let
from fem_grid.codes.hand_inputs import Bending, DesignSection
from fem_grid.deck.filled import FilledDeck
from fem_grid.deck.properties import DeckProperties
from fem_grid.deck.rigidity import Rigidity
from fem_grid.deck.sections import BarSection, Slot
from fem_grid.deck.stress import PlateSections, StressSection
from fem_grid.errors import InputError
from fem_grid.units import MODULUS_PER_WIDTH

_MOST_SHAPE_FACTOR = 2.0


def construction_of(deck: DeckProperties) -> str | None:
    if deck.bars is None or deck.bars.equivalent:
        return deck.construction
    return deck.bars.construction


def _bending(bar: str, stiffness: float, section: StressSection | None, modulus: float) -> Bending:
    if section is None:
        return Bending(bar, stiffness, modulus)
    above, below = (abs(section.per_moment(fibre)) * stiffness / modulus for fibre in ("top", "bottom"))
    return Bending(bar, stiffness, modulus, above, below)


def grid_of(
    deck: DeckProperties, rigidity: Rigidity, yield_strength: float, shear_area: float | None = None
) -> DesignSection:
    """The section that the design methods check.

    Unless it is given, the shear area is the main bar's depth, less any slot, times its web's thickness.
    """
    if shear_area is None and deck.bars is not None and not deck.bars.equivalent:
        shear_area = deck.bars.main.web_area
    return DesignSection(
        _bending("main", rigidity.dx, deck.plate_sections.main, deck.modulus),
        _bending("cross", rigidity.dy, deck.plate_sections.cross, deck.modulus),
        rigidity.alpha,
        yield_strength,
        deck.weight or 0.0,
        deck.main_spacing,
        shear_area or deck.shear_area,
        as_tested=_bending(
            "main", rigidity.dx, replace(deck, sections=PlateSections()).plate_sections.main, deck.modulus
        ),
    )


def sagging_only(grid: DesignSection, filled: FilledDeck) -> DesignSection:
    """A filled deck on a simple span. Over a stringer, the weaker of its two sections serves."""
    main = grid.main
    return replace(grid, main=_bending("main", main.stiffness, filled.sections[0][1].sagging, main.modulus))


def shape_factor_of(deck: DeckProperties, grid: DesignSection, plastic_modulus: float | None) -> Term | str:
    """The main bars' plastic moment over the deck's moment at first yield, or else why there is none.

    Only the main bars count, and never for more than one of them gains alone.
    """
    if (elastic := grid.main.section_modulus()) is None:
        return grid.main.missing
    if deck.filled:
        return "that of a filled grid is not worked out"
    if grid.yield_strength > plastic.STRONGEST_STEEL:
        return "so strong a steel may lack the ductility"
    bars = deck.bars
    known = bars is not None and not bars.equivalent and bars.main.flanges is not None
    if bars and known and (why := plastic.why_not_compact(bars.main, grid.yield_strength, deck.modulus)):
        return why
    if plastic_modulus is not None:
        if not 1 <= plastic_modulus / elastic.value <= _MOST_SHAPE_FACTOR:
            raise InputError(
                f"check.plastic_modulus is {plastic_modulus / elastic.value:.3g} times the elastic one, "
                'and 1 to 2 is possible. Give it per unit width, as in "5.2 in3/ft".'
            )
        modulus = given("Z", "plastic modulus per width, as given", plastic_modulus, MODULUS_PER_WIDTH)
        return let("kp", "shape factor", modulus / elastic)
    if bars is None or not known:
        return "the main bars' shape is not known. If they are compact, give check.plastic_modulus"
    bar = bars.main
    if rivet := bars.riveting:
        bar = replace(
            bar, slot=Slot(rivet.diameter, rivet.diameter, bar.depth - rivet.depth - rivet.diameter / 2)
        )
    of_bar = plastic.plastic_modulus(bar)
    modulus = given("Z", "plastic modulus per width, net", of_bar / bars.main_spacing, MODULUS_PER_WIDTH)
    top, bottom = bar.net_factors
    farther = max(bottom * bar.centroid, top * (bar.depth - bar.centroid))
    alone = given("kb", "shape factor of a main bar alone", of_bar * farther / bar.inertia)
    return let("kp", "shape factor", call(max, 1, call(min, modulus / elastic, alone)))


def _in_a_bay(section: BarSection | None, count: int, depth: float) -> BarGroup | None:
    """These bars of one bay as a group, with their tops flush with those of bearing bars this deep."""
    if section is None or not count:
        return None
    return BarGroup(count * section.area, depth - section.depth + section.centroid, count * section.inertia)


def grating_of(deck: DeckProperties, grid: DesignSection) -> Grating | None:
    """The bars as drawn. If they are not known, bearing bars that have the deck's whole stiffness."""
    bars = deck.bars
    if bars is not None and not bars.equivalent:
        main = bars.main
        return Grating(
            bars.main_spacing,
            main.thickness,
            main.depth,
            BarGroup(main.area, main.centroid, main.inertia),
            _in_a_bay(bars.secondary, bars.secondary_count, main.depth),
            _in_a_bay(bars.diagonal, bars.secondary_count + 1, main.depth),
        )
    if grid.spacing is None or grid.shear_area is None or deck.main is None:
        return None
    bearing = BarGroup(
        grid.shear_area, deck.main.neutral_axis, grid.main.stiffness * grid.spacing / deck.modulus
    )
    return Grating(grid.spacing, grid.shear_area / deck.main.depth, deck.main.depth, bearing)
