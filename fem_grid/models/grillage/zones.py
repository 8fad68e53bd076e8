"""Regions and concrete: the bars inside are scaled as the plate's stiffnesses would be."""

from dataclasses import replace
from math import sqrt

import numpy as np

from fem_grid.deck.plan import Plan
from fem_grid.deck.properties import DeckProperties
from fem_grid.deck.rigidity import Rigidity
from fem_grid.models.corroded import require_covering
from fem_grid.models.grillage.members import Grid, runs_across, scaled
from fem_grid.models.zones import zones_at
from fem_grid.protocol import Array

_ALONG = (np.arange(8) + 0.5) / 8
ASIDE = (np.arange(4) - 1.5) / 4


def twist(rigidity: Rigidity) -> float:
    """The twisting stiffness per width that a grid's bars must supply.

    A grid has no Poisson coupling, so its bars' torsion takes D1 too. None at all would leave it loose.
    """
    return max(2 * rigidity.dxy + rigidity.d1, 1e-6 * sqrt(rigidity.dx * rigidity.dy))


def _factors(deck: DeckProperties, plan: Plan, points: Array) -> Array:
    """The factors on Dx, Dy and twist at each point, (..., 2).

    What corrosion takes from a filled section depends on its concrete, so those losses come in here.
    """
    base = deck.rigidity
    assert base
    y = np.clip(points[..., 1], *plan.sides)
    losses = plan.losses if deck.filled or plan.fills else ()
    zones = zones_at(deck, plan, losses, points[..., 0] - y * plan.tan_skew, y)
    factors = [(own.dx / base.dx, own.dy / base.dy, twist(own) / twist(base)) for own in zones.rigidities]
    return np.array(factors)[zones.zone]


def with_zones(grid: Grid, deck: DeckProperties) -> Grid:
    """The grid with its bars and connectors scaled in regions and in concrete.

    Across the width that a segment stands for, stiffnesses add; along its length, flexibilities do.
    """
    beams = grid.frame.beams
    connectors = grid.frame.connectors
    across = runs_across(grid.frame.beams)
    start, stop = beams.ends[:, 0, None, None, :2], beams.ends[:, 1, None, None, :2]
    aside = np.where(across[:, None], [grid.bars.row_spacing, 0], [0, grid.bars.line_spacing])
    points = start + (stop - start) * _ALONG[:, None, None] + aside[:, None, None] * ASIDE[:, None]
    if deck.filled or grid.plan.fills:
        require_covering(
            grid.plan.losses, points[..., 0] - points[..., 1] * grid.plan.tan_skew, points[..., 1]
        )
    strong, weak, twisting = 1 / (1 / _factors(deck, grid.plan, points).mean(axis=2)).mean(axis=1).T
    beams = scaled(beams, np.where(across, weak, strong), np.where(beams.role == "crimp", weak, twisting))
    beams = replace(
        beams,
        lateral_inertia=beams.lateral_inertia * twisting,
        lateral_shear_area=beams.lateral_shear_area * twisting,
    )
    on_springs = _factors(deck, grid.plan, connectors.point[:, :2])[:, [0, 1, 1, 1, 2, 2]]
    on_springs[connectors.role == "bolt"] = 1
    connectors = replace(connectors, stiffness=connectors.stiffness * on_springs)
    return replace(grid, frame=replace(grid.frame, beams=beams, connectors=connectors))
