"""The line plots in the report: sections through the peaks, and reactions along the supports."""

from collections.abc import Iterator
from math import ceil
from typing import Any

import numpy as np

from fem_grid.analysis.envelopes import SIDES
from fem_grid.build.stated import has_straight_supports
from fem_grid.jobs.run.views import DeckResults, LoadResults
from fem_grid.plotting.figures import BLUE, GREY, ORANGE, Picture, literal, style_graph
from fem_grid.plotting.sheet import PanelSheet
from fem_grid.protocol import Array, Indices

_ROW = 2.5  # inch
_SUPPORTS_DRAWN = 4
_BAND = "#c9dbf0"


def graphs(count: int) -> tuple[PanelSheet, Iterator[Any]]:
    """A sheet, and its panels in two columns. Finish each panel before taking the next."""
    rows = ceil(count / 2)
    sheet = PanelSheet(rows * _ROW)
    style_graph(sheet.axes)
    sheet.axes.tick_params(labelsize=8)
    sheet.axes.locator_params(nbins=6)
    inch = 1 / (rows * _ROW)
    margins = {"left": 0.085, "bottom": 0.5 * inch, "right": 0.985, "top": 1 - 0.3 * inch}
    grid = sheet.axes.figure.add_gridspec(rows, min(count, 2), wspace=0.24, hspace=0.5, **margins)

    def panel(number: int) -> Any:
        axes = sheet.next_panel(grid[number].get_position(sheet.axes.figure).bounds)
        axes.axhline(0, color=GREY, linewidth=0.7)
        return axes

    return sheet, map(panel, range(count))


def name_graph(panel: Any, title: str, across: str, up: str) -> None:
    panel.set_title(title, fontsize=9.5, loc="left", y=1.0)
    panel.set_xlabel(across, fontsize=9, labelpad=2)
    panel.set_ylabel(up, fontsize=9)


def _crossings(deck: DeckResults, offsets: Array) -> tuple[Indices, Array]:
    """Where each triangle is cut at zero offset: two sides' stations, (cuts, 2, 2), and their weights."""
    above = (offsets > 0)[deck.shape.triangles]
    changes = above != np.roll(above, 1, axis=1)
    cut = changes.any(axis=1)
    triangles = deck.shape.triangles[cut]
    ends = np.stack([triangles, np.roll(triangles, 1, axis=1)], axis=-1)[changes[cut]].reshape(-1, 2, 2)
    reach = np.abs(offsets[ends])
    return ends, reach[..., ::-1] / reach.sum(axis=-1, keepdims=True)


def section(deck: DeckResults, through: Array, axis: int, fields: list[Array]) -> Array:
    """The place along a line, and each field there: (1 + fields, samples), with NaN in any opening."""
    points = deck.stations.points
    hair = 1e-9 * np.ptp(deck.box, axis=0).max()
    # A line along an edge cuts triangles on one side of it only.
    tries = [_crossings(deck, points[:, 1 - axis] - through[1 - axis] + shift) for shift in (hair, -hair)]
    ends, weights = max(tries, key=lambda found: len(found[0]))
    pieces = np.array([(values[ends] * weights).sum(axis=-1) for values in (points[:, axis], *fields)])
    pieces = np.take_along_axis(pieces, pieces[0].argsort(axis=1)[None], axis=2)
    pieces = pieces[:, np.argsort(pieces[0].sum(axis=1))]
    gaps = 1 + np.flatnonzero(pieces[0, 1:, 0] - pieces[0, :-1, 1] > 1e6 * hair)
    return np.insert(pieces.reshape(len(pieces), -1), 2 * gaps, np.nan, axis=1)


