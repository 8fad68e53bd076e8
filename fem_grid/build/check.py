"""From a case to the basis of its design check, and to the model that is checked."""

from dataclasses import replace

from fem_grid.build.basis import (
    CROSS_TOP,
    EDGE_BOTTOM,
    EDGE_TOP,
    MAIN_BOTTOM,
    MAIN_TOP,
    REINFORCEMENT,
    Basis,
)
from fem_grid.build.check_loads import Crossing, code_of, foreign_vehicles, left_out
from fem_grid.build.corrosion import corrosion_statement, losses_of
from fem_grid.build.curves import curve_of
from fem_grid.build.deck import TYPICAL_WEIGHT, deck_of
from fem_grid.build.design_section import construction_of, grid_of, shape_factor_of
from fem_grid.build.models import BuiltCase, build_case
from fem_grid.case.case import Case
from fem_grid.case.check import Check
from fem_grid.codes.design import METHODS, Code
from fem_grid.codes.eurocode import EUROCODE
from fem_grid.codes.factors import CURRENT_EDITION, EDITIONS
from fem_grid.codes.hand_inputs import DesignSection
from fem_grid.deck.catalogue import CATALOGUE
from fem_grid.deck.corrosion import Left, corroded, least_left
from fem_grid.deck.properties import DeckProperties
from fem_grid.errors import InputError, choose, within
from fem_grid.fatigue.curves import Curve, eurocode_below, named_curve
from fem_grid.fatigue.welds import WELDS
from fem_grid.units import AREA, MODULUS_PER_WIDTH, PRESSURE, STRESS, Units

_STEELS = (15.0, 150.0)  # ksi: a yield strength beyond these is a mistake in units
_MOST_SURFACING = 0.01  # ksi, or 1,440 psf
_FACTORS = ("load_factor", "dead_factor", "dynamic_allowance", "multiple_presence", "resistance_factor")


def table_of(case: Case) -> Check:
    return case.check or Check()


def in_edition(case: Case, edition: int | None) -> Case:
    """The case with this edition in place of its own."""
    if edition is None:
        return case
    if edition not in EDITIONS:
        raise InputError(f"the edition is {edition}. Choose from {', '.join(map(str, EDITIONS))}.")
    return case.model_copy(update={"check": table_of(case).model_copy(update={"edition": edition})})


def by_method(case: Case, method: str | None) -> Case:
    """The case with this method in place of its own."""
    if method is None:
        return case
    keys = table_of(case).as_keys() | {"method": choose(method, METHODS, "method")}
    with within("check"):
        return case.model_copy(update={"check": Check.from_keys(keys)})


def _curves(
    deck: DeckProperties, construction: str | None, table: Check, code: Code, units: Units
) -> dict[str, Curve]:
    """The S-N curve of each fatigue detail.

    Welds are Category E unless this very weld was tested. A bar's bottom is plain steel.
    The Eurocode takes its own next weaker category in the place of each.
    """
    main = named_curve("Arthur" if construction == "riveted" else "AASHTO-E")
    cross = next((named_curve(f"Fetzer-{n}") for n, weld in WELDS.items() if weld.deck == deck.name), main)
    plain = named_curve("AASHTO-A")
    if code is EUROCODE:
        main, cross, plain = map(eurocode_below, (main, cross, plain))
    if table.fatigue_curve is not None:
        with within("check.fatigue_curve"):
            main = cross = curve_of(table.fatigue_curve, units)
    curves = {MAIN_TOP: main, MAIN_BOTTOM: plain}
    return curves if construction == "riveted" else curves | {CROSS_TOP: cross}


def _reinforcement_curve(case: Case, deck: DeckProperties, table: Check) -> dict[str, Curve]:
    concretes = [deck.filled and deck.filled.concrete, *(region.concrete for region in case.region)]
    if not any(concrete and concrete.reinforcement for concrete in concretes):
        return {}
    with within("check.reinforcement_curve"):
        return {REINFORCEMENT: curve_of(table.reinforcement_curve or "Eurocode-reinforcement", case.system)}


def _edition(case: Case, table: Check) -> int:
    editions = {load.edition for load in case.load if "edition" in load.model_fields_set}
    if table.edition is None and len(editions) > 1:
        raise InputError("the loads name different editions. Choose one with check.edition.")
    return table.edition or min(editions, default=CURRENT_EDITION)


def _yield_strength(deck: DeckProperties, table: Check, units: Units) -> float:
    if table.yield_strength is None:  # as Fetzer and Arthur took them
        return 50.0 if deck.name in CATALOGUE and construction_of(deck) == "welded" else 36.0
    strength = units.read(table.yield_strength, STRESS)
    if not _STEELS[0] <= strength <= _STEELS[1]:
        raise InputError(
            f"check.yield_strength is {units.text(strength, STRESS)}, unlike any bridge steel. "
            'Give its unit, as in "345 MPa" or "50 ksi".'
        )
    return strength


def _surfacing(table: Check, units: Units) -> float:
    weight = units.read(table.surfacing or 0.0, PRESSURE)
    if weight > _MOST_SURFACING:
        raise InputError(
            f"check.surfacing is {units.text(weight, STRESS)}, more than any surfacing weighs. "
            'Give its unit, as in "25 psf" or "1.2 kPa".'
        )
    return weight


