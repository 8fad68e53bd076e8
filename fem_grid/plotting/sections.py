"""A deck's bars, in section and in plan. Everything is given in inches."""

from typing import Any

import numpy as np
from matplotlib.patches import Rectangle

from fem_grid.deck.bars import BarLayout
from fem_grid.deck.filled import STATES, FilledDeck
from fem_grid.deck.properties import DeckProperties
from fem_grid.deck.sections import BarSection, flat
from fem_grid.plotting.dimensions import STEEL, dimension, to_scale
from fem_grid.plotting.figures import BLUE, GREEN, GREY, ORANGE, RED, Picture, add_key, panels, picture
from fem_grid.units import Units

_SCHEMATIC_WEB = 0.06  # of the depth
_MOST_BAYS = 12
_AXES = dict(zip(STATES, ((GREEN, "--"), (ORANGE, "--"), ("black", ":")), strict=True))


def draw_bar(panel: Any, bar: BarSection, place: float, top: float, colour: str = BLUE) -> None:
    """A bar that is cut, with its flanges."""
    bottom = top - bar.depth
    for low, high, width in ((0.0, bar.depth, bar.thickness), *(bar.flanges or ())):
        corner = (place - width / 2, bottom + low)
        panel.add_patch(Rectangle(corner, width, high - low, color=colour, linewidth=0, zorder=3))


def _draw_secondary_bars(panel: Any, bars: BarLayout, bays: int) -> None:
    for line in range(bays * (bars.secondary_count + 1)):
        if bars.secondary and line % (bars.secondary_count + 1):
            draw_bar(panel, bars.secondary, line * bars.line_spacing, bars.main.depth, GREY)


def _draw_bars_beyond(panel: Any, bars: BarLayout, bays: int) -> None:
    for bar in filter(None, (bars.cross, bars.diagonal)):
        corner = (0.0, bars.main.depth - bar.depth)
        panel.add_patch(Rectangle(corner, bays * bars.main_spacing, bar.depth, fc=STEEL, ec=GREY, lw=0.5))


def _described(bars: BarLayout, units: Units) -> str:
    def size(bar: BarSection) -> str:
        return f"{units.text(bar.depth)} × {units.text(bar.thickness)}"

    described = [f"main bars {size(bars.main)}"]
    if bars.main.flanges is None:
        described[0] += ", of which only the web is drawn"
    if bars.secondary and bars.secondary_count:
        described.append(f"{bars.secondary_role} bars {size(bars.secondary)}")
    for role, bar in (("cross", bars.cross), (bars.diagonal_role, bars.diagonal)):
        if bar is not None:
            described.append(f"{role} bars {size(bar)} at {units.text(bars.pitch)}, beyond")
    return "; ".join(described)


def open_section(
    main: BarSection, spacing: float, bars: BarLayout | None, units: Units, axis: float | None = None
) -> Picture:
    """A cut across the main bars. With no `bars`, the main bar's shape is only a sketch."""
    depth = main.depth
    bays = min(max(2, round(3 * depth / spacing)), _MOST_BAYS)
    figure, (panel,) = panels(height=2.6)
    for number in range(bays + 1):
        draw_bar(panel, main, number * spacing, depth)
    described = "only the main bars' depth and spacing are known"
    if bars is not None:
        _draw_secondary_bars(panel, bars, bays)
        _draw_bars_beyond(panel, bars, bays)
        described = _described(bars, units)
    left = -max([main.thickness, *(width for *_, width in main.flanges or ())]) / 2
    right = bays * spacing - left + 0.2 * depth
    if axis is not None:
        panel.plot([left, right], [axis, axis], "-.", color=RED, linewidth=0.8, zorder=4)
        panel.text(right, axis, f" neutral axis, {units.text(axis)} up", va="center", fontsize=9.5)
    dimension(panel, (0, 0), (spacing, 0), units.text(spacing))
    dimension(panel, (left, 0), (left, depth), units.text(depth), "left")
    to_scale(panel, (left - 0.5 * depth, right + 1.2 * depth), (-0.3 * depth, 1.1 * depth))
    return picture(figure, f"The section across the main bars: {described}.", trimmed=True)