def _draw_section(panel: Any, loaded: LoadResults, field: str, side: str, axis: int) -> None:
    deck = loaded.deck
    peak = loaded.peak(field, side)
    now = loaded.coincident(field, side)
    through = np.array([peak["x"], peak["y"]])
    fields = [loaded.envelope(field, extreme) for extreme in SIDES] + ([] if now is None else [now])
    place, most, least, *instant = section(deck, through, axis, fields)
    if loaded.moves:
        panel.fill_between(place, least, most, facecolor=_BAND, edgecolor=BLUE, linewidth=0.9)
    for values in instant:
        panel.plot(place, values, color=ORANGE if loaded.moves else BLUE, linewidth=1.6)
    panel.plot(through[axis], peak["value"], "o", markersize=5, color="#ffd83d", markeredgecolor="black")
    felt = place[abs(instant[0]) > 0.01 * abs(peak["value"])] if instant else place[:0]
    if len(felt) > 1:
        low, high = np.clip(felt[[0, -1]] + np.ptp(felt) * np.array([-0.3, 0.3]), place[0], place[-1])
        if 0 < high - low < (place[-1] - place[0]) / 4:  # or the peak would be a mere spike
            panel.set_xlim(low, high)
    if field == "w":
        panel.invert_yaxis()
    title = f"{loaded.heading(field, side)}, along {'yx'[axis]} = {round(through[1 - axis], 9) + 0:.4g}"
    name_graph(panel, title, f"{'xy'[axis]} ({deck.length})", f"{field} ({deck.fields[field].unit})")


def section_graphs(loaded: LoadResults) -> Picture:
    strong, deflection = (loaded.greater_side(field) for field in ("mx", "w"))
    cuts = [("mx", side, 0) for side in SIDES if loaded.matters("mx", side)] + [("mx", strong, 1)]
    if loaded.size("my") > 1e-6 * loaded.size("mx"):
        cuts += [("my", side, 1) for side in SIDES if loaded.matters("my", side)]
    cuts += [("w", deflection, 0), ("w", deflection, 1)]
    cuts = cuts[: len(cuts) // 2 * 2]
    sheet, axes = graphs(len(cuts))
    for panel, cut in zip(axes, cuts, strict=True):
        _draw_section(panel, loaded, *cut)
    caption = "Sections through the peaks. Sagging moments are drawn up, and downward deflection down."
    if loaded.moves:
        caption += " The blue band is the envelope; the orange line has the load where it gives the peak."
        caption += " Ripples in an envelope come from the steps between positions, or from single bars."
    return sheet.picture(caption)


def reaction_graphs(loaded: LoadResults) -> list[Picture]:
    """Along the supports that carry the most per length. A point of support has no such reaction."""
    deck = loaded.deck
    bearings = loaded.deck.places["bearing"]
    most, least = (loaded.envelope("line_reaction", side) for side in SIDES)
    owners = bearings.labels["name"]
    sizes = np.maximum(abs(most), abs(least))
    peaks = {name: sizes[owners == name].max() for name in loaded.summary["reactions"]}
    ranked = sorted((name for name in peaks if peaks[name] > 0), key=lambda name: -peaks[name])
    names = [name for name in peaks if name in ranked[:_SUPPORTS_DRAWN]]
    if not names:
        return []
    sheet, axes = graphs(len(names))
    for panel, name in zip(axes, names, strict=True):
        points = np.flatnonzero(owners == name)
        if has_straight_supports(deck.case):
            axis = int(np.ptp(bearings.y[points]) > 0)
            place = bearings.points[points, axis]
            style = "-"
            panel.fill_between(place, least[points] * loaded.moves, most[points], facecolor=_BAND)
        else:  # its points may be in any order, around any curve
            axis = int(np.ptp(bearings.points[points], axis=0).argmax())
            place = bearings.points[points, axis]
            style = "."
        panel.plot(place, most[points], style, place, least[points], style, color=BLUE, linewidth=1.2)
        unit = deck.fields["line_reaction"].unit
        name_graph(panel, literal(name[:50]), f"{'xy'[axis]} ({deck.length})", f"reaction ({unit})")
    caption = "The largest and the least reaction" if loaded.moves else "The reaction"
    caption += " per length of support"
    if len(ranked) > len(names):
        caption += ", on the most loaded supports"
    return [sheet.picture(f"{caption}. A negative one holds the deck down.")]
