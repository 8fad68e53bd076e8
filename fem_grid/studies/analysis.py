"""From a case to a model that is ready to solve. The only place that asks which model is meant."""

from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise, product
from typing import TYPE_CHECKING, cast

import numpy as np

from fem_grid.case.case import Case, needed
from fem_grid.case.plan import make_plan
from fem_grid.deck.plan import Plan
from fem_grid.deck.properties import DeckProperties
from fem_grid.errors import InputError, within
from fem_grid.models.supported import Structure, Supported
from fem_grid.protocol import Array
from fem_grid.quantities import PSF
from fem_grid.solve.solver import Solver
from fem_grid.studies.plate_model import plate_structure
from fem_grid.units import PRESSURE, Units

if TYPE_CHECKING:
    from fem_grid.models.meshed.plate import MeshedPlate

TYPICAL_WEIGHT = 22 * PSF
_SKEW_SLICES = 40


@dataclass(frozen=True)
class Analysis:
    """A case's deck on its supports. A meshed plate has no plan."""

    case: Case
    deck: DeckProperties
    plan: Plan | None
    model: Supported
    notes: tuple[str, ...]
    warnings: tuple[str, ...]

    @property
    def units(self) -> Units:
        return self.case.system

    @cached_property
    def solver(self) -> Solver:
        """Factored on first use. A deck that can lift rests on its supports under its own weight."""
        solver = Solver(self.model)
        return solver if self.model.bearings is None else solver.carrying(self.weight())

    @property
    def bounds(self) -> Array:
        """[[least x, least y], [most x, most y]]."""
        return np.array([self.model.outline.min(axis=0), self.model.outline.max(axis=0)])

    def pressure(self, pressure: float) -> Array:
        """A pressure on the whole deck, as one patch."""
        return _spread(self.bounds[:, 0], self.bounds[:, 1], pressure)

    def weight(self) -> Array:
        """The deck's own weight as patches; a typical one if it is not known."""
        own = TYPICAL_WEIGHT if self.deck.weight is None else self.deck.weight
        zones = () if self.plan is None else self.plan.zones
        patches = [self.pressure(own)]
        if self.case.mesh is not None:
            patches.append(cast("MeshedPlate", self.model.structure).region_weights(own))
        xs, ys = (sorted({mark for zone in zones for mark in getattr(zone, axis)}) for axis in "xy")
        for x, y in product(pairwise(xs), pairwise(ys)):
            over = [z for z in zones if z.x[0] <= x[0] < z.x[1] and z.y[0] <= y[0] < z.y[1]]
            if over and over[-1].weight is not None and self.plan is not None:
                slant = self.plan.slant
                for low, high in pairwise(np.linspace(*y, 1 + (_SKEW_SLICES if slant else 1))):
                    shifted = np.add(x, slant * (low + high) / 2)
                    patches.append(_spread(shifted, np.array([low, high]), over[-1].weight - own))
        return np.concatenate(patches)

    def require_on_deck(self, x: float, y: float) -> None:
        if not _inside(self.model.outline, x, y):
            (x0, y0), (x1, y1) = ([self.units.text(value) for value in corner] for corner in self.bounds)
            raise InputError(
                f"x = {self.units.text(x)}, y = {self.units.text(y)} is off the deck. "
                f"Move it inside the outline, which spans x = {x0} to {x1} and y = {y0} to {y1}."
            )


def _spread(x: Array, y: Array, pressure: float) -> Array:
    size_x, size_y = x[1] - x[0], y[1] - y[0]
    return np.array([[x.mean(), y.mean(), size_x, size_y, pressure * size_x * size_y]])


def _inside(outline: Array, x: float, y: float, slack: float = 0.005) -> bool:
    """Within a polygon, or within `slack` of its edge, as a place rounded in other units may be."""
    start, side = outline - (x, y), np.roll(outline, -1, axis=0) - outline
    nearest = (-(start * side).sum(axis=1) / np.maximum((side**2).sum(axis=1), 1e-300)).clip(0, 1)
    if np.linalg.norm(start + nearest[:, None] * side, axis=1).min() <= slack:
        return True
    bearing = np.unwrap(np.arctan2(*np.vstack([start, start[:1]]).T))
    return bool(abs(bearing[-1] - bearing[0]) > np.pi)


def deck_of(case: Case) -> DeckProperties:
    """The case's deck. One known only by its bars gets its stiffnesses from virtual tests."""
    table = needed(case.deck, "[deck]", "h20")
    with within("deck"):
        deck = table.properties(case.system)
        if deck.rigidity is None:
            from fem_grid.studies.stiffness import smeared

            return smeared(deck)
    return deck


def plan_of(case: Case, deck: DeckProperties) -> Plan:
    layout = needed(case.layout, "[layout]", "h20")
    given = case.model.edge_strip
    strip = (deck.main_spacing or 0.0) / 2 if given is None else case.system.length(given)
    return make_plan(layout, case.support, case.region, case.joint, strip, deck.rigidity, case.system)


def analyse(case: Case, tires: Array | None = None) -> Analysis:
    """Build the case's model. The default mesh suits its loads, and any further moving `tires`."""
    deck = deck_of(case)
    warnings: list[str] = []
    structure: Structure
    if case.mesh is not None:
        from fem_grid.studies.meshed import meshed_structure

        plan, structure = None, meshed_structure(case, deck, tires)
    elif case.model.kind == "grillage":
        from fem_grid.studies.bar_model import bar_structure

        plan = plan_of(case, deck)
        structure = bar_structure(case, deck, plan)
    else:
        plan = plan_of(case, deck)
        structure, warnings = plate_structure(case, deck, plan, tires)
    model = Supported(structure)
    notes = list(structure.notes)
    if case.deck is not None and deck.bars and case.deck.properties(case.system).rigidity is None:
        notes.append(
            "Stiffnesses that were not given come from virtual tests on the bars: see `fem-grid stiffness`."
        )
    if model.bearings is not None:
        notes.append(
            "Lifting supports push but do not pull. The deck starts at rest under its own weight, and a load "
            "without self_weight reports the change from that state."
        )
        if deck.weight is None:
            assumed = case.system.text(TYPICAL_WEIGHT, PRESSURE)
            warnings.append(f"Lift-off depends on the deck's weight, taken as {assumed}. Give deck.weight.")
    return Analysis(
        case,
        deck,
        plan,
        model,
        tuple(notes),
        tuple(dict.fromkeys((*structure.warnings, *deck.cautions, *warnings))),
    )
