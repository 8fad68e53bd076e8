"""A deck's plan before it is solved: its supports, edges, parts and dimensions."""

from itertools import pairwise
from typing import Any

import numpy as np
from matplotlib.patches import Polygon

from fem_grid.deck.plan import Plan, SupportLine
from fem_grid.plotting.dimensions import dimension
from fem_grid.plotting.figures import BLUE, GREEN, GREY, INK, ORANGE, PURPLE, RED
from fem_grid.plotting.plan import PlanDrawing, joined
from fem_grid.protocol import Array
from fem_grid.units import LENGTH, Units

_LOOKS = {  # colour, width and dashes
    "simple": (INK, 2.5, "-"),
    "clamped": (INK, 6.0, "-"),
    "lifting": (ORANGE, 2.5, "--"),
    "spring": (GREEN, 2.5, "-"),
    "flexible": (GREEN, 2.5, "-."),
    "free": (RED, 1.2, ":"),
}
_MOST_BARS = 80
_MOST_DIMENSIONS = 8
_STRAIGHT = {"solid_capstyle": "butt", "zorder": 3.5}


def behaviour(line: SupportLine) -> str:
    """Its kind or, for one that gives, how it does."""
    if line.kind == "simple" and (line.spring or line.ei):
        return "spring" if line.spring else "flexible"
    return line.kind


def draw_support(axes: Any, lines: Array, kind: str) -> None:
    """Draw (lines, 2, 2), in the axes' own unit. One of no length is a post."""
    colour, width, dashes = _LOOKS[kind]
    label = "end that nothing holds" if kind == "free" else f"{kind} support"
    is_post = (lines[:, 0] == lines[:, 1]).all(axis=1)
    if not is_post.all():
        axes.plot(*joined(lines[~is_post]).T, color=colour, lw=width, ls=dashes, label=label, **_STRAIGHT)
    if is_post.any():
        axes.plot(*lines[is_post, 0].T, "s", color=colour, label=f"{label}, at a point", zorder=4)


def draw_main_bars(plan: PlanDrawing, spacing: float | None) -> None:
    """Draw lines along x: the bars themselves if their spacing, in the plan's unit, lets them be seen."""
    deck = plan.deck
    low, high = deck.box[:, 1]
    count = round((high - low) / spacing) if spacing else 0
    is_true = 1 <= count <= _MOST_BARS
    levels = np.linspace(low, high, 1 + (count if is_true else 24))
    levels = levels.clip(low + 1e-6 * (high - low), high - 1e-6 * (high - low))
    first, second = deck.borders.transpose(1, 0, 2)
    pieces = []
    for y in levels:
        cut = (first[:, 1] < y) != (second[:, 1] < y)
        along = (y - first[cut, 1]) / (second - first)[cut, 1]
        x = np.sort(first[cut, 0] + along * (second - first)[cut, 0])
        pieces.append(np.column_stack([x, np.full(len(x), y)]).reshape(-1, 2, 2))
    label = "main bars" if is_true else "way of the main bars"
    plan.axes.plot(*joined(np.concatenate(pieces)).T, color=BLUE, lw=0.6, alpha=0.5, label=label, zorder=2)


class LayoutDrawing:
    """A layout's parts on a plan that is in the case's units."""

    def __init__(self, axes: Any, plan: Plan, units: Units) -> None:
        self.axes = axes
        self.plan = plan
        self.units = units

    def _points(self, s: Any, y: Any) -> Array:
        """Where the lines s, along the stringers, meet the lines y."""
        crossings = self.plan.crossings(np.atleast_1d(s), np.atleast_1d(y))
        return self.units.from_internal(np.column_stack(crossings), LENGTH)

    def _area(self, s: Any, y: Any, label: str, **look: Any) -> None:
        self.axes.add_patch(Polygon(self._points(s, y)[[0, 1, 3, 2]], label=label, zorder=2.2, **look))

    def supports(self) -> None:
        plan = self.plan
        for line in plan.supports:
            draw_support(self.axes, self._points(line.x, plan.sides)[None], behaviour(line))
        for y, kind in zip((0, plan.width), plan.edges, strict=True):
            if kind != "free":
                draw_support(self.axes, self._points((plan.start, plan.end), y)[None], kind)

    def parts(self) -> None:
        """Flanges, floor beams, regions, added beams and joints."""
        plan = self.plan
        axes = self.axes
        ends = (plan.start, plan.end)
        for line in plan.supports:
            strips = (("flange", line.flange_width, 0.4), ("concrete", line.concrete_width, 0.2))
            for name, width, shade in strips:
                if width:
                    sides = line.x + np.hypot(1, plan.tan_skew) * np.array([-width, width]) / 2
                    self._area(sides, plan.sides, name, facecolor=(GREY, shade))
            if line.floor_beams:
                axes.plot(*self._points(line.x, line.floor_beams).T, "s", c=INK, label="floor beam", zorder=4)
        for zone in plan.zones:
            label, hatch = ("cracked in hogging", "..") if zone.is_cracked else ("region", "//")
            if zone.filled and not zone.is_cracked:
                label = "filled with concrete"
            self._area(zone.x, zone.y, label, fill=False, hatch=hatch, edgecolor=GREY, linewidth=0.6)
        for beam in plan.beams:
            line_of_beam = (ends, beam.place) if beam.is_along_bars else (beam.place, plan.sides)
            label = "edge beam" if beam.is_along_bars else "banding bar"
            axes.plot(*self._points(*line_of_beam).T, color=PURPLE, lw=4.5, label=label, zorder=3.2)
        for splice in plan.splices:
            axes.plot(*self._points(ends, splice.y).T, "--", color=PURPLE, label="joint", zorder=3)
            if splice.bolt_spacing:
                bolts = self._points(plan.bolts(splice.bolt_spacing), splice.y)
                axes.plot(*bolts.T, "o", color=PURPLE, markersize=4, label="bolt", zorder=4)

    def dimensions(self) -> None:
        """The spans and overhangs above the deck, and the panels to its right."""
        plan = self.plan
        text = self.units.text
        marks = sorted({plan.start, *(line.x for line in plan.supports), plan.end})
        is_chained = len(marks) - 1 <= _MOST_DIMENSIONS
        for left, right in pairwise(marks if is_chained else marks[:2]):
            start, end = map(tuple, self._points((left, right), plan.sides[1]))
            dimension(self.axes, start, end, text(right - left), "above")
        if len(marks) > 2:
            start, end = map(tuple, self._points((plan.start, plan.end), plan.sides[1]))
            dimension(self.axes, start, end, text(plan.end - plan.start), "above", tier=1)
        x = plan.outline[:, 0].max()
        widths = [(0.0, plan.width, int(bool(plan.splices)))]
        if 1 < len(plan.panels) <= _MOST_DIMENSIONS:
            widths += [(low, high, 0) for low, high in plan.panels]
        for low, high, tier in widths:
            start, end = map(tuple, self.units.from_internal(np.array([(x, low), (x, high)]), LENGTH))
            dimension(self.axes, start, end, text(high - low), "right", tier)
