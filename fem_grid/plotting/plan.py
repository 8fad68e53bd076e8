"""Plans of a deck, to scale, with a colour bar beside each."""

from collections.abc import Iterator, Mapping
from itertools import pairwise
from math import ceil
from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.patches import Rectangle
from matplotlib.ticker import MaxNLocator
from matplotlib.transforms import ScaledTranslation, blended_transform_factory
from matplotlib.tri import Triangulation

from fem_grid.plotting.figures import INK, PAGE_WIDTH
from fem_grid.plotting.shape import DeckShape
from fem_grid.plotting.sheet import Frame, PanelSheet
from fem_grid.protocol import Array
from fem_grid.table import figure as written

_AREAS = "RdBu_r"
_LINES = "coolwarm"  # it has a grey zero, as white bars would vanish
_BANDS = 10
_LEFT = 0.62  # inch: the four margins of each plan
_RIGHT = 0.8
_ABOVE = 0.32
_BELOW = 0.52
_COLOUR_BAR = (0.06, 0.17)  # inch from the plan's right edge
_SLIMMEST = 8  # a longer plan than this, for its height, is stretched
_LARGE = 600.0  # inch of deck, which need the page's whole width
_CORNERS = np.array([(-1, -1), (1, -1), (1, 1), (-1, 1)]) / 2


def joined(lines: Array) -> Array:
    """Short lines, (lines, 2, 2), as one line with gaps, which is drawn much sooner."""
    return np.pad(lines, ((0, 0), (0, 1), (0, 0)), constant_values=np.nan).reshape(-1, 2)


def footprints(tires: Array) -> Array:
    return tires[:, None, :2] + _CORNERS * tires[:, None, 2:4]


def box_of(points: Array) -> Array:
    return np.array([points.min(axis=0), points.max(axis=0)])


def close_up(deck: DeckShape, values: Array) -> Array:
    """The box in which any of these fields, (fields, stations), is felt; the deck's, unless far smaller."""
    sizes = np.abs(values)
    box = box_of(deck.points[(sizes >= 0.02 * sizes.max(axis=1, keepdims=True)).any(axis=0)])
    box = np.clip(box + np.ptp(box, axis=0).max() * np.array([[-0.15], [0.15]]), *deck.box)
    return box if 0 < np.ptp(box, axis=0).prod() < 0.3 * np.ptp(deck.box, axis=0).prod() else deck.box


def _is_large(deck: DeckShape, box: Array) -> bool:
    return deck.length_size * np.ptp(box, axis=0).max() > _LARGE


def _bands(values: Array, colour_map: str) -> tuple[Array, Array, Any]:
    """Round values, the borders between them and their colours. Red is positive."""
    low, high = min(values.min(), 0.0), max(values.max(), 0.0)
    if high == low:
        low, high = -1.0, 1.0
    step = np.diff(MaxNLocator(_BANDS, steps=[1, 2, 2.5, 5, 10]).tick_values(low, high))[0]
    middles = step * np.arange(np.floor(low / step + 0.499), np.ceil(high / step - 0.499) + 1)
    borders = np.append(middles - step / 2, middles[-1] + step / 2)
    return middles, borders, colormaps[colour_map](0.5 + 0.46 * middles / np.abs(middles).max())


