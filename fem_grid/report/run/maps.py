"""The plans in the report: where the load stood, contours, and influence surfaces."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from fem_grid.protocol import Array
from fem_grid.report.figures import Picture, literal, picture
from fem_grid.report.run.plan import INK, Plan, box_of, close_up, footprints, plans
from fem_grid.report.run.subject import Deck, Loaded
from fem_grid.studies.places import posed
from fem_grid.studies.variables import MAIN_FIELDS
from fem_grid.units import LENGTH

_KEY = "Heavy lines are supports, and the yellow dot is the peak."
_LABELLED_POINTS = 20
_ARROW = 30.0  # inch


def tires_of(peak: Mapping[str, Any]) -> Array:
    """Those on the deck, each as x, y and its two sizes."""
    rows = [[tire[key] for key in ("x", "y", "size_x", "size_y")] for tire in peak["tires"]]
    return np.array(rows).reshape(-1, 4)


def _whole_load(loaded: Loaded, peak: Mapping[str, Any]) -> tuple[Array, Array | None]:
    """Every tire, on the deck or not; and for a vehicle, an arrow from its front axle onward."""
    if loaded.load.vehicle is None:
        return tires_of(peak), None
    units = loaded.deck.result.case.system
    formation, pose = posed(loaded.load, peak["position"], units)
    ahead = np.eye(2)[formation.along] * (_ARROW if formation.forward else -_ARROW)
    arrow = np.array([pose[:2], pose[:2] + ahead])
    return units.show(formation.patches(pose[None])[0, :, :4], LENGTH), units.show(arrow, LENGTH)


def _draw_vehicle(plan: Plan, tires: Array, arrow: Array) -> None:
    along = int(np.ptp(arrow, axis=0).argmax())
    for place in np.unique(tires[:, along]):
        plan.line(box_of(tires[tires[:, along] == place, :2]), INK, 0.8)
    spine = np.array([arrow[0], arrow[0]])
    spine[:, along] = tires[:, along].min(), tires[:, along].max()
    plan.line(spine, INK, 0.8, "-.")
    plan.arrow(*arrow)


def governing_plans(loaded: Loaded) -> Picture:
    """For a load that moves, or a vehicle."""
    deck = loaded.deck
    wanted = [("mx", "max"), ("mx", "min"), ("my", "max"), ("my", "min")]
    goals = [goal for goal in wanted if loaded.matters(*goal)] or wanted[:1]
    goals = goals if loaded.moves else goals[:1]
    drawn = [(*_whole_load(loaded, loaded.peak(*goal)), loaded.coincident(*goal)) for goal in goals]
    boxes = []
    for tires, arrow, values in drawn:
        assert values is not None
        corners = [close_up(deck, values[None]), footprints(tires).reshape(-1, 2)]
        boxes.append(box_of(np.vstack(corners if arrow is None else [*corners, arrow])))
    figure, made = plans(deck, boxes, tallest=3.6)
    for plan, goal, (tires, arrow, values) in zip(made, goals, drawn, strict=True):
        assert values is not None
        plan.contours(values)
        plan.tires(tires)
        if arrow is not None:
            _draw_vehicle(plan, tires, arrow)
        plan.mark(loaded.peak(*goal))
        plan.title(loaded.heading(*goal))
    caption = "Where the load stands for each governing moment, over that moment's contours at that instant."
    if loaded.load.vehicle is not None:
        caption += " The arrow shows the way that the vehicle travels; a tire off the deck loads nothing."
    return picture(figure, f"{caption} {_KEY}")


def contour_plans(loaded: Loaded) -> Picture:
    deck = loaded.deck
    goals = [(field, loaded.greater_side(field)) for field in ("mx", "my", "w", "mxy")]
    box = deck.box
    if loaded.moves:
        goals = [("mx", "max"), ("mx", "min"), ("my", "max"), ("my", "min"), *goals[2:]]
    else:
        box = close_up(deck, np.array([loaded.envelope(*goal) for goal in goals]))
    figure, made = plans(deck, [box] * len(goals))
    for plan, goal in zip(made, goals, strict=True):
        plan.contours(loaded.envelope(*goal) * bool(loaded.value(*goal)))
        plan.title(loaded.heading(*goal))
        if loaded.value(*goal):
            plan.mark(loaded.peak(*goal))
        if not loaded.moves:
            plan.tires(tires_of(loaded.peak(*goal)))
    caption = "Moments and deflection. Any rectangles are the loaded patches."
    if loaded.moves:
        caption = "Envelopes: the most, or the least, that each place sees from any position of the load."
    return picture(figure, f"{caption} {_KEY}")


def layout_plan(deck: Deck) -> Picture:
    figure, (plan,) = plans(deck, [deck.box])
    plan.shade()
    caption = "The deck in plan. The main bars run along x, and heavy lines are supports."
    if (points := deck.places.get("point")) is not None:
        plan.dots(points.points, "D", 5, "#ffd83d")
        for x, y, name in zip(points.x, points.y, points.labels["name"], strict=True):
            if len(points.x) <= _LABELLED_POINTS:
                plan.label(x, y, literal(name if len(name) <= 30 else f"{name[:29]}…"))
        caption += " Diamonds are the named points."
    return picture(figure, caption)


def influence_plans(deck: Deck, index: int) -> Picture:
    points, variables = deck.places["point"], deck.result.variables
    surfaces = np.array([variables[f"{field}_influence"][1][index] for field in MAIN_FIELDS])
    figure, made = plans(deck, [close_up(deck, surfaces)] * len(surfaces), tallest=2.8)
    for plan, field, values in zip(made, MAIN_FIELDS, surfaces, strict=True):
        plan.contours(values)
        plan.dots(points.points[index : index + 1], "D", 4, "#ffd83d")
        plan.title(f"{field} ({variables[f'{field}_influence'][2]['units']})")
    return picture(
        figure,
        f'Influence surfaces of "{points.labels["name"][index]}": its response to a unit force anywhere. '
        "A moment's surface has a sharp top at the point, whose height depends on the mesh.",
    )
