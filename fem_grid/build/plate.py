"""A case's plate, on a mesh that suits its loads."""

from collections.abc import Sequence
from math import atan, degrees

import numpy as np

from fem_grid.build.damage import refuse_damage
from fem_grid.build.loads import LoadCase, standing_and_moving
from fem_grid.build.plan import plan_of
from fem_grid.case.case import Case
from fem_grid.deck.bar_effects import share_in_bending, shear_stiffness
from fem_grid.deck.laboratory import full_set_up
from fem_grid.deck.plan import Plan
from fem_grid.deck.properties import DeckProperties
from fem_grid.errors import InputError
from fem_grid.models.plate.meshing import COARSE, default_sizes
from fem_grid.models.plate.shear import Shearing
from fem_grid.models.plate.structure import Plate
from fem_grid.protocol import SIZE_X, SIZE_Y, Array
from fem_grid.units import LENGTH, Units

_ANY_TIRE = np.array([[0.0, 0.0, 10.0, 10.0, 1.0]])  # for a job that brings its own trucks
_SINGULAR_TAN_SKEW = 0.1
_SHORT_SPAN = 36.0


def _warnings(plate: Plate, patches: Array, units: Units) -> list[str]:
    """Of a coarse mesh, short spans and skew. `patches` are those that the mesh was not refined for."""
    plan = plate.plan
    warnings = []
    wanted = np.array(default_sizes(plate.rigidities[0], plan, patches))
    wanted = np.minimum(wanted, patches[:, [SIZE_X, SIZE_Y]].min(axis=0, initial=np.inf) / 4)
    if (plate.resolution > COARSE * wanted).any():
        sizes = ", ".join(f"{units.from_internal(size, LENGTH):.3g}" for size in wanted)
        warnings.append(
            "The mesh is coarse for this deck or for its smallest patch, so peak moments may be off by "
            f"several percent. Try model.mesh_size = [{sizes}]."
        )
    is_open_grid = plate.deck.sections.bars is not None and not plate.deck.filled
    if is_open_grid and len(plan.spans) > 1 and max(plan.spans) < _SHORT_SPAN - 1e-6:
        warnings.append(
            f"On continuous spans under {units.text(_SHORT_SPAN)}, a plate's stress in a bar can be a fifth "
            'too low. Confirm it with model.kind = "grillage".'
        )
    if abs(plan.tan_skew) > _SINGULAR_TAN_SKEW:
        warnings.append(
            f"At {abs(degrees(atan(plan.tan_skew))):.0f}° of skew, plate theory gives "
            "unbounded moments, shears "
            "and reactions at the obtuse corners. A peak there grows as the mesh is refined: read it a bar "
            "spacing away, or use the grillage."
        )
        if "simple" in plan.edges:
            warnings.append(
                "Where a supported edge meets a skewed support, that corner stiffens the whole plate: "
                "results may be 4 % too small at 45° and 12 % at 60°. Use a [mesh] that is graded into those "
                "corners."
            )
    return warnings


def _shearing(deck: DeckProperties, plan: Plan) -> Shearing:
    """The main bars' shear stiffness, and the Dx that gives the same deflection in their bending test."""
    bars = deck.sections.bars
    if bars is None or deck.rigidity is None:
        raise InputError("model.shear needs the main bars. Give deck.type or [deck.bars], or remove it.")
    if plan.tan_skew or plan.beams:
        other = "skew" if plan.tan_skew else "an edge beam or a banding bar"
        raise InputError(f'model.shear cannot go with {other}. Remove it, or set model.kind = "grillage".')
    stiffness = shear_stiffness(bars, deck.modulus)
    test = full_set_up(bars, deck.set_up).strong
    assert test
    in_bending = share_in_bending(deck.rigidity.dx, stiffness, test)
    if in_bending < 0.5:
        raise InputError("model.shear: these bars would deflect mainly by shear. Check their shear_area.")
    return Shearing(deck.rigidity.dx / in_bending / stiffness, 1 / in_bending)


def plate_structure(
    case: Case, deck: DeckProperties, loads: Sequence[LoadCase], tires: Array | None
) -> Plate:
    plan = plan_of(case, deck)
    refuse_damage(case, 'names bars or their joints, and a plate has none. Set model.kind = "grillage".')
    assert deck.rigidity is not None
    standing, moving = standing_and_moving(loads)
    if tires is not None or not case.load:
        moving = np.concatenate([moving, _ANY_TIRE if tires is None else tires])
    shearing = _shearing(deck, plan) if case.model.shear else Shearing()
    size = case.model.mesh_size
    if size is None:
        plate = Plate(deck, plan, default_sizes(deck.rigidity, plan, moving), standing, shearing)
        plate.warnings = _warnings(plate, moving, case.system)
        return plate
    along, across = map(case.system.length, size if isinstance(size, tuple) else (size, size))
    plate = Plate(deck, plan, (along, across), shearing=shearing)
    plate.warnings = _warnings(plate, np.concatenate([standing, moving]), case.system)
    return plate
