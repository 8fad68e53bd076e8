"""A web hole's factors and sections, from its shape and the filled deck that it is in."""

from dataclasses import replace
from functools import lru_cache

from fem_grid.case.detail import PunchOut
from fem_grid.deck.concrete import Layer, outline
from fem_grid.deck.filled import FilledDeck
from fem_grid.deck.properties import DeckProperties
from fem_grid.errors import InputError
from fem_grid.fatigue.web_holes import HoleSection
from fem_grid.models.local.bar.geometry import Bar, Flange, Opening
from fem_grid.models.local.bar.stress import solve_bar
from fem_grid.units import LENGTH, Units

_solved = lru_cache(maxsize=4)(solve_bar)  # a sweep over spans has one hole


def _tee(layers: list[Layer], low: float, high: float) -> tuple[float, float, float]:
    """The area, the centroid and the inertia of the steel between two heights."""
    parts = [layer.between(low, high) for layer in layers]
    area = sum(part.moment(0, 0.0) for part in parts)
    centroid = sum(part.moment(1, 0.0) for part in parts) / area
    return area, centroid, sum(part.moment(2, centroid) for part in parts)


def hole_section(filled: FilledDeck, low: float, high: float, arm: float) -> HoleSection:
    """The sagging section at the lower rim of a hole between two heights, with no concentration."""
    assert filled.bars and filled.concrete
    main = filled.bars.main
    layers = outline(main, main.depth)
    lower_area, lower_centroid, lower_inertia = _tee(layers, 0.0, low)
    upper_area, _, upper_inertia = _tee(layers, high, main.depth)
    composite = filled.transformed("main", "sagging")
    spacing = filled.bars.main_spacing
    steel = lower_area + upper_area
    concrete = spacing * (composite.concrete[1] - composite.concrete[0]) / filled.concrete.modular_ratio
    return HoleSection(
        alpha=1.0,
        beta=1.0,
        modulus=spacing * composite.inertia / (composite.neutral_axis - low),
        tee_modulus=lower_inertia / (low - lower_centroid),
        tee_share=lower_inertia / (lower_inertia + upper_inertia),
        arm=arm,
        steel_share=steel / (steel + concrete),
    )


def punched_section(table: PunchOut, deck: DeckProperties, units: Units) -> HoleSection:
    """Alpha and beta are the peaks on the lower rim of the bare bar, each under its own load."""
    filled = deck.filled
    if not (filled and filled.bars and filled.concrete) or filled.bars.main.flanges is None:
        raise InputError("it needs [deck.concrete], and a main bar that is a flat, an angle or an I.")
    main = filled.bars.main
    length, height, centre = map(units.length, (table.length, table.height, table.centre))
    low = centre - height / 2
    high = centre + height / 2
    if low <= 0 or high >= main.depth:
        raise InputError("it cuts an edge of the main bar. Measure centre from the bar's bottom.")
    flanges = tuple(map(Flange._make, main.flanges or ()))
    opening = Opening.rectangle(length, height, centre, units.optional(table.corner_radius, LENGTH))
    bar = Bar(main.depth, (opening,), main.thickness, flanges)
    composite = filled.transformed("main", "sagging")
    if centre >= min(bar.centroid, composite.neutral_axis):
        raise InputError("the formula is for a hole in the tension side. Give one below the bar's centroid.")

    places, stresses = _solved(bar).rims[0]
    is_lower = places[:, 1] <= centre
    from_moment, _, from_shear = stresses[is_lower].T
    arm = abs(float(places[is_lower][from_shear.argmax(), 0]))
    section = hole_section(filled, low, high, arm)
    return replace(
        section,
        alpha=float(from_moment.max()) * bar.inertia / (bar.centroid - low),
        beta=float(from_shear.max()) * section.tee_modulus / (section.tee_share * arm),
    )
