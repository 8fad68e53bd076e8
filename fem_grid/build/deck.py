"""From [deck] to its properties, in kip and inch."""

from dataclasses import replace
from math import sqrt

from fem_grid.build.bars import bar_layout, require_buildable, section_warnings
from fem_grid.build.catalogue import deck_table
from fem_grid.build.data_sheet import MODULI, SHEET_KEYS, with_data_sheet
from fem_grid.build.filled import filled_deck, with_inferred_steel
from fem_grid.build.laboratory import set_up_of, tested_readings
from fem_grid.case.case import Case
from fem_grid.case.catalogue import ListedDeck
from fem_grid.case.deck import ALTERNATIVES, Deck, Stiffnesses
from fem_grid.deck.bars import Calibration
from fem_grid.deck.catalogue import CATALOGUE, UNTESTED_RIVETS, named_deck, with_usual_rivets
from fem_grid.deck.laboratory import Readings
from fem_grid.deck.properties import DeckProperties, Depths
from fem_grid.deck.rigidity import Rigidity
from fem_grid.deck.stress import PlateSections, smeared_sections
from fem_grid.errors import InputError, within
from fem_grid.quantities import PSF
from fem_grid.units import LENGTH, PRESSURE, RIGIDITY, STRESS, Units

TYPICAL_WEIGHT = 22 * PSF
_SAME_SPACING = 0.005  # a spacing that is rounded in other units is still the type's own
_NEED_A_PLATE = ("main_depth", "cross_depth", "d1", "ratio", "alpha")  # keys that bars alone cannot follow
_NOT_WITH_CONCRETE = (
    *SHEET_KEYS,
    *("main_depth", "main_neutral_axis", "cross_depth", "cross_neutral_axis"),
    *("strong_test", "weak_test", "twist_test"),
)
_NOT_AS_MEASURED = (
    "These are not the bars and spacing of the {} that was tested, so its measured stiffnesses and its "
    "calibration are dropped. The bars are taken as drawn."
)


def rigidity_of(table: Stiffnesses, units: Units, base: Rigidity | None) -> Rigidity | None:
    """These stiffnesses, with any that are not given taken from `base`."""
    if not table.given(*Stiffnesses.model_fields):
        return base

    def value(name: str) -> float:
        if (given := getattr(table, name)) is not None:
            return units.read(given, RIGIDITY)
        if base is None and name != "d1":
            raise InputError(f"{name} is missing. Give dx, dy (or ratio) and dxy (or alpha).")
        return getattr(base, name, 0.0)

    dx = value("dx")
    d1 = value("d1")
    dy = value("dy") if table.ratio is None else dx / table.ratio
    dxy = value("dxy") if table.alpha is None else (table.alpha * sqrt(dx * dy) - d1) / 2
    if d1**2 >= dx * dy:
        raise InputError("d1 is too large for any material. Keep it below sqrt(dx dy).")
    if dxy < 0:
        raise InputError("alpha is too small for this d1, so that dxy is negative. Raise it or lower d1.")
    if not 1e-6 <= dx / dy <= 1e6 or dxy > 1e4 * sqrt(dx * dy):
        raise InputError("dx, dy and dxy differ too much to be solved accurately. Check their units.")
    return Rigidity(dx, dy, dxy, d1)


def _with_tests(table: Deck, units: Units) -> Deck:
    """The same table with the reduced readings in the keys that they stand for."""
    found = {}
    for name, value in tested_readings(table, units)._asdict().items():
        if value is not None:
            if twice := table.given(name, dict(ALTERNATIVES).get(name, name)):
                raise InputError(f"{twice[0]} is also given by a test's readings. Remove one of them.")
            found[name] = units.from_internal(value, LENGTH if name.endswith("axis") else RIGIDITY)
    return table.model_copy(update=found)


def _depths(table: Deck, bar: str, units: Units, base: Depths | None) -> Depths | None:
    depth = getattr(table, f"{bar}_depth")
    axis = getattr(table, f"{bar}_neutral_axis")
    if depth is None and axis is None:
        return base
    if base is None and (depth is None or axis is None):
        raise InputError(f"{bar}_depth and {bar}_neutral_axis go together. Give both.")
    known = base or Depths(0, 0)
    depths = Depths(
        known.depth if depth is None else units.length(depth),
        known.neutral_axis if axis is None else units.length(axis),
    )
    if depths.neutral_axis >= depths.depth:
        raise InputError(f"{bar}_neutral_axis lies above the bar. Make it less than {bar}_depth.")
    return depths


