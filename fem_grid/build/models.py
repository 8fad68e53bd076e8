"""From a case to a model that is ready to solve. The only place that asks which model is meant."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from importlib import import_module
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from fem_grid import limits
from fem_grid.build.catalogue import deck_table
from fem_grid.build.corrosion import (
    beam_warnings,
    corrosion_statement,
    corrosion_warnings,
    with_general_losses,
)
from fem_grid.build.deck import TYPICAL_WEIGHT, deck_of, given_properties
from fem_grid.build.edges import assumed_sections
from fem_grid.build.filled import filled_notes, filled_warnings
from fem_grid.build.loads import LoadCase, load_case, standing_and_moving
from fem_grid.build.plan import plan_of
from fem_grid.build.plate import plate_structure
from fem_grid.case.case import Case
from fem_grid.deck.properties import DeckProperties
from fem_grid.deck.rigidity import USUAL_YIELD
from fem_grid.deck.stress import calibration_statement
from fem_grid.errors import InputError
from fem_grid.models.added_beams import NOTE as ADDED_BEAM_NOTE
from fem_grid.models.structure import Structure
from fem_grid.models.supported import Supported
from fem_grid.protocol import SIZE_X, SIZE_Y, Array
from fem_grid.units import PRESSURE, STRESS

if TYPE_CHECKING:
    from fem_grid.models.export.model import Exported


class ModelKind(NamedTuple):
    """A row of the table of models. Each is imported on first use, which keeps a run quick to start."""

    build: Callable[[Case, DeckProperties, Sequence[LoadCase], Array | None], Structure]
    exporter: str  # a function of models.export, as "module.name"
    mesh_follows_loads: bool
    # For a model that takes much memory to build: its points that can lift, and its fewest unknowns.
    lifting_size: Callable[[Case], tuple[int, int]] | None = None


def _grillage(case: Case, deck: DeckProperties, loads: Sequence[LoadCase], tires: Array | None) -> Structure:
    from fem_grid.build.grillage import bar_structure

    return bar_structure(case, deck)


def _meshed(case: Case, deck: DeckProperties, loads: Sequence[LoadCase], tires: Array | None) -> Structure:
    from fem_grid.build.meshed import meshed_structure

    if case.model.shear:
        raise InputError("model.shear cannot go with a [mesh], whose plate has no shear. Remove it.")
    return meshed_structure(case, deck, loads, tires)


def _meshed_lifting_size(case: Case) -> tuple[int, int]:
    from fem_grid.build.meshed import lifting_size

    return lifting_size(case)


MODEL_KINDS = {
    "plate": ModelKind(plate_structure, "plates.export_plate", mesh_follows_loads=True),
    "mesh": ModelKind(
        _meshed, "plates.export_mesh", mesh_follows_loads=True, lifting_size=_meshed_lifting_size
    ),
    "grillage": ModelKind(_grillage, "grillage.export_grillage", mesh_follows_loads=False),
}


def _kind_of(case: Case) -> ModelKind:
    return MODEL_KINDS["mesh" if case.mesh is not None else case.model.kind]


class NamedPoint(NamedTuple):
    name: str
    x: float
    y: float


@dataclass(frozen=True, eq=False)
class BuiltCase:
    """A case's deck on its supports, with its loads and points, all in kip and inch."""

    case: Case
    deck: DeckProperties  # with any corrosion that is everywhere; the structure has it as built
    model: Supported
    loads: tuple[LoadCase, ...]
    notes: tuple[str, ...]
    warnings: tuple[str, ...]

    @property
    def points(self) -> list[NamedPoint]:
        length = self.case.system.length
        return [NamedPoint(point.name, length(point.x), length(point.y)) for point in self.case.point]

    @property
    def yield_strength(self) -> float:
        """The stress past which a result is warned of."""
        given = self.case.check and self.case.check.yield_strength
        return self.case.system.read(given, STRESS) if given else USUAL_YIELD

    def exported(self) -> "Exported":
        module, _, name = _kind_of(self.case).exporter.partition(".")
        return getattr(import_module(f"fem_grid.models.export.{module}"), name)(self.model.structure)


