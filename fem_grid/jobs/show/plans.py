"""The two plans of a case: the deck with its dimensions, and each load on it."""

from collections.abc import Sequence
from math import ceil
from typing import Any

import numpy as np
from matplotlib.collections import PolyCollection

from fem_grid.build.area import DeckArea
from fem_grid.case.case import Case
from fem_grid.jobs.show.parts import marks_of
from fem_grid.jobs.show.placing import PlacedLoad
from fem_grid.plotting.dimensions import dimension
from fem_grid.plotting.figures import (
    GREY,
    INK,
    ORANGE,
    PAGE_WIDTH,
    RED,
    Picture,
    add_key,
    literal,
    panels,
    picture,
)
from fem_grid.plotting.findings import mark_findings
from fem_grid.plotting.layout import LayoutDrawing, draw_main_bars, draw_support
from fem_grid.plotting.plan import PlanDrawing, box_of, footprints
from fem_grid.plotting.shape import DeckShape
from fem_grid.plotting.vehicles import draw_chassis
from fem_grid.protocol import Array
from fem_grid.units import LENGTH

_MOST_LOADS = 12
_MOST_LABELS = 20
_MOST_TRIANGLES = 20_000
_MOST_DOTS = 1500
_NEAR = 180.0  # inch: an axle that is farther from the deck is left out of its plan