def _with_other_bars(
    table: Deck, units: Units, base: DeckProperties, spacing: float | None
) -> DeckProperties:
    assert table.bars
    modulus = units.optional(table.bars.modulus, STRESS) or base.modulus
    if not 100 <= modulus <= 1e5:
        raise InputError("bars.modulus is not that of any deck's material. Check its unit.")
    bars = bar_layout(table.bars, units, base.bars, spacing)
    if (bars, modulus) == (base.bars, base.modulus):
        return base
    name = "given by its bars" if table.type is None else f"{base.name}, with other bars"
    given = table.bars.connector
    same_steel = base.bars is not None and replace(base.bars, connector=bars.connector) == replace(
        bars, calibration=base.bars.calibration
    )
    warnings: tuple[str, ...] = ()
    if bars.riveting and not (same_steel and base.rigidity):
        usual = with_usual_rivets(bars).connector
        kept = {name: getattr(bars.connector, name) for name in (given.given("rx", "ry") if given else ())}
        bars = replace(bars, connector=usual._replace(**kept))
        warnings = () if "rx" in kept else (UNTESTED_RIVETS,)
    elif bars.riveting:
        bars = replace(bars, connector=bars.springs)
    elif table.bars.cross is None:
        warnings = base.warnings
    for role in table.bars.given("main", "cross", "supplemental", "intermediate", "diagonal", "crimp"):
        warnings += tuple(section_warnings(getattr(table.bars, role), f"deck.bars.{role}"))
    if base.rigidity:
        warnings += (_NOT_AS_MEASURED.format(base.name),)
    bars = replace(bars, calibration=Calibration())
    return DeckProperties(name, main_spacing=spacing, bars=bars, modulus=modulus, warnings=warnings)


def _base(table: Deck, units: Units) -> DeckProperties:
    """The type with the given bars and spacing. Once either changes, its measurements no longer hold."""
    base = DeckProperties("given by its stiffnesses") if table.type is None else named_deck(table.type)
    spacing = base.main_spacing if table.main_spacing is None else units.length(table.main_spacing)
    respaced = bool(spacing and base.main_spacing and abs(spacing / base.main_spacing - 1) > _SAME_SPACING)
    if base.bars and not respaced:
        spacing = base.main_spacing
    if table.bars is not None:
        base = _with_other_bars(table, units, base, spacing)
    if base.bars is None or spacing is None:
        return replace(base, main_spacing=spacing)
    bars = replace(base.bars, main_spacing=spacing)
    if base.rigidity is None or (table.calibrated and not respaced):
        return replace(base, main_spacing=spacing, bars=bars)
    as_drawn = replace(bars, connector=bars.springs, calibration=Calibration())
    warnings = (_NOT_AS_MEASURED.format(base.name),) if table.calibrated else ()
    return DeckProperties(base.name, main_spacing=spacing, bars=as_drawn, warnings=warnings)


def _followed(table: Deck, base: DeckProperties, deck: DeckProperties) -> PlateSections:
    """The type's sections, scaled as its bars would be calibrated to the given values."""
    assert base.rigidity and base.main and deck.rigidity and deck.main
    bars = base.sections.bars
    if bars is None or table.given("main_depth"):
        return PlateSections()
    fit = bars.calibration
    fit = replace(
        fit,
        main=fit.main * deck.rigidity.dx / base.rigidity.dx,
        cross=fit.cross * deck.rigidity.dy / base.rigidity.dy,
        main_bottom=fit.main_bottom * deck.main.neutral_axis / base.main.neutral_axis,
    )
    return smeared_sections(replace(bars, calibration=fit))._replace(cross=None)


def _measured(table: Deck, units: Units, base: DeckProperties) -> DeckProperties:
    """A deck with all three stiffnesses. If they differ from its type's, its bars must follow them."""
    deck = replace(
        base,
        rigidity=rigidity_of(table, units, base.rigidity),
        main=_depths(table, "main", units, base.main),
        cross=_depths(table, "cross", units, base.cross),
    )
    if deck.rigidity is None:
        raise InputError("it is empty. Give a type, or dx, dy and dxy, or section moduli, or [deck.bars].")
    if deck.bars is None or deck == base:
        return deck
    return replace(deck, targets=deck.measured, sections=_followed(table, base, deck))