def _draw_filled(panel: Any, filled: FilledDeck, role: str, units: Units) -> None:
    bars = filled.bars
    concrete = filled.concrete
    assert bars and bars.cross and concrete
    bar, spacing = (bars.main, bars.main_spacing) if role == "main" else (bars.cross, bars.pitch)
    top = bars.main.depth
    cast = top + concrete.overfill
    worn = cast - concrete.sacrificial
    bays = min(max(1, round(1.5 * max(bars.main_spacing, bars.pitch) / spacing) - 1), _MOST_BAYS)
    ends = (-spacing / 2, (bays + 0.5) * spacing)
    panel.fill_between(ends, top - concrete.depth, worn, color=GREY, alpha=0.35, lw=0, label="concrete")
    if concrete.sacrificial:
        panel.fill_between(ends, worn, cast, color=GREY, alpha=0.12, lw=0, label="sacrificial")
    for number in range(bays + 1):
        draw_bar(panel, bar, number * spacing, top)
    if role == "main":
        _draw_secondary_bars(panel, bars, bays)
    for layer in concrete.reinforcement:
        if layer.along == role:
            panel.hlines(layer.height, *ends, BLUE, "-.", label="reinforcement")
    for state, (colour, style) in _AXES.items():
        height = filled.transformed(role, state).neutral_axis
        panel.hlines(height, *ends, colour, style, label=f"{state} axis", zorder=4)
    dimension(panel, (0, 0), (spacing, 0), f"{role} bars at {units.text(spacing)}")
    dimension(panel, (ends[0], top - bar.depth), (ends[0], top), units.text(bar.depth), "left")
    if role == "main":
        slab = concrete.depth + concrete.overfill
        dimension(panel, (ends[1], cast - slab), (ends[1], cast), units.text(slab), "right")
    half = 0.55 * max(np.ptp(ends), 2 * max(bars.main_spacing, bars.pitch))
    to_scale(panel, np.mean(ends) + np.array([-half, half]), (0, 1.02 * cast))


def filled_section(filled: FilledDeck, units: Units) -> Picture:
    figure, views = panels(columns=2, height=3.0)
    for panel, role in zip(views, ("main", "cross"), strict=True):
        _draw_filled(panel, filled, role, units)
    add_key(figure, columns=3)
    return picture(
        figure, "Sections through the main bars and the cross bars, with their neutral axes.", trimmed=True
    )


def deck_section(deck: DeckProperties, units: Units) -> list[Picture]:
    """There is none if the main bars' depth or spacing is not known."""
    if deck.filled and deck.filled.concrete:
        return [filled_section(deck.filled, units)]
    stressed = deck.filled.sections[0][1].sagging if deck.filled else deck.plate_sections.main
    axis = stressed.below if stressed else None
    if deck.bars is not None and not deck.bars.equivalent:
        return [open_section(deck.bars.main, deck.bars.main_spacing, deck.bars, units, axis)]
    if deck.main is None or deck.main_spacing is None or deck.is_stiffness_assumed:
        return []
    sketch = flat(deck.main.depth, _SCHEMATIC_WEB * deck.main.depth)
    return [open_section(sketch, deck.main_spacing, None, units, axis)]


def bays_in_plan(bars: BarLayout, units: Units) -> Picture:
    figure, (panel,) = panels(height=3.0)
    y = bars.line_spacing * np.arange(2 * bars.secondary_count + 3)
    x = bars.row_spacing * np.arange(9 if bars.riveting else 5)
    is_main = np.arange(len(y)) % (bars.secondary_count + 1) == 0
    panel.hlines(y[is_main], x[0], x[-1], BLUE, linewidth=3, label="main", zorder=3)
    if bars.secondary:
        panel.hlines(y[~is_main], x[0], x[-1], GREY, linewidth=1.5, label=bars.secondary_role, zorder=3)
    if bars.cross:
        panel.vlines(x, y[0], y[-1], ORANGE, linewidth=2, label="cross")
    for strip in range(len(y) - 1 if bars.diagonal else 0):
        diagonal = y[strip + (np.arange(len(x)) + strip) % 2]
        panel.plot(x, diagonal, color=GREEN, linewidth=1, label=None if strip else bars.diagonal_role)
    dimension(panel, (0, 0), (bars.pitch, 0), units.text(bars.pitch))
    dimension(panel, (0, 0), (0, bars.main_spacing), units.text(bars.main_spacing), "left")
    to_scale(panel, (-0.02 * x[-1], 1.02 * x[-1]), (-0.04 * y[-1], 1.04 * y[-1]))
    add_key(figure, columns=4)
    return picture(figure, "Two bays of bars in plan. The main bars run along x.", trimmed=True)