def _loads_of(case: Case) -> tuple[LoadCase, ...]:
    return tuple(load_case(load, case.system) for load in case.load)


def _lifting_points(structure: Structure) -> int:
    is_lifting = np.zeros(len(structure.coordinates), bool)
    for line in structure.restraints:
        is_lifting[line.vertical] |= line.lifting
    return int(is_lifting.sum())


def calibration_notes(structure: Structure) -> list[str]:
    """What was done to the sections as drawn, for every job that gives a stress."""
    bars = structure.calibrated_bars
    return [] if bars is None else calibration_statement(bars)


def build_case(case: Case, tires: Array | None = None, *, linear: bool = False) -> BuiltCase:
    """Build the case's model. The default mesh suits its loads, and any further moving `tires`.

    A job that is `linear` holds the supports down, so the limits of lift-off do not apply to it.
    """
    units = case.system
    deck = deck_of(case)
    loads = _loads_of(case)
    kind = _kind_of(case)
    if kind.lifting_size and not linear:
        limits.refuse_lifting(*kind.lifting_size(case))
    structure = kind.build(case, deck, loads, tires)
    if not linear:
        limits.refuse_lifting(_lifting_points(structure), len(structure.coordinates))
    model = Supported(structure)
    notes = [*calibration_notes(structure), *structure.notes, *filled_notes(structure)]
    warnings = [*structure.warnings, *deck.warnings, *assumed_sections(case)]
    if structure.added_beams:
        notes.append(ADDED_BEAM_NOTE)
    if deck.filled and case.mesh is not None:
        warnings.append(
            "On a [mesh] a filled deck has its sagging stiffness everywhere. If it is continuous, its "
            "hogging moments are too high, and its sagging moments and deflections too low. Use a [layout]."
        )
    warnings += filled_warnings(structure)
    if deck.bars and given_properties(deck_table(case), units).rigidity is None:
        notes.append(
            "Stiffnesses that were not given come from virtual tests on the bars: see `fem-grid stiffness`."
        )
    if model.bearings is not None:
        notes.append(
            "Lifting supports push but do not pull. The deck starts at rest under its own weight, and a load "
            "without self_weight reports the change from that state."
        )
        if deck.weight is None:
            assumed = units.text(TYPICAL_WEIGHT, PRESSURE)
            warnings.append(f"Lift-off depends on the deck's weight, taken as {assumed}. Give deck.weight.")
    if case.corrosion:
        notes.append(f"Corrosion has taken {corrosion_statement(case.corrosion, units)}.")
        warnings += corrosion_warnings(case, deck)
        if structure.added_beams:
            warnings += beam_warnings(case, plan_of(case, deck))
        deck = with_general_losses(case, deck)
    return BuiltCase(case, deck, model, loads, tuple(notes), tuple(dict.fromkeys(warnings)))


def differs_only_in_loads(case: Case, other: Case) -> bool:
    return all(value == getattr(other, name) for name, value in case if name not in ("load", "point"))


def _footprints(loads: Sequence[LoadCase]) -> tuple[Any, ...]:
    """All that a mesh takes from the loads: where patches stand, and how large the moving ones are."""
    standing, moving = standing_and_moving(loads)
    return standing[:, : SIZE_Y + 1].tolist(), set(map(tuple, moving[:, [SIZE_X, SIZE_Y]].tolist()))


def with_other_loads(built: BuiltCase, case: Case) -> BuiltCase:
    """Build a case that differs only in its loads and points. The model is kept if its mesh is."""
    loads = _loads_of(case)
    if _kind_of(case).mesh_follows_loads and _footprints(loads) != _footprints(built.loads):
        return build_case(case)
    return replace(built, case=case, loads=loads)


def held_down(case: Case) -> Case:
    """The same case with every lifting support made simple."""

    def firm(supports: Sequence[Any]) -> tuple[Any, ...]:
        return tuple(s.model_copy(update={"kind": "simple"}) if s.kind == "lifting" else s for s in supports)

    mesh = case.mesh and case.mesh.model_copy(update={"support": firm(case.mesh.support)})
    return case.replace(support=firm(case.support), mesh=mesh)
