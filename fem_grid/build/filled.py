"""From [deck.concrete] and the bars to a filled deck, in kip and inch."""

from dataclasses import replace
from itertools import pairwise
from math import sqrt

from fem_grid.case import concrete as tables
from fem_grid.deck.bars import BarLayout, Calibration
from fem_grid.deck.concrete import Concrete, Reinforcement, filled_weight
from fem_grid.deck.cracking import CRACKED_LENGTH, NO_ALLOWANCE
from fem_grid.deck.filled import FilledDeck, inferred_section
from fem_grid.deck.plan import Plan, Zone
from fem_grid.deck.properties import DeckProperties, Depths
from fem_grid.deck.rigidity import Rigidity
from fem_grid.errors import InputError, within
from fem_grid.models.structure import Structure
from fem_grid.units import AREA, INERTIA_PER_WIDTH, STRESS, Units

_ROUNDING = 0.02  # inch: 132 mm of concrete still fits a 5-3/16 in bar
_LONG_OVERHANG = 0.1  # of the span beside it, which it can then hog
_NOTE = (
    "The concrete carries no tension and does not slip. Each stress is on the section for the sign of its "
    "moment, the deck's own weight included. On a [layout], concrete has its hogging stiffness on overhangs "
    f"and for {CRACKED_LENGTH:.0%} of the span beside a stringer that it is continuous over. "
    "No filled deck is among the load tests that bound the error."
)
_NO_STUDS = "The concrete only lies on the bars, yet is taken to act with them. It needs studs."


def _reinforcement(table: tables.Reinforcement, top: float, bottom: float, units: Units) -> Reinforcement:
    area = units.read(table.area, AREA)
    spacing = units.length(table.spacing)
    depth = units.length(table.depth)
    radius = sqrt(area) * 0.564
    if 2 * radius >= spacing:
        raise InputError("the bars overlap. Give the area of one bar, and the spacing of their centres.")
    if not radius <= depth <= top - bottom - radius:
        raise InputError(
            f"depth puts the bars outside the concrete, which is {units.text(top - bottom)} thick. "
            "Measure it from the top of the concrete to their centres."
        )
    return Reinforcement(table.along, area / spacing, top - depth)


def concrete_of(table: tables.Concrete, bars: BarLayout, units: Units) -> Concrete:
    depth, overfill, sacrificial = map(units.length, (table.depth, table.overfill, table.sacrificial))
    steel = bars.main.depth
    if depth > steel + _ROUNDING:
        raise InputError(
            f"depth is {units.text(depth)}, but the main bars are only {units.text(steel)} deep. Measure it "
            "down from the top of the steel, and give the rest as overfill."
        )
    if sacrificial > overfill:
        raise InputError("sacrificial is thicker than the overfill that it is part of. Raise overfill.")
    if depth + overfill - sacrificial <= 0:
        raise InputError("it has no thickness that carries load. Give depth or overfill.")
    if table.modular_ratio < 1:
        raise InputError("modular_ratio is below 1. Give the steel's modulus over the concrete's, such as 8.")
    depth = min(depth, steel)
    layers = []
    for number, layer in enumerate(table.reinforcement, start=1):
        with within(f"reinforcement (item {number})"):
            layers.append(_reinforcement(layer, steel + overfill, steel - depth, units))
            if units.length(layer.depth) <= sacrificial:
                raise InputError("the bars lie in the sacrificial layer. Raise their depth.")
    strengths = (units.read(value, STRESS) for value in (table.strength, table.reinforcement_yield))
    return Concrete(depth, overfill, sacrificial, table.modular_ratio, tuple(layers), *strengths)


def filled_deck(table: tables.Concrete, steel: DeckProperties, units: Units) -> DeckProperties:
    """The deck of these bars with this concrete. Its rigidity is the sagging one, with alpha = 1."""
    if steel.steel is None or steel.steel.cross is None:
        raise InputError(
            "concrete needs the bars of a welded grid. Give such a type, or [deck.bars] with cross bars."
        )
    bars = replace(steel.steel, calibration=Calibration())
    with within("concrete"):
        concrete = concrete_of(table, bars, units)
    filled = FilledDeck.of(bars, concrete)
    main, cross = (section.sagging for _, section in filled.sections)
    dx = steel.modulus * main.inertia
    dy = steel.modulus * cross.inertia
    warnings = steel.warnings
    if concrete.depth == 0:
        warnings += (_NO_STUDS,)
    return DeckProperties(
        f"{steel.name}, with concrete",
        Rigidity(dx, dy, sqrt(dx * dy) / 2),
        filled_weight(bars, concrete),
        bars.main_spacing,
        Depths(main.above + main.below, main.below),
        Depths(cross.above + cross.below, cross.below),
        modulus=steel.modulus,
        warnings=warnings,
        construction="filled",
        shear_area=bars.main.web_area,
        filled=filled,
    )