class DeckPlans:
    """Draws in the case's units. The area and the main bars' spacing are in inches."""

    def __init__(self, case: Case, area: DeckArea, spacing: float | None) -> None:
        self.case = case
        self.area = area
        self.units = units = case.system
        self.scale = scale = units.from_internal(1.0, LENGTH)
        self.spacing = spacing and scale * spacing
        outline = scale * area.outline if area.plan else None
        self.shape = DeckShape(
            scale * area.points, area.cells, np.empty((0, 2, 2)), outline, units.length_name, 1 / scale
        )

    def _window(self, *points: Array) -> Array:
        """A box round the deck and these points, which are in inches, with a margin."""
        box = self.scale * box_of(np.vstack([self.area.box, *points]))
        return box + np.ptp(box, axis=0).max() * np.array([[-0.04], [0.04]])

    def _deck_on(self, axes: Any, window: Array) -> PlanDrawing:
        plan = PlanDrawing(self.shape, axes, window, turned=False)
        axes.set_aspect("equal")
        axes.grid(False)
        plan.frame()
        plan.shade()
        draw_main_bars(plan, self.spacing)
        if self.area.plan is not None:
            LayoutDrawing(axes, self.area.plan, self.units).supports()
        supports = self.case.mesh.support if self.case.mesh else ()
        for support, lines in zip(supports, self.area.mesh_supports, strict=True):
            gives = support.given("spring", "point_spring")
            draw_support(axes, self.scale * lines, "spring" if gives else support.kind)
        return plan

    def _mesh_parts(self, plan: PlanDrawing) -> None:
        mesh = self.case.mesh
        assert mesh is not None
        axes = plan.axes
        points = self.shape.points
        cells = self.shape.cells
        if len(cells) <= _MOST_TRIANGLES:
            axes.triplot(*points.T, cells, color=GREY, linewidth=0.3, alpha=0.6)
        for region in self.area.mesh_regions:
            triangles = list(points[cells[region]])
            axes.add_collection(PolyCollection(triangles, fc=(GREY, 0.35), lw=0, label="region"))
        for support, lines in list(zip(mesh.support, self.area.mesh_supports, strict=True))[:_MOST_LABELS]:
            places = self.scale * lines.mean(axis=1)
            x, y = places[np.linalg.norm(places - places.mean(axis=0), axis=1).argmin()]
            plan.label(x, y, literal(support.group[:30]))
        (left, low), (right, high) = self.shape.box
        length, width = map(self.units.text, np.ptp(self.area.box, axis=0))
        dimension(axes, (left, high), (right, high), length, "above")
        dimension(axes, (right, low), (right, high), width, "right")

    def layout(self) -> Picture:
        marks = list(marks_of(self.case))
        window = self._window(np.array([(mark.x, mark.y) for mark in marks]).reshape(-1, 2))
        figure, (axes,) = panels(height=_height(window, PAGE_WIDTH - 2, 5.0) + 2.0)
        plan = self._deck_on(axes, window)
        if self.area.plan is None:
            self._mesh_parts(plan)
        else:
            layout = LayoutDrawing(axes, self.area.plan, self.units)
            layout.parts()
            layout.dimensions()
        for kind, name, x, y in marks:
            if kind != "damage":
                axes.plot(self.scale * x, self.scale * y, "D", mfc="#ffd83d", mec=INK, zorder=6)
                if len(marks) <= _MOST_LABELS:
                    plan.label(self.scale * x, self.scale * y, literal((name or kind)[:30]))
        key = mark_findings(plan, self.case)
        add_key(figure, columns=4)
        return picture(
            figure, f"The deck in plan, to scale. An edge with no heavy line is free.{key}", trimmed=True
        )

    def _load_window(self, load: PlacedLoad) -> Array:
        assert load.group is not None
        patches = load.patches
        points = [load.route, self._kerb_lines(load).reshape(-1, 2)]
        if load.group.truck:
            along = load.group.along
            beyond = abs(patches[:, along] - patches[:, along].clip(*self.area.box[:, along]))
            patches = patches[beyond <= beyond.min() + _NEAR]
        window = self._window(footprints(patches).reshape(-1, 2), *points)
        if load.group.truck:  # room for the arrow
            window[1, 1 - load.group.along] += 0.12 * np.ptp(window, axis=0).max()
        return window

    def _kerb_lines(self, load: PlacedLoad) -> Array:
        assert load.group is not None
        lines = np.repeat(self.area.box[None], len(load.kerbs or ()), axis=0)
        lines[:, :, 1 - load.group.along] = np.reshape(load.kerbs or (), (-1, 1))
        return lines

    def _draw_traffic(self, plan: PlanDrawing, along: int, forward: bool) -> None:
        """An arrow beside the deck."""
        size = np.ptp(plan.box, axis=0).max()
        middle = plan.box.mean(axis=0)
        middle[1 - along] = plan.box[1, 1 - along] - 0.06 * size
        look = {"boxstyle": "rarrow" if forward else "larrow", "fc": "white", "ec": INK, "lw": 0.8}
        plan.axes.text(*middle, " traffic ", rotation=90 * along, ha="center", va="center", bbox=look, size=9)

    def _draw_load(self, axes: Any, load: PlacedLoad, window: Array) -> None:
        assert load.group is not None
        plan = self._deck_on(axes, window)
        tires = self.scale * load.patches[:, :4]
        off = RED if load.fault else "none"
        colours = [(ORANGE, 0.7) if is_on else off for is_on in self.area.touches(load.patches)]
        axes.add_collection(PolyCollection(list(footprints(tires)), fc=colours, ec=INK, lw=0.8, zorder=4))
        route = self.scale * load.route[:: 1 + len(load.route) // _MOST_DOTS]
        axes.plot(*route.T, ".", color=RED if load.fault else ORANGE, markersize=2.5, zorder=3)
        for kerb in self._kerb_lines(load):
            plan.line(self.scale * kerb, RED, 1.5, "--")
        title = literal(load.name[:40]) + ("" if load.table == "load" else f", of [{load.table}]")
        if load.group.truck:
            draw_chassis(plan, tires, self.scale * load.position[:2], load.group.along)
            self._draw_traffic(plan, load.group.along, load.group.forward)
            title += f"\nmain bars {load.main_bars} to traffic"
        axes.set_title(title, fontsize=10, color=RED if load.fault else INK)

    def loads(self, loads: Sequence[PlacedLoad]) -> Picture:
        """Those with a fault come first."""
        drawn = sorted(loads, key=lambda load: not load.fault)[:_MOST_LOADS]
        windows = [self._load_window(load) for load in drawn]
        columns = min(len(drawn), 2 if len(drawn) <= 4 else 3)
        tallest = 4.5 if len(drawn) <= 2 else 3.0
        height = max(_height(window, PAGE_WIDTH / columns - 0.8, tallest) for window in windows)
        figure, views = panels(ceil(len(drawn) / columns), columns, height + 1.1)
        for axes, load, window in zip(views, drawn, windows, strict=False):
            self._draw_load(axes, load, window)
        for axes in views[len(drawn) :]:
            axes.set_axis_off()
        caption = "Each load at one of its positions, to scale. Orange tires are on the deck."
        if any(len(load.route) for load in drawn):
            caption += " Dots are the positions given: for a vehicle, of the middle of its front axle."
        if any(load.kerbs for load in drawn):
            caption += " Red dashes are the kerbs."
        if len(drawn) < len(loads):
            caption += f" These are {len(drawn)} of the {len(loads):,} loads."
        return picture(figure, caption, trimmed=True)


def _height(window: Array, widest: float, tallest: float) -> float:
    """The inches of paper that a window needs, at the greatest scale that fits."""
    across, up = np.ptp(window, axis=0)
    return float(np.clip(widest * up / across, 0.8, tallest))