class PlanDrawing:
    """One plan. Everything is given in x and y; a deck that is long in y is turned to fit the page."""

    def __init__(self, deck: DeckShape, axes: Any, box: Array, turned: bool) -> None:
        self.deck = deck
        self.axes = axes
        self.box = box
        self.turned = turned
        self._order = slice(None, None, -1 if turned else 1)

    def frame(self) -> None:
        """Draw the axes, the deck's edges and its supports."""
        deck = self.deck
        axes = self.axes
        box = self.box
        across, up = box.T[self._order]
        names = [f"{axis} ({deck.length_name})" for axis in "xy"][self._order]
        axes.set(xlim=across, ylim=up[self._order])
        axes.set_xlabel(names[0], fontsize=9, labelpad=2)
        axes.set_ylabel(names[1], fontsize=9, labelpad=2)
        axes.tick_params(labelsize=8, length=2, color="#888888")
        axes.locator_params(nbins=5)
        axes.spines[:].set_visible(False)
        if deck.outline is not None:
            self.line(np.vstack([deck.outline, deck.outline[:1]]), "#999999", 0.5)
        self.line(joined(deck.borders), "#555555", 0.6)
        self.line(joined(deck.supports), INK, 0.8 if _is_large(deck, box) else 2.0)
        posts = deck.supports[(deck.supports[:, 0] == deck.supports[:, 1]).all(axis=1), 0]
        self.dots(posts, "s", 3.5, INK)

    def title(self, text: str) -> None:
        self.axes.set_title(text, fontsize=9.5, loc="left", y=1.0, pad=5)

    def line(self, points: Array, colour: str, width: float, style: str = "-") -> None:
        self.axes.plot(*points.T[self._order], color=colour, linewidth=width, linestyle=style, zorder=3)

    def dots(self, points: Array, marker: str, size: float, colour: str, name: str | None = None) -> None:
        look = {"markersize": size, "markerfacecolor": colour, "markeredgecolor": INK, "zorder": 6}
        self.axes.plot(*points.T[self._order], marker, label=name, **look)

    def mark(self, peak: Mapping[str, Any]) -> None:
        self.dots(np.array([[peak["x"], peak["y"]]]), "o", 6, "#ffd83d")

    def label(self, x: float, y: float, text: str) -> None:
        ground = {"facecolor": "white", "edgecolor": "none", "alpha": 0.75, "pad": 1}
        place = (x, y)[self._order]
        self.axes.annotate(text, place, (5, 5), textcoords="offset points", fontsize=8, bbox=ground, zorder=7)

    def arrow(self, start: Array, stop: Array) -> None:
        look = {"arrowstyle": "-|>", "color": INK, "linewidth": 1.0, "shrinkA": 0, "shrinkB": 0}
        self.axes.annotate("", stop[self._order], start[self._order], arrowprops=look, annotation_clip=False)

    def tires(self, tires: Array) -> None:
        shapes = list(footprints(tires)[..., self._order])
        drawn = PolyCollection(shapes, facecolors="#1a1a1a38", edgecolors=INK, linewidths=1.1, zorder=4)
        self.axes.add_collection(drawn, autolim=False)

    def _inside(self, corners: Array) -> Any:
        """Which of these cells, (cells, corners, 2), can be seen."""
        return ((corners.max(axis=1) >= self.box[0]) & (corners.min(axis=1) <= self.box[1])).all(axis=1)

    def _legend(self, middles: Array, borders: Array, colours: Any) -> None:
        """A colour bar of plain shapes and texts: axes of its own would double the time to draw a plan."""
        axes = self.axes
        inches = axes.figure.dpi_scale_trans + ScaledTranslation(1, 0, axes.transAxes)
        beside = blended_transform_factory(inches, axes.transAxes)  # x from the right edge; y from 0 to 1
        heights = np.linspace(0, 1, len(borders))
        left, right = _COLOUR_BAR
        bands = [[(left, low), (right, low), (right, high), (left, high)] for low, high in pairwise(heights)]
        look: dict[str, Any] = {"transform": beside, "clip_on": False, "snap": True}
        filled = PolyCollection(bands, facecolors=colours, linewidths=0, antialiaseds=False, **look)
        axes.add_collection(filled, autolim=False)
        edge = Rectangle((left, 0), right - left, 1, fill=False, edgecolor="#aaaaaa", linewidth=0.8, **look)
        axes.add_artist(edge)  # not add_patch, which would count it among the data
        room = axes.get_position().height * axes.figure.get_figheight() / 0.16
        shown = np.round(middles / np.diff(borders)) % ceil(len(middles) / room) == 0
        for value, height in zip(middles[shown], ((heights[1:] + heights[:-1]) / 2)[shown], strict=True):
            text = written(value)
            axes.text(right + 0.05, height, text, transform=beside, fontsize=8, va="center_baseline")

    def shade(self) -> None:
        across, up = self.deck.points.T[self._order]
        self.axes.tricontourf(across, up, self.deck.triangles, 0 * up, levels=[-1, 1], colors=["#e8edf3"])

    def contours(self, values: Array) -> None:
        points = self.deck.points
        triangles = self.deck.triangles
        if (self.box[0] > self.deck.box[0]).any() or (self.box[1] < self.deck.box[1]).any():
            triangles = triangles[self._inside(points[triangles])]
        middles, borders, colours = _bands(values, _AREAS)
        across, up = points.T[self._order]
        self.axes.tricontourf(Triangulation(across, up, triangles), values, levels=borders, colors=colours)
        self._legend(middles, borders, colours)

    def bars(self, ends: Array, values: Array, widths: Array) -> None:
        """Draw bars, (bars, 2, 2), each with a value and a width in points. The greatest lie on top."""
        middles, borders, colours = _bands(values, _LINES)
        seen = np.flatnonzero(self._inside(ends))
        seen = seen[np.argsort(np.abs(values[seen]))]
        shades = colours[np.digitize(values[seen], borders[1:-1])]
        lines = LineCollection(list(ends[seen][..., self._order]), linewidths=widths[seen], colors=shades)
        self.axes.add_collection(lines, autolim=False)
        self._legend(middles, borders, colours)

    def coloured_dots(self, points: Array, values: Array) -> None:
        """Draw a dot for each value. The greatest lie on top."""
        middles, borders, colours = _bands(values, _LINES)
        order = np.argsort(np.abs(values))
        shades = colours[np.digitize(values[order], borders[1:-1])]
        size = np.clip(2e4 / len(points), 2, 60)
        self.axes.scatter(*points[order].T[self._order], size, shades, linewidths=0, zorder=5)
        self._legend(middles, borders, colours)


