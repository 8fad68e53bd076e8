"""The report of a sequence."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.collections import LineCollection
from matplotlib.colors import Normalize
from matplotlib.figure import Figure
from matplotlib.patheffects import withStroke

from fem_grid.jobs.sequence.history import History
from fem_grid.jobs.sequence.result import CrackSequence
from fem_grid.models.breakable import Key
from fem_grid.plotting.figures import BLUE, GREY, RED, Picture, panels, picture
from fem_grid.plotting.findings import findings_plan
from fem_grid.plotting.page import Bullets, ReportSection, page
from fem_grid.protocol import Array
from fem_grid.units import LENGTH

_NUMBERED = 30  # cracks
_AROUND = 12.0  # inch: of the deck that is shown beyond the cracks
_MOST_DRAWN = 100  # decks
_KEY = "Grey lines are the bars and stringers, and dashes the tires' paths."


def _ends(outcome: CrackSequence, parts: Sequence[Key]) -> Array:
    """(parts, 2, 2), in inches. A connector's two ends are the same point."""
    breaks = outcome.deck.breaks
    ends = np.empty((len(parts), 2, 2))
    for index, key in enumerate(parts):
        part = breaks.as_damage(key)
        ends[index] = breaks.segment_ends[key[1]] if part.is_bar else (part.x, part.y)
    return ends


def _plan(outcome: CrackSequence, parts: Sequence[Key], values: Array, label: str, **colours: Any) -> Figure:
    """The deck around these parts, each in the colour of its value."""
    units = outcome.case.system
    inch = units.from_internal(1.0, LENGTH)
    ends = _ends(outcome, parts)
    found = _ends(outcome, outcome.deck.breaks.found_broken)
    points = np.vstack([ends, found]).reshape(-1, 2)
    least, most = outcome.analysis.bounds
    low = np.maximum(points.min(axis=0) - _AROUND, least - 1)
    high = np.minimum(points.max(axis=0) + _AROUND, most + 1)
    wide, tall = high - low
    figure, (axes,) = panels(height=float(np.clip(7.5 * tall / wide + 0.8, 3.0, 7.5)))
    axes.add_collection(LineCollection(inch * outcome.deck.breaks.segment_ends, colors="#cccccc", lw=0.7))
    for line in outcome.analysis.structure.stringer_lines:
        axes.plot(*(inch * line).T, color=GREY, linewidth=3)
    mark = axes.axvline if outcome.mapper.road.along else axes.axhline
    for side in np.ravel(outcome.mapper.wheel_paths):
        mark(inch * side, color=BLUE, linestyle="--", linewidth=1.2)
    axes.add_collection(LineCollection(inch * ends, array=values, linewidths=4, zorder=3, **colours))
    dots = axes.scatter(*(inch * ends.mean(axis=1)).T, 45, values, zorder=3, **colours)
    axes.plot(*(inch * found.mean(axis=1)).T, "X", color="black", markersize=9, zorder=4)
    length = units.label(LENGTH)
    axes.set(aspect="equal", xlabel=f"x ({length})", ylabel=f"y ({length})")
    axes.set(xlim=(inch * low[0], inch * high[0]), ylim=(inch * low[1], inch * high[1]))
    axes.grid(False)
    figure.colorbar(dots, ax=axes, label=label, panchor=False)
    return figure


def _key(outcome: CrackSequence) -> str:
    return _KEY + " Black crosses were found broken." * bool(outcome.ends.found)


def _order_map(outcome: CrackSequence) -> Picture:
    history = outcome.history
    scale = Normalize(history.years[0], max(history.years[-1], 1.001 * history.years[0] + 1e-9))
    parts = [step.part for step in history.steps]
    figure = _plan(outcome, parts, np.array(history.years), "years from today", norm=scale, cmap="plasma")
    for crack in outcome.records()[:_NUMBERED]:
        figure.axes[0].annotate(
            crack["order"],
            (crack["x"], crack["y"]),
            (5, 3),
            textcoords="offset points",
            fontsize=9,
            path_effects=[withStroke(linewidth=2.5, foreground="white")],
        )
    numbered = (
        "numbered in their order" if len(parts) <= _NUMBERED else f"with the first {_NUMBERED} numbered"
    )
    return picture(figure, f"The cracks by the S-N curve, {numbered}. {_key(outcome)}")


def _chance_map(outcome: CrackSequence) -> Picture:
    chances = dict(sorted(outcome.chances().items(), key=lambda item: item[1]))
    values = 100 * np.array(list(chances.values()))
    figure = _plan(
        outcome, list(chances), values, "share of decks (%)", norm=Normalize(0, 100), cmap="YlOrRd"
    )
    caption = "Where to look: how often each part has broken by the end of a drawn deck's sequence."
    return picture(figure, f"{caption} {_key(outcome)}")


def _draw_history(axes: Sequence[Any], history: History, **style: Any) -> None:
    years = [0.0, *history.years]
    ends = history.ends
    axes[0].step(years, 100 * (ends.found + np.arange(len(years))) / ends.details, where="post", **style)
    axes[1].step(years, [0, *(100 * step.stiffness_loss for step in history.steps)], where="post", **style)


def _growth(outcome: CrackSequence) -> Picture:
    figure, axes = panels(1, 2)
    for number, history in enumerate(outcome.drawn[:_MOST_DRAWN]):
        _draw_history(axes, history, color=BLUE, alpha=0.3, lw=0.8, label=None if number else "decks drawn")
    _draw_history(axes, outcome.history, color=RED, linewidth=2, label="by the S-N curve")
    marks = {
        "details cracked (%)": outcome.ends.cracked_share,
        "stiffness lost (%)": outcome.ends.stiffness_loss,
    }
    for panel, (label, share) in zip(axes, marks.items(), strict=True):
        panel.axhline(100 * share, color=GREY, linestyle="--", linewidth=1)
        panel.set(xlabel="years from today", ylabel=label, xlim=(0, None), ylim=(0, None))
    axes[0].legend(frameon=False, fontsize=9)
    return picture(figure, "How the cracks add up. The dashes are the two milestones.")


def report_page(outcome: CrackSequence) -> str:
    analysis = outcome.analysis
    sections = [ReportSection("Results", [outcome.milestone_table(), _growth(outcome)])]
    if outcome.history.steps:
        sections.append(
            ReportSection("The order of the cracks", [_order_map(outcome), outcome.crack_table()])
        )
    if outcome.chances():
        sections.append(ReportSection("Where the decks with scatter crack", [_chance_map(outcome)]))
    if found := findings_plan(outcome.case, analysis.model.outline, analysis.structure.stringer_lines):
        sections.append(ReportSection("The deck today", found))
    sections.append(ReportSection("Assumptions", [Bullets(outcome.notes)]))
    return page("Cracking in sequence", sections, outcome, outcome.case)