def _predicted(table: Deck, units: Units, base: DeckProperties) -> DeckProperties:
    """A deck whose bars give whatever was not measured."""
    assert base.bars
    for bar in ("main", "cross"):
        section = getattr(base.bars, bar)
        axis = units.length(getattr(table, f"{bar}_neutral_axis") or 0)
        if table.given(f"{bar}_depth"):
            raise InputError(f"{bar}_depth comes from the bars. Remove it.")
        if axis and not (section and axis < section.depth):
            raise InputError(f"{bar}_neutral_axis lies outside any {bar} bar. Check it, or remove it.")
    targets = Readings(
        *(units.optional(getattr(table, name), RIGIDITY) for name in Readings._fields[:3]),
        *(units.optional(getattr(table, name), LENGTH) for name in Readings._fields[3:]),
    )
    if table.d1 is not None:
        raise InputError("d1 cannot go with bars, which have no Poisson coupling. Remove it.")
    if table.given("ratio", "alpha"):
        rigidity = rigidity_of(table, units, None)
        assert rigidity is not None
        targets = targets._replace(dy=rigidity.dy, dxy=rigidity.dxy)
    warnings = tuple(text for text in base.warnings if not (targets.dy and text == UNTESTED_RIVETS))
    return replace(base, targets=None if targets == Readings() else targets, warnings=warnings)


def _smeared(deck: DeckProperties) -> DeckProperties:
    if deck.rigidity is not None:
        return deck
    from fem_grid.models.grillage.calibration import smeared

    return smeared(deck)


def _from_data_sheet(table: Deck, units: Units, base: DeckProperties) -> DeckProperties:
    """A deck with the sheet's section. Its type or its bars, if it has any, give the rest."""
    known = _smeared(base) if base.bars else replace(base, name="given by its data sheet")
    rest = table.model_copy(update={"main_depth": None}) if table.given(*MODULI) else table
    return _measured(rest, units, with_data_sheet(table, units, known))


def _shear_area(table: Deck, units: Units, deck: DeckProperties) -> float | None:
    if table.main_thickness is None:
        return deck.shear_area
    if table.given("type", "bars"):
        raise InputError("main_thickness comes from the bars. Remove it.")
    if table.main_depth is None and (deck.main is None or deck.is_stiffness_assumed):
        raise InputError("main_thickness needs the bars' depth too. Give main_depth.")
    depth = units.optional(table.main_depth, LENGTH) or (deck.main.depth if deck.main else 0.0)
    return depth * units.length(table.main_thickness)


def filled_rigidity(table: Stiffnesses, units: Units, sagging: Rigidity | None) -> Rigidity | None:
    """A filled section's rigidity with any stiffnesses that are given. Alpha stays 1 unless it is one."""
    usual = {} if table.given("dxy", "alpha") else {"alpha": 1.0}
    return rigidity_of(table.model_copy(update=usual), units, sagging)


def _filled(table: Deck, units: Units, steel: DeckProperties) -> DeckProperties:
    """A deck of bars and concrete. Any stiffnesses that are given replace its sagging ones."""
    assert table.concrete
    for name in table.given(*_NOT_WITH_CONCRETE) if steel.bars else ():
        raise InputError(f"{name} cannot go with concrete, as the bars and the concrete give it. Remove it.")
    deck = filled_deck(table.concrete, steel, units)
    return replace(deck, rigidity=filled_rigidity(table, units, deck.rigidity))


def given_properties(table: Deck, units: Units) -> DeckProperties:
    """The deck as its table gives it. One without a rigidity still needs the virtual tests on its bars."""
    base = _base(table, units)
    if table.concrete is None:
        table = _with_tests(table, units)
    if base.bars:
        require_buildable(base.bars)
    if table.type and not table.given("bars", "concrete") and table.given(*_NEED_A_PLATE):
        base = _smeared(base)
    if table.concrete is not None:
        deck = _filled(table, units, base)
    elif table.given(*SHEET_KEYS):
        deck = _from_data_sheet(table, units, base)
    elif base.bars is not None and base.rigidity is None:
        deck = _predicted(table, units, base)
    else:
        deck = _measured(table, units, base)
    if isinstance(table, ListedDeck) and deck.name not in CATALOGUE:  # a tested deck is known by its name
        deck = replace(deck, name=table.name)
    return replace(
        deck,
        weight=deck.weight if table.weight is None else units.read(table.weight, PRESSURE),
        shear_area=_shear_area(table, units, deck),
        set_up=set_up_of(table, units, base.set_up),
    )


def deck_of(case: Case) -> DeckProperties:
    """The case's deck. One known only by its bars gets its stiffnesses from virtual tests."""
    table = deck_table(case)
    with within(f'deck "{table.name}"' if isinstance(table, ListedDeck) else "deck"):
        deck = _smeared(given_properties(table, case.system))
    is_filled = case.check is not None and case.check.construction == "filled"
    return with_inferred_steel(deck, case.system) if is_filled else deck
