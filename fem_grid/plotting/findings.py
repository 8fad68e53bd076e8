"""Corrosion, cracked bars and broken connectors, drawn on a deck's plan."""

from math import radians, tan
from typing import Any

import numpy as np
from matplotlib.patches import Polygon

from fem_grid.case.case import Case
from fem_grid.case.corrosion import Corrosion
from fem_grid.plotting.figures import INK, ORANGE, RED, Picture
from fem_grid.plotting.plan import PlanDrawing, box_of, plans
from fem_grid.plotting.shape import DeckShape
from fem_grid.protocol import Array
from fem_grid.units import LENGTH

_MOST_LABELS = 20
_GROUND = {"facecolor": "white", "edgecolor": "none", "alpha": 0.9, "pad": 1.5}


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


def _label_loss(plan: PlanDrawing, corners: Array, text: str) -> None:
    """On a leader, as a narrow strip has no room for its label. It is off centre, where a support may be."""
    x, y = 0.7 * corners[[0, 3]].mean(axis=0) + 0.3 * corners[[1, 2]].mean(axis=0)
    plan.axes.annotate(
        text,
        (y, x) if plan.turned else (x, y),
        (10, 16),
        textcoords="offset points",
        fontsize=8,
        bbox=_GROUND,
        arrowprops={"arrowstyle": "->", "color": INK, "linewidth": 0.8, "shrinkB": 0},
        zorder=7,
    )


def _label_general_losses(plan: PlanDrawing, case: Case) -> None:
    """In one label, as far as may be from the local losses, so that it is not read as one of theirs."""
    general = [table for table in case.corrosion if not table.given("x", "y")]
    if not general:
        return
    start, along, _, across = _corners(case, general[0], plan.deck)
    shares = np.array([(s, t) for s in (0.5, 0.25, 0.75) for t in (0.5, 0.2, 0.8)])
    places = start + shares @ np.array([along - start, across - start])
    clearance = np.full(len(places), np.inf)
    for table in case.corrosion:
        if table.given("x", "y"):
            low, high = box_of(_corners(case, table, plan.deck))
            clearance = np.minimum(clearance, np.linalg.norm(places - places.clip(low, high), axis=1))
    x, y = places[clearance.round(6).argmax()]
    text = "\n".join(f"{_label(table)} everywhere" for table in general[:_MOST_LABELS])
    place = (y, x) if plan.turned else (x, y)
    plan.axes.annotate(text, place, ha="center", va="center", fontsize=8, bbox=_GROUND, zorder=7)


def mark_findings(plan: PlanDrawing, case: Case) -> str:
    """Draw them, and give their key for the caption."""
    key = ""
    for table in case.corrosion:
        corners = _corners(case, table, plan.deck)
        worst = max(table.loss or 0, table.depth_loss or 0)
        shade = (ORANGE, min(0.1 + worst, 0.8))
        drawn = corners[:, ::-1] if plan.turned else corners
        is_placed = bool(table.given("x", "y"))
        look: dict[str, Any] = {
            "facecolor": shade,
            "edgecolor": ORANGE,
            "linewidth": 1.5 * is_placed,
            "zorder": 2.5,
        }
        name = "local corrosion" if is_placed else "corrosion everywhere"
        plan.axes.add_patch(Polygon(drawn, label=name, **look))
        if not np.ptp(corners, axis=0).any():
            plan.dots(corners[:1], "s", 6, ORANGE)
        if is_placed and len(case.corrosion) <= _MOST_LABELS:
            _label_loss(plan, corners, _label(table))
        key = " Orange is corrosion, with the share that is lost."
    _label_general_losses(plan, case)
    for is_bar, marker, name, words in (
        (True, "X", "cracked bar", "Crosses are cracked bars"),
        (False, "o", "failed connector", "Red dots are failed connectors"),
    ):
        points = [
            (_place(case, item.x), _place(case, item.y))
            for item in case.damage
            if (item.bar is not None) == is_bar and item.x is not None and item.y is not None
        ]
        if points:
            plan.dots(np.array(points), marker, 8 if is_bar else 6, RED, name)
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
