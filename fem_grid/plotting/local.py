"""A hole, a crack and a rivet, to scale and with their dimensions. Everything is given in inches."""

from collections.abc import Sequence
from dataclasses import replace
from math import inf
from typing import Any

import numpy as np
from matplotlib.patches import Circle, Ellipse, Polygon, Rectangle

from fem_grid.deck.sections import flat
from fem_grid.fatigue.cracks.geometries import Shape
from fem_grid.models.local.bar.geometry import Bar, Opening
from fem_grid.models.local.rivet.joint import RivetedJoint
from fem_grid.plotting.dimensions import STEEL, Point, callout, dimension, to_scale
from fem_grid.plotting.figures import GREY, INK, ORANGE, RED, Picture, panels, picture
from fem_grid.plotting.sections import draw_bar
from fem_grid.units import Units

_FACE: dict[str, Any] = {"facecolor": STEEL, "edgecolor": INK, "linewidth": 0.9}
_VOID: dict[str, Any] = _FACE | {"facecolor": "white"}


def _draw_elevation(
    panel: Any, depth: float, openings: Sequence[Opening], units: Units, *, turned: bool = False
) -> float:
    """Draw a length of bar from its side, and give half of that length. A `turned` panel has y downward."""
    half = max([0.9 * depth, *(abs(opening.bounds[:, 0]).max() + 0.3 * depth for opening in openings)])
    face = panel.add_patch(Rectangle((-half, 0), 2 * half, depth, **_FACE))
    for opening in openings:
        rim = np.vstack([curve.at(np.linspace(0, 1, 16)) for curve in opening.rim()])
        panel.add_patch(Polygon(rim, **_VOID)).set_clip_path(face)
    dimension(panel, (-half, 0), (-half, depth), units.text(depth), "left", tier=len(openings[:1]))
    for opening in openings[:1]:
        (left, low), (right, high) = opening.bounds.clip((-inf, 0), (inf, depth))
        size = f"{units.text(right - left)} × {units.text(high - low)}"
        if len(opening.core) == 1:
            size = f"{units.text(right - left)} across"
        rise = 22 if high < 0.7 * depth else -22
        callout(panel, (left, (low + high) / 2), size, (-20, -rise if turned else rise))
        if low > 0 and high < depth:
            centre = (low + high) / 2
            panel.plot([-half, 0], [centre, centre], "-.", color=GREY, linewidth=0.6)
            dimension(panel, (-half, 0), (-half, centre), units.text(centre), "left")
    to_scale(panel, (-1.01 * half, 1.01 * half), (-0.02 * depth, 1.02 * depth))
    return half


def _draw_flanged(panel: Any, bar: Bar, units: Units) -> float:
    half = _draw_elevation(panel, bar.depth, bar.openings, units)
    panel.hlines(bar.levels, -half, half, INK, linewidth=0.6)
    return half


def hole_drawing(bar: Bar, units: Units, *, has_thickness: bool) -> Picture:
    figure, (panel,) = panels(height=3.2)
    half = _draw_flanged(panel, bar, units)
    if len(bar.openings) > 1:
        pitch = min(abs(other.bounds[0, 0] - bar.openings[0].bounds[0, 0]) for other in bar.openings[1:])
        dimension(panel, (0, 0), (pitch, 0), units.text(pitch))
    if not has_thickness:
        return picture(figure, "The bar from its side, with its opening.", trimmed=True)
    widest = max([bar.thickness, *(flange.width for flange in bar.flanges)])
    place = half + 0.3 * bar.depth + widest / 2
    draw_bar(panel, replace(flat(bar.depth, bar.thickness), flanges=bar.flanges), place, bar.depth)
    web = (place - bar.thickness / 2, bar.depth), (place + bar.thickness / 2, bar.depth)
    dimension(panel, *web, f"web {units.text(bar.thickness)}", "above")
    panel.set_xlim(right=place + widest)
    return picture(figure, "The bar from its side, with its opening, and its section.", trimmed=True)


def _draw_crack(panel: Any, start: Point, tip: Point, text: str = "", offset: Point = (30, 24)) -> None:
    """The ring finds a crack that is too small to see."""
    panel.plot(*zip(start, tip, strict=True), color=RED, lw=2.5, solid_capstyle="butt", zorder=1.5)
    panel.plot(*tip, "o", color=RED, markersize=11, fillstyle="none", markeredgewidth=0.7, clip_on=False)
    if text:
        callout(panel, tip, text, offset, RED)


