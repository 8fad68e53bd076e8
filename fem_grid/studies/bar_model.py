"""The grillage of a case, and how its main bars share a load."""

from typing import Any

import numpy as np

from fem_grid.case.case import Case
from fem_grid.deck.bars import BarLayout
from fem_grid.deck.plan import Plan
from fem_grid.deck.properties import DeckProperties
from fem_grid.errors import within
from fem_grid.models.grillage.equivalent import default_spacings, equivalent_bars
from fem_grid.models.grillage.lattice import bay_counts
from fem_grid.models.grillage.members import main_widths
from fem_grid.models.grillage.structure import Grillage
from fem_grid.models.grillage.zones import has_zones
from fem_grid.protocol import Array
from fem_grid.studies.analysis import Analysis
from fem_grid.studies.calibration import calibrated_bars, doubts
from fem_grid.studies.stiffness import smeared
from fem_grid.units import Units


def _equivalent(case: Case, deck: DeckProperties, plan: Plan) -> BarLayout:
    size = case.model.mesh_size
    if size is None:
        return equivalent_bars(deck, plan, default_spacings(deck, plan))
    along, across = map(case.system.length, size if isinstance(size, tuple) else (size, size))
    return equivalent_bars(deck, plan, (along, across))


def _notes(structure: Grillage, units: Units) -> list[str]:
    bars, frame, deck = structure.grid.bars, structure.frame, structure.deck
    if bars.equivalent:
        notes = [
            "The bars are not known, so this is a plane grid of the same stiffnesses, with beams at "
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
    if has_zones(structure.plan):
        notes.append(
            "In a region or in concrete, the bars are scaled to its stiffnesses. Where that stiffens them, "
            "the stresses put the whole force on the bare bars."
        )
    if any(splice.bolt_spacing for splice in structure.plan.splices):
        notes.append("A splice bolt passes shear from panel to panel, and no moment.")
    return [*notes, *structure.damage_notes]


def _warnings(case: Case, deck: DeckProperties, bars: BarLayout, plan: Plan) -> list[str]:
    units, warnings = case.system, []
    if deck.rigidity and deck.rigidity.d1:
        fate = "adds to the twisting stiffness" if bars.equivalent else "is ignored"
        warnings.append(f"Crossing bars have no Poisson coupling, so d1 {fate} in a grillage.")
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
    if case.deck is not None and (depths := case.deck.given("main_depth", "cross_depth")):
        warnings.append(f"deck.{depths[0]} is ignored: this grillage uses the bars' own depths.")
    return list(dict.fromkeys([*warnings, *deck.cautions, *doubts(bars)]))


def bar_structure(case: Case, deck: DeckProperties, plan: Plan) -> Grillage:
    with within("deck"):
        deck = smeared(deck)
        bars = calibrated_bars(deck) if deck.bars else _equivalent(case, deck, plan)
    structure = Grillage(deck, bars, plan, [item.described(case.system) for item in case.damage], case.system)
    structure.notes, structure.warnings = _notes(structure, case.system), _warnings(case, deck, bars, plan)
    return structure


def bar_shares(analysis: Analysis, patches: Array, x: float, y: float) -> dict[str, Any]:
    """How the main bars share the moment of these tires, (P, 5), on the cut through (x, y).

    The cut follows the supports. The effective width is the whole moment over the largest moment per
    unit width of its sign. Where the moments cancel, neither it nor a share is a number.
    """
    structure = analysis.model.structure
    assert isinstance(structure, Grillage)
    grid, lattice, plan = structure.grid, structure.grid.lattice, structure.plan
    s = np.full(len(lattice.mains), x - y * plan.slant).clip(plan.start + 1e-5, plan.end - 1e-5)
    rows = analysis.model.on_state(structure.fields.main_moments(np.arange(len(s)), s))
    moments = analysis.solver.responses(rows, np.asarray(patches, float)[None])[:, 0]
    whole = moments.sum() if abs(moments.sum()) > 1e-6 * np.abs(moments).sum() else np.nan
    names = structure.frame.beams.name[lattice.first[lattice.mains] - lattice.mains].tolist()
    bars = zip(names, lattice.lines[lattice.mains].tolist(), (moments / whole).tolist(), strict=True)
    return {
        "effective_width": float(1 / (moments / whole / main_widths(grid)).max()),
        "bars": [{"name": name, "y": y, "share": share} for name, y, share in bars],
    }
