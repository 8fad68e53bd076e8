"""One field of a result in plan. `Result.plot` and the report both draw with this."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np

from fem_grid.analysis.envelopes import SIDES
from fem_grid.build.loads import load_case
from fem_grid.build.stated import stated_position
from fem_grid.errors import InputError, choose
from fem_grid.jobs.run.views import LoadResults
from fem_grid.plotting.plan import PlanDrawing
from fem_grid.plotting.vehicles import draw_chassis
from fem_grid.protocol import Array
from fem_grid.units import LENGTH

_ARROW = 30.0  # inch


def tires_of(peak: Mapping[str, Any]) -> Array:
    """A peak's tires that are on the deck, each as x, y and its two sizes."""
    rows = [[tire[key] for key in ("x", "y", "size_x", "size_y")] for tire in peak["tires"]]
    return np.array(rows).reshape(-1, 4)


def whole_load(loaded: LoadResults, peak: Mapping[str, Any]) -> tuple[Array, Array | None]:
    """Every tire, on the deck or not; and for a vehicle, an arrow from its front axle onward."""
    if loaded.load.vehicle is None:
        return tires_of(peak), None
    units = loaded.deck.case.system
    load_group, position = stated_position(load_case(loaded.load, units), peak["position"], units)
    ahead = np.eye(2)[load_group.along] * (_ARROW if load_group.forward else -_ARROW)
    arrow = np.array([position[:2], position[:2] + ahead])
    tires = load_group.patches(position[None])[0, :, :4]
    return units.from_internal(tires, LENGTH), units.from_internal(arrow, LENGTH)


def _draw_bars(plan: PlanDrawing, loaded: LoadResults, field: str, sides: Sequence[str]) -> None:
    """Each piece of bar takes the value of greatest size that it has on these sides of the envelope."""
    bars = loaded.deck.places["bar"]
    assert bars.cells is not None
    values = np.hstack([loaded.envelope(field, side)[bars.cells] for side in sides])
    greatest = np.take_along_axis(values, np.abs(values).argmax(axis=1)[:, None], axis=1)[:, 0]
    widths = np.where(bars.labels["role"][bars.cells[:, 0]] == "main", 2.4, 1.0)
    plan.bars(bars.points[bars.cells], greatest, widths)


def _draw_governing(plan: PlanDrawing, loaded: LoadResults, field: str, side: str, values: Array) -> None:
    tires, arrow = whole_load(loaded, loaded.peak(field, side))
    plan.contours(values)
    plan.tires(tires)
    if arrow is not None:
        draw_chassis(plan, tires, arrow[0], int(np.ptp(arrow, axis=0).argmax()))
        plan.arrow(*arrow)
    plan.mark(loaded.peak(field, side))


def plot_field(
    loaded: LoadResults,
    field: str,
    extreme: str | None,
    governing: bool,
    new_plan: Callable[[], PlanDrawing],
) -> PlanDrawing:
    deck = loaded.deck
    field = choose(field, loaded.summary["envelope"], "field")
    side = loaded.greater_side(field) if extreme is None else choose(extreme, SIDES, "extreme")
    places = next(places for places in deck.places.values() if field in places.fields)
    peak = loaded.peak(field, side)
    title = loaded.heading(field, side)
    at_peak = loaded.coincident(field, side) if governing and places.kind == "station" else None
    if governing and at_peak is None:
        kept = ", ".join(deck.variables["governing"][1])
        raise InputError(f"A result keeps the deck's state only at {kept}. Leave out governing.")
    plan = new_plan()
    if at_peak is not None:
        _draw_governing(plan, loaded, field, side, at_peak)
    elif places.kind == "bar":
        _draw_bars(plan, loaded, field, SIDES if extreme is None else [side])
        plan.tires(tires_of(peak))
        plan.mark(peak)
        title += f", in {peak['name']}"
    else:
        if places.kind == "station":
            scale = 1.0 if loaded.value(field, side) else 0.0  # rounding noise gets no contours
            plan.contours(scale * loaded.envelope(field, side))
        else:
            plan.coloured_dots(places.points, loaded.envelope(field, side))
        if loaded.value(field, side):
            plan.mark(peak)
        if not loaded.moves:
            plan.tires(tires_of(peak))
    plan.title(title)
    return plan
