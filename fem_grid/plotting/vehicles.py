"""Vehicles, on a deck's plan and from their side."""

from collections.abc import Sequence
from itertools import pairwise
from typing import Any

import numpy as np

from fem_grid.loads.vehicles import Truck
from fem_grid.plotting.dimensions import dimension
from fem_grid.plotting.figures import BLUE, GREY, INK, Picture, literal, panels, picture
from fem_grid.plotting.plan import PlanDrawing, box_of
from fem_grid.protocol import Array
from fem_grid.table import figure as written
from fem_grid.units import FORCE, LENGTH, Units

_MOST_AXLES = 12
_CROWDED = 0.06  # of the page's width: a shorter spacing is lettered on a line of its own


def draw_chassis(plan: PlanDrawing, tires: Array, front: Array, along: int) -> None:
    """Join a vehicle's tires by its axles. `front` is the middle of the first, and `along` is 0 for x."""
    for place in np.unique(tires[:, along]):
        plan.line(box_of(tires[tires[:, along] == place, :2]), INK, 0.8)
    spine = np.array([front, front])
    spine[:, along] = tires[:, along].min(), tires[:, along].max()
    plan.line(spine, INK, 0.8, "-.")


def _draw_side(panel: Any, truck: Truck, longest: float, units: Units) -> None:
    axles = truck.axles[:_MOST_AXLES]
    heaviest = max(axle.load for axle in axles) or 1.0
    panel.plot([0, axles[-1].behind], [0, 0], color=GREY, linewidth=3)
    for axle in axles:
        height = 0.35 + 0.5 * axle.load / heaviest
        arrow = {"arrowstyle": "-|>", "color": BLUE, "shrinkB": 6, "linewidth": 1.5}
        load = written(units.from_internal(axle.load, FORCE))
        panel.annotate(load, (axle.behind, 0), (axle.behind, height), arrowprops=arrow, ha="center")
        panel.plot(axle.behind, 0, "o", color=INK, markersize=11)
    for number, (front, rear) in enumerate(pairwise(axles), start=1):
        spacing = rear.behind - front.behind
        text = written(units.from_internal(spacing, LENGTH))
        if truck.stretch and number == truck.stretch_from:
            text += f" to {written(units.from_internal(spacing + truck.stretch, LENGTH))}"
        tier = number % 2 if spacing < _CROWDED * longest * len(text) / 6 else 0
        dimension(panel, (front.behind, 0), (rear.behind, 0), text, tier=tier)
    weight = units.text(sum(axle.load for axle in truck.axles), FORCE)
    title = f"{truck.name[:40]}: {weight}"
    if len(axles) < len(truck.axles):
        title += f", of which the first {len(axles)} axles are drawn"
    panel.set_title(literal(title), fontsize=10, loc="left")
    panel.set(xlim=(-0.04 * longest, 1.04 * longest), ylim=(-0.2, 1.15))
    panel.set_axis_off()


def side_views(trucks: Sequence[Truck], units: Units) -> Picture:
    figure, views = panels(len(trucks), height=1.5)
    longest = max(truck.axles[:_MOST_AXLES][-1].behind for truck in trucks) or 1.0
    for panel, truck in zip(views, trucks, strict=True):
        _draw_side(panel, truck, longest, units)
    return picture(
        figure,
        f"Each vehicle from its side, with its front to the left. Axle loads are in {units.label(FORCE)}, "
        f"before factors, and spacings in {units.label(LENGTH)}.",
    )
