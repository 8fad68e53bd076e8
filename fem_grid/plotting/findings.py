"""Corrosion, cracked bars and broken connectors, drawn on a deck's plan."""

from math import radians, tan

import numpy as np
from matplotlib.patches import Polygon

from fem_grid.case.case import Case
from fem_grid.case.corrosion import Corrosion
from fem_grid.plotting.figures import ORANGE, RED, Picture
from fem_grid.plotting.plan import PlanDrawing, plans
from fem_grid.plotting.shape import DeckShape
from fem_grid.protocol import Array
from fem_grid.units import LENGTH

_MOST_LABELS = 20


def _place(case: Case, given: float | str) -> float:
    return float(case.system.from_internal(case.system.length(given), LENGTH))


def _corners(case: Case, table: Corrosion, deck: DeckShape) -> Array:
    """Within the deck. With skew, a loss follows the stringers."""
    tan_skew = tan(radians(case.layout.skew)) if case.layout else 0.0
    square = deck.points - np.outer(deck.points[:, 1], [tan_skew, 0])
    extents = []
    for given, low, high in zip((table.x, table.y), square.min(axis=0), square.max(axis=0), strict=True):
        places = [low, high] if given is None else [_place(case, at) for at in _as_pair(given)]
        extents.append(np.clip(sorted(places), low, high))
    s = extents[0][[0, 1, 1, 0]]
    y = extents[1][[0, 0, 1, 1]]
    return np.column_stack([s + y * tan_skew, y])


def _as_pair(given: float | str | tuple[float | str, float | str]) -> tuple[float | str, float | str]:
    return given if isinstance(given, tuple) else (given, given)


def _label(table: Corrosion) -> str:
    shares = ((table.loss, ""), (table.depth_loss, " of depth"))
    return ", ".join(f"{100 * share:.3g} %{of}" for share, of in shares if share is not None)


def mark_findings(plan: PlanDrawing, case: Case) -> str:
    """Draw them, and give their key for the caption."""
    key = ""
    for table in case.corrosion:
        corners = _corners(case, table, plan.deck)
        worst = max(table.loss or 0, table.depth_loss or 0)
        shade = (ORANGE, min(0.1 + worst, 0.8))
        drawn = corners[:, ::-1] if plan.turned else corners
        plan.axes.add_patch(Polygon(drawn, facecolor=shade, edgecolor=ORANGE, linewidth=1.5, zorder=2.5))
        if not np.ptp(corners, axis=0).any():
            plan.dots(corners[:1], "s", 6, ORANGE)
        if len(case.corrosion) <= _MOST_LABELS:
            x, y = corners.mean(axis=0) if table.given("x", "y") else corners[0]
            plan.label(x, y, _label(table))
        key = " Orange is corrosion, with the share that is lost."
    for is_bar, marker, words in (
        (True, "X", "Crosses are cracked bars"),
        (False, "o", "Red dots are failed connectors"),
    ):
        points = [
            (_place(case, item.x), _place(case, item.y))
            for item in case.damage
            if (item.bar is not None) == is_bar and item.x is not None and item.y is not None
        ]
        if points:
            plan.dots(np.array(points), marker, 8 if is_bar else 6, RED)
            key += f" {words}."
    if any(item.x is None or item.y is None for item in case.damage):
        key += " Damage that is placed by its name is not drawn."
    return key


def findings_plan(case: Case, outline: Array, stringer_lines: Array) -> list[Picture]:
    """There is none for a sound deck. The outline and the lines are in inches."""
    if not (case.corrosion or case.damage):
        return []
    deck = DeckShape.within(outline, stringer_lines, case.system)
    sheet, made = plans(deck, [deck.box])
    plan = next(made)
    plan.frame()
    return [
        sheet.picture(f"What was found on the deck. Heavy lines are supports.{mark_findings(plan, case)}")
    ]