def with_inferred_steel(deck: DeckProperties, units: Units) -> DeckProperties:
    """A deck that is said to be filled, and is known only by its sagging stiffnesses and axes."""
    given = deck.plate_sections
    if deck.bars or deck.filled or given.main is None:
        return deck
    sections = [("main", inferred_section(given.main))]
    if given.cross:
        sections.append(("cross", inferred_section(given.cross)))
    if all(section.hogging == section.sagging for _, section in sections):
        return deck
    inertia = units.text(sections[0][1].hogging.inertia, INERTIA_PER_WIDTH)
    warning = (
        "The concrete cracks where the deck hogs, and its steel is not known. It is estimated from the "
        f"stiffness and the neutral axis as flat bars with an inertia of {inertia}, so stresses there are "
        "only a rough guide. Give [deck.bars] and [deck.concrete]."
    )
    return replace(deck, filled=FilledDeck(tuple(sections)), warnings=(*deck.warnings, warning))


def _hogging_strips(plan: Plan) -> list[tuple[float, float]]:
    """The overhangs, and the deck beside each stringer that it hogs over."""
    lines = plan.holding
    lengths = [right - left for left, right in pairwise([plan.start, *(line.x for line in lines), plan.end])]
    strips = []
    for number, line in enumerate(lines):
        before, after = lengths[number : number + 2]
        is_first = number == 0
        is_last = number == len(lines) - 1
        is_an_end = (is_first and before <= _LONG_OVERHANG * after) or (
            is_last and after <= _LONG_OVERHANG * before
        )
        if is_an_end and line.kind != "clamped":
            continue
        start = plan.start if is_first else line.x - CRACKED_LENGTH * before
        end = plan.end if is_last else line.x + CRACKED_LENGTH * after
        strips.append((start, end))
    return strips


def with_cracked_zones(plan: Plan, deck: DeckProperties) -> Plan:
    """Concrete has its hogging stiffness wherever it lies in one of the hogging strips."""
    has_concrete = plan.fills or (deck.filled and deck.filled.concrete)
    if has_concrete and any(line.concrete_width for line in plan.supports):
        raise InputError(
            "support.concrete_width is for a deck with no other concrete. Give the strip as a [[region]] "
            "with concrete, or remove it."
        )
    strips = _hogging_strips(plan)
    zones = []
    if deck.filled and deck.rigidity:
        rigidity = deck.filled.cracked(deck.rigidity)
        zones = [Zone(strip, plan.sides, rigidity, is_cracked=True) for strip in strips]
    for region in plan.zones:
        zones.append(region)
        for low, high in strips:
            inside = (max(low, region.x[0]), min(high, region.x[1]))
            if region.filled and inside[0] < inside[1]:
                rigidity = region.filled.cracked(region.rigidity)
                zones.append(replace(region, x=inside, rigidity=rigidity, is_cracked=True))
    return replace(plan, zones=tuple(zones))


def filled_notes(structure: Structure) -> list[str]:
    notes = [_NOTE] if structure.fills else []
    for allowance in dict.fromkeys(map(structure.allowance, structure.fills)):
        if allowance != NO_ALLOWANCE:
            factors = [
                f"{name} by {factor:.3f}" for name, factor in allowance._asdict().items() if factor != 1
            ]
            notes.append(
                "The concrete really cracks wherever it hogs. To cover that, a check, a rating and a life "
                f"multiply the model's {' and its '.join(factors)}."
            )
    return notes


def filled_warnings(structure: Structure) -> list[str]:
    warnings = [_NO_STUDS for fill in structure.fills if fill.concrete and fill.concrete.depth == 0]
    if structure.deck.filled and structure.has_plain_regions:
        warnings.append(
            "A region with no concrete of its own changes a filled deck's stiffness, and not the sections "
            "for its stresses."
        )
    return warnings