def cracked_bar_drawing(
    bar: Bar | Shape, origins: Sequence[str], depth: float, units: Units, caption: str, *, top: bool = False
) -> Picture:
    """A panel for each origin of the crack, with the cracked edge at the bottom unless it is the `top`."""
    figure, views = panels(columns=len(origins), height=3.2)
    for panel, origin in zip(views, origins, strict=True):
        if isinstance(bar, Bar):
            openings = bar.openings
            _draw_flanged(panel, replace(bar, openings=openings[:1]), units)
        elif bar.section < inf:
            openings = (Opening.round(2 * bar.radius, bar.hole_centre),) if bar.radius else ()
            _draw_elevation(panel, bar.section, openings, units, turned=top)
        else:
            panel.add_patch(Rectangle((-5 * depth, 0), 10 * depth, 5 * depth, **_FACE))
            to_scale(panel, (-4 * depth, 4 * depth), (-0.1 * depth, 4 * depth))
        start = openings[0].bounds[0, 1] if origin == "hole-to-edge" else 0.0
        tip = start - depth if origin == "hole-to-edge" else depth
        _draw_crack(panel, (0, start), (0, tip), f"crack, {units.text(depth)} deep", (30, -24 if top else 24))
        if top:
            panel.invert_yaxis()
        panel.set_title(origin, fontsize=10)
    return picture(figure, caption, trimmed=True)


def cracked_plate_drawing(shape: Shape, depth: float, length: float, units: Units, caption: str) -> Picture:
    """Cracks at a hole, from the plate's face and, if its thickness is known, cut along them."""
    radius = shape.radius
    has_section = shape.section < inf
    figure, (face, *cuts) = panels(columns=1 + has_section, height=3.2)
    half = shape.half_width if shape.half_width < inf else 2.5 * radius + length
    tall = max(1.5 * radius, 0.6 * half)
    sides = (1, -1)[: round(shape.cracks)]
    face.add_patch(Rectangle((-half, -tall), 2 * half, 2 * tall, **_FACE))
    face.add_patch(Circle((0, 0), radius, **_VOID))
    for side in sides:
        label = f"crack, {units.text(length)} long" if side > 0 else ""
        _draw_crack(face, (side * radius, 0), (side * (radius + length), 0), label, (8, 40))
    for end in (tall, -tall):
        face.annotate("", (0, 1.35 * end), (0, end), arrowprops={"arrowstyle": "-|>", "color": INK})
    dimension(face, (-radius, -radius), (radius, -radius), units.text(2 * radius))
    width = units.text(2 * half) if shape.half_width < inf else "very wide"
    dimension(face, (-half, -1.3 * tall), (half, -1.3 * tall), width)
    to_scale(face, (-1.02 * half, 1.02 * half), (-1.4 * tall, 1.4 * tall))
    for cut in cuts:
        steel = cut.add_patch(Rectangle((-half, 0), 2 * half, shape.section, **_FACE))
        for side in sides:
            size = (2 * length, 2 * (depth or 100 * shape.section))  # a through crack's front is straight
            cut.add_patch(Ellipse((side * radius, shape.section), *size, color=RED)).set_clip_path(steel)
        cut.add_patch(Rectangle((-radius, 0), 2 * radius, shape.section, **_VOID))
        if depth:
            callout(cut, (radius, shape.section - depth), f"{units.text(depth)} deep", (20, -20), RED)
        dimension(cut, (-half, 0), (-half, shape.section), units.text(shape.section), "left")
        to_scale(cut, (-1.02 * half, 1.02 * half), (-0.1 * shape.section, 1.1 * shape.section))
    return picture(figure, caption, trimmed=True)


def rivet_drawing(joint: RivetedJoint, units: Units) -> Picture:
    figure, (panel,) = panels(height=3.6)
    half = joint.plate_radius
    thickness = joint.thickness
    head = joint.head_radius
    top = thickness + joint.head_height
    for bottom in (0, -thickness):
        panel.add_patch(Rectangle((-half, bottom), 2 * half, thickness, **_FACE))
    angles = np.linspace(0, np.pi, 60)
    dome = np.column_stack([head * np.cos(angles), thickness + joint.head_height * np.sin(angles)])
    upper = np.vstack([(joint.radius, thickness), dome, (-joint.radius, thickness)])
    panel.add_patch(Polygon(np.vstack([upper, -upper]), facecolor=(ORANGE, 0.6), edgecolor=INK))
    dimension(panel, (-joint.radius, 0), (joint.radius, 0), units.text(2 * joint.radius))
    dimension(panel, (-head, top), (head, top), units.text(2 * head), "above")
    dimension(panel, (-half, -top), (half, -top), units.text(2 * half))
    dimension(panel, (-half, 0), (-half, thickness), units.text(thickness), "left")
    dimension(panel, (half, thickness), (half, top), units.text(joint.head_height), "right")
    to_scale(panel, (-1.02 * half, 1.02 * half), (-1.02 * top, 1.02 * top))
    return picture(figure, "The rivet and its two plates, cut along its axis.", trimmed=True)
