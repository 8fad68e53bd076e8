"""The grillage of a case, and how its main bars share a load."""

from fem_grid.build.plan import plan_of
from fem_grid.case.case import Case
from fem_grid.case.damage import Damage
from fem_grid.deck.bars import BarLayout, Break
from fem_grid.deck.plan import Plan
from fem_grid.deck.properties import DeckProperties
from fem_grid.errors import within
from fem_grid.models.grillage.calibration import calibrated_bars, calibration_warnings, smeared
from fem_grid.models.grillage.equivalent import default_spacings, equivalent_bars
from fem_grid.models.grillage.lattice import bay_counts
from fem_grid.models.grillage.structure import Grillage
from fem_grid.units import LENGTH, Units

_ON_A_BAR = 0.5  # inch
_BETWEEN_MAIN_BARS = (
    "In a grillage the concrete also spans from main bar to main bar under a tire, which a plate leaves out. "
    "So the cross bars' stress in hogging, and their fatigue range, can be well above the plate's. "
    'Compare with model.kind = "plate".'
)


def _equivalent(case: Case, deck: DeckProperties, plan: Plan) -> BarLayout:
    size = case.model.mesh_size
    if size is None:
        return equivalent_bars(deck, plan, default_spacings(deck, plan))
    along, across = map(case.system.length, size if isinstance(size, tuple) else (size, size))
    return equivalent_bars(deck, plan, (along, across))


def _notes(structure: Grillage, units: Units) -> list[str]:
    bars = structure.grid.bars
    frame = structure.frame
    deck = structure.deck
    if bars.equivalent:
        reason = "Concrete joins the bars" if structure.fills else "The bars are not known"
        notes = [
            f"{reason}, so this is a plane grid of the same stiffnesses, with beams at "
            f"{units.text(bars.main_spacing)} and cross beams at {units.text(bars.pitch)}."
        ]
    else:
        joints = "rivets" if bars.riveting else "welds"
        notes = [
            f"A linear elastic frame of {len(frame.beams.role):,} Timoshenko beams at their true heights, "
            f"joined by {joints}. Stresses are nominal, on each bar's centre plane, with no notch.",
            "Moments and shears per unit width are those of a main bar and the lighter bars beside it, over "
            "the bar spacing. An outer bar counts half a spacing and the edge strip.",
        ]
        if deck.targets is not None:
            given = ", ".join(name for name, value in deck.targets._asdict().items() if value is not None)
            notes.append(f"The bars were calibrated to the deck's {given}. `fem-grid stiffness` shows how.")
    if structure.has_plain_regions and not deck.filled:
        notes.append(
            "In a region or in concrete, the bars are scaled to its stiffnesses. Where that stiffens them, "
            "the stresses put the whole force on the bare bars."
        )
    if any(splice.bolt_spacing for splice in structure.plan.splices):
        notes.append("A splice bolt passes shear from panel to panel, and no moment.")
    return [*notes, *structure.damage_notes]


def _warnings(case: Case, deck: DeckProperties, bars: BarLayout, plan: Plan) -> list[str]:
    units = case.system
    warnings = []
    if deck.rigidity and deck.rigidity.d1:
        fate = "adds to the twisting stiffness" if bars.equivalent else "is ignored"
        warnings.append(f"Crossing bars have no Poisson coupling, so d1 {fate} in a grillage.")
    if deck.main_spacing and (deck.filled or plan.fills):
        warnings.append(_BETWEEN_MAIN_BARS)
    if bars.equivalent:
        return warnings
    for (low, high), bays in zip(plan.panels, bay_counts(bars, plan), strict=True):
        spacing = (high - low) / bays
        if abs(spacing / bars.main_spacing - 1) > 0.002:
            warnings.append(
                f"A width of {units.text(high - low)} is no whole number of {units.text(bars.main_spacing)} "
                f"bays, so the main bars are spaced at {units.text(spacing)}, which changes the strength by "
                f"{bars.main_spacing / spacing - 1:+.1%}. {units.text(bays * bars.main_spacing)} would fit."
            )
    if case.model.mesh_size is not None:
        warnings.append(
            "model.mesh_size is ignored: this grillage has a node at every joint of the real bars."
        )
    depths = [] if case.deck is None else case.deck.given("main_depth", "cross_depth")
    if depths:
        warnings.append(f"deck.{depths[0]} is ignored: this grillage uses the bars' own depths.")
    return list(dict.fromkeys([*warnings, *deck.warnings, *calibration_warnings(bars)]))


def _moved_beams(structure: Grillage, units: Units) -> list[str]:
    warnings = []
    for joined in structure.added_beams:
        y = joined.points[0, 1]
        if joined.beam.is_along_bars and abs(y - joined.beam.place) > _ON_A_BAR:
            warnings.append(f"The {joined.beam.name} is joined to the nearest main bar, at {units.text(y)}.")
    return warnings


def bar_structure(case: Case, deck: DeckProperties) -> Grillage:
    plan = plan_of(case, deck)
    with within("deck"):
        deck = smeared(deck)
        bars = calibrated_bars(deck) if deck.bars and not plan.fills else _equivalent(case, deck, plan)
    structure = Grillage(
        deck, bars, plan, [_broken_part(item, case.system) for item in case.damage], case.system
    )
    structure.notes = _notes(structure, case.system)
    structure.warnings = [
        *_warnings(case, deck, bars, plan),
        *_moved_beams(structure, case.system),
        *structure.damage_warnings,
    ]
    return structure


def _broken_part(damage: Damage, units: Units) -> Break:
    x, y = units.optional(damage.x, LENGTH), units.optional(damage.y, LENGTH)
    return Break(damage.bar or damage.connector or "", damage.bar is not None, x, y, damage.name)