def _with_margin(box: Array) -> Array:
    return box + np.ptp(box, axis=0).max() * np.array([[-0.04], [0.04]])


def _arranged(deck: DeckShape, boxes: list[Array], tallest: float) -> tuple[float, list[Frame], bool]:
    """The picture's height, a frame for each box, and whether they are turned. Columns suit their shape."""
    sizes = np.ptp(boxes, axis=1)
    turned = bool(np.ptp(deck.box[:, 1]) > 1.8 * np.ptp(deck.box[:, 0]) and (np.diff(sizes) > 0).all())
    shapes = np.clip((sizes[:, 0] / sizes[:, 1]) ** (-1 if turned else 1), 1 / _SLIMMEST, _SLIMMEST)
    if shapes.max() > 3.2 or (shapes.min() > 1.5 and _is_large(deck, boxes[0])):
        columns = 1
    elif shapes.max() < 0.9 and len(boxes) not in (2, 4):
        columns = min(3, len(boxes))
    else:
        columns = min(2, len(boxes))
    widths = np.minimum(PAGE_WIDTH / columns - _LEFT - _RIGHT, tallest * shapes)
    row = (widths / shapes).max() + _ABOVE + _BELOW
    height = row * ceil(len(boxes) / columns)
    frames = []
    for number, (width, shape) in enumerate(zip(widths, shapes, strict=True)):
        left = PAGE_WIDTH / columns * (number % columns + 0.5) + (_LEFT - width - _RIGHT) / 2
        bottom = height - row * (number // columns) - _ABOVE - width / shape
        frames.append((left / PAGE_WIDTH, bottom / height, width / PAGE_WIDTH, width / shape / height))
    return height, frames, turned


def plans(
    deck: DeckShape, boxes: list[Array], tallest: float = 3.2
) -> tuple[PanelSheet, Iterator[PlanDrawing]]:
    """A sheet, and an empty plan on it for each box. Finish each plan before taking the next."""
    boxes = [_with_margin(box) for box in boxes]
    height, frames, turned = _arranged(deck, boxes, tallest)
    sheet = PanelSheet(height)
    places = zip(frames, boxes, strict=True)
    return sheet, (PlanDrawing(deck, sheet.next_panel(frame), box, turned) for frame, box in places)


def plan_on(axes: Any, deck: DeckShape, window: Array | None = None, turned: bool = False) -> PlanDrawing:
    """A framed plan on these axes, or on a new pyplot figure, which a script can show."""
    if axes is None:
        from matplotlib import pyplot

        box = _with_margin(deck.box if window is None else window)
        height, (frame,), turned = _arranged(deck, [box], 5.0)
        plan = PlanDrawing(deck, pyplot.figure(figsize=(PAGE_WIDTH, height)).add_axes(frame), box, turned)
    elif window is None:
        axes.set_aspect("equal")
        plan = PlanDrawing(deck, axes, _with_margin(deck.box), turned)
    else:
        plan = PlanDrawing(deck, axes, window, turned)
    plan.frame()
    return plan