def _construction(deck: DeckProperties, table: Check) -> str | None:
    from_bars = construction_of(deck)
    if from_bars and table.construction not in (None, from_bars, "filled"):
        raise InputError(
            f'check.construction is "{table.construction}", but the deck is {from_bars}. Remove it.'
        )
    return table.construction or from_bars


def _grid(deck: DeckProperties, table: Check, left: Left, units: Units) -> tuple[DesignSection, list[str]]:
    """The section to check, and any warning about its resistance. `left` is that of its main bars."""
    assert deck.rigidity is not None
    strength = _yield_strength(deck, table, units)
    if units.read(table.allowable_stress or 0.0, STRESS) > strength:
        raise InputError(
            f"check.allowable_stress is above the yield strength, {units.text(strength, STRESS)}. "
            "Check its unit, or give check.yield_strength."
        )
    shear_area = units.optional(table.shear_area, AREA)
    grid = grid_of(deck, deck.rigidity, strength, shear_area and shear_area * left.area)
    if table.resistance != "plastic":
        return grid, []
    modulus = units.optional(table.plastic_modulus, MODULUS_PER_WIDTH)
    factor = shape_factor_of(deck, grid, modulus and modulus * left.section_modulus)
    if isinstance(factor, str):
        return grid, [f"Strength is first yield, and not the plastic moment: {factor}."]
    return replace(grid, shape_factor=factor), []


def _unused_by_the_method(table: Check) -> list[str]:
    if table.method != "allowable":
        return []
    return [
        f"check.{name} is not used in the verdict, as the makers' rule has only its own 30 % for impact."
        for name in _FACTORS
        if name in table.model_fields_set
    ]


def basis_of(case: Case) -> Basis:
    table = table_of(case)
    units = case.system
    traffic = case.traffic
    deck = deck_of(case)
    if deck.rigidity is None:  # the hand methods need it, though a grillage does not
        deck = deck_of(case.replace(model={"kind": "plate"}))
    code = code_of(case, table)
    warnings = [*left_out(case), *foreign_vehicles(case, table, code), *_unused_by_the_method(table)]
    if deck.weight is None:
        deck = replace(deck, weight=TYPICAL_WEIGHT)
        warnings.append(
            f"The deck's weight is taken as {units.text(TYPICAL_WEIGHT, PRESSURE)}. Give deck.weight."
        )
    construction = _construction(deck, table)
    if construction == "filled":
        if table.method == "allowable":
            raise InputError("the makers' rule is for open grids. Choose another check.method.")
        if not (deck.filled and deck.filled.concrete):
            warnings.append(
                "Only the steel of this filled grid is checked. Give [deck.concrete] for the rest."
            )
    trucks = table.trucks_per_day or (traffic and traffic.trucks_per_day) or None
    if trucks and traffic and traffic.growth and not table.trucks_per_day:
        warnings.append("The check leaves out traffic.growth. Give the life's mean as check.trucks_per_day.")
    losses = losses_of(case, deck)
    deck = corroded(deck, losses)
    corrosion = corrosion_statement(case.corrosion, units)
    if not all(loss.is_general for loss in losses):
        corrosion += ". Hand methods and the shear resistance take the worst as if it were everywhere"
    grid, about_resistance = _grid(deck, table, least_left(losses)["main"], units)
    warnings += about_resistance
    curves = _curves(deck, construction, table, code, units)
    if any(beam.section for beam in (*case.edge_beam, *case.banding)):  # welded, even to a riveted deck
        welded = _curves(deck, "welded", table, code, units)
        curves |= {EDGE_TOP: welded[MAIN_TOP], EDGE_BOTTOM: welded[MAIN_BOTTOM]}
    if code is not EUROCODE and curves[MAIN_TOP].name.startswith("Eurocode") and not table.code:
        warnings.append("The fatigue curve is the Eurocode's, and the factors are AASHTO's. Give check.code.")
    stated_life = traffic.design_life if traffic and "design_life" in traffic.model_fields_set else None
    if not trucks and all(map(code.fatigue_limit, curves.values())):
        warnings += [
            f"check.{name} is not used in the verdict, as life is to be infinite. Give check.trucks_per_day."
            for name in table.given("design_life", "cycles_per_truck")
        ]
    curves |= _reinforcement_curve(case, deck, table)
    return Basis(
        table,
        units,
        deck,
        construction,
        grid,
        code,
        _edition(case, table),
        curves,
        trucks,
        table.design_life or stated_life or code.design_life,
        _surfacing(table, units),
        tuple(warnings),
        corrosion,
    )


def require_span_is_wanted(case: Case) -> None:
    if table_of(case).span is not None and case.mesh is None:
        raise InputError("check.span is only for a [mesh]. Remove it: [layout] gives the spans.")


def build_for_check(case: Case, basis: Basis, crossing: Crossing) -> BuiltCase:
    """The case's model, meshed for the check's own vehicles and with the weight that the check assumes."""
    built = build_case(case.model_copy(update={"load": (*crossing.design, *crossing.fatigue), "point": ()}))
    return replace(built, deck=replace(built.deck, weight=basis.deck.weight))
