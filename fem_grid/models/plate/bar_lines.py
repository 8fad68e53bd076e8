"""Where the main bars lie in a plate."""

from itertools import pairwise

import numpy as np

from fem_grid.deck.plan import Plan
from fem_grid.models.smeared import SHEAR_STEP, TO_NO_MOMENT, BarEnds
from fem_grid.protocol import Array


def on_steel(plan: Plan, y: Array) -> Array:
    """The same places, with those beyond a panel's outer main bar moved onto it."""
    low, high = np.array(plan.panels).T
    panel = np.searchsorted([splice.y for splice in plan.splices], y + 1e-9, "right")
    return np.clip(y, low[panel], high[panel])


def on_outer_bar(plan: Plan, spacing: float, y: Array) -> Array:
    """1 where the nearest main bar is the outer one of a panel, and 0 elsewhere.

    With no edge strip the plate's edge stands for half a bar, which is like the others.
    """
    outer = np.ravel(plan.panels)
    if not plan.edge_strip:
        outer = outer[:0]
    else:
        outer = outer[int(plan.edges[0] != "free") : len(outer) - int(plan.edges[1] != "free")]
    return (np.abs(y[:, None] - outer) < spacing / 2 - 1e-9).any(axis=1).astype(float)


def _is_continuous(plan: Plan) -> list[bool]:
    """For each stringer, whether the deck is held against turning there."""
    last = len(plan.holding) - 1
    return [0 < index < last or line.kind == "clamped" for index, line in enumerate(plan.holding)]


def hogged_span(plan: Plan) -> float | None:
    """The shortest span with a continuous end, if there is one."""
    ends = pairwise(_is_continuous(plan))
    return min((span for span, held in zip(plan.spans, ends, strict=True) if any(held)), default=None)


def among_stringers(plan: Plan, s: Array) -> tuple[Array, Array]:
    """Each place's span between points of no moment, and its distance from a continuous stringer.

    An overhang takes the span behind it.
    """
    if len(plan.holding) < 2:
        return np.full(len(s), 2 * (plan.end - plan.start)), np.full(len(s), np.inf)
    places = np.array([line.x for line in plan.holding])
    continuous = np.array(_is_continuous(plan))
    spans = np.diff(places) * (1 - TO_NO_MOMENT * continuous[:-1] - TO_NO_MOMENT * continuous[1:])
    distances = np.abs(s[:, None] - places[continuous]).min(axis=1, initial=np.inf)
    return spans[np.searchsorted(places[1:-1], s)], distances


def bar_ends(plan: Plan, spacing: float, softened: list[tuple[float, float]]) -> BarEnds:
    """The cuts on which the main bars' shears are greatest: at the stringers, and in these ranges of x."""
    borders = [plan.sides[0], *(splice.y for splice in plan.splices), plan.sides[1]]
    bars = []
    for (first, last), (low, high) in zip(plan.panels, pairwise(borders), strict=True):
        lines = np.linspace(first, last, 1 + max(1, round((last - first) / spacing)))
        marks = [low, *(lines[1:] + lines[:-1]) / 2, high]
        bars += [(y, *reach) for y, reach in zip(lines, pairwise(marks), strict=True)]
    y, low, high = np.array(bars).T
    reach = np.column_stack([low, high])
    held = [side for side, edge in zip(plan.sides, plan.edges, strict=True) if edge != "free"]
    free = np.isin(reach, borders) & ~np.isin(reach, held)

    marks = [plan.start, *(line.x for line in plan.holding), plan.end]
    sides = []
    for index, line in enumerate(plan.holding, start=1):
        rooms = (marks[index - 1] - line.x, marks[index + 1] - line.x)
        sides += [(line.name, line.x, room) for room in rooms if abs(room) > SHEAR_STEP]
    for start, stop in softened:
        for place, toward in ((start, 1), (stop, -1)):
            if plan.start < place < plan.end and place not in marks:
                room = toward * min(toward * (mark - place) for mark in marks if toward * (mark - place) > 0)
                sides.append(("region", place, room))
    s = np.repeat([place for _, place, _ in sides], len(y))
    y = np.tile(y, len(sides))
    reach = np.tile(reach, (len(sides), 1))
    return BarEnds(
        [name for name, _, _ in sides for _ in bars],
        s + y * plan.tan_skew,
        y,
        np.stack([s[:, None] + reach * plan.tan_skew, reach], axis=2),
        np.repeat([room / 4 for _, _, room in sides], len(bars)).clip(-SHEAR_STEP, SHEAR_STEP),
        np.tile(free, (len(sides), 1)).astype(float),
    )
