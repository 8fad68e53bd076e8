"""The small things of a case, in inches: its marked places, and any hole, crack or rivet."""

from collections.abc import Callable, Iterator
from functools import partial
from math import inf
from typing import Any, NamedTuple

from fem_grid.build.crack import shape_of
from fem_grid.build.hole import bar_of
from fem_grid.build.rivet import joint_of
from fem_grid.case.case import Case, needed
from fem_grid.case.crack import Crack
from fem_grid.case.hole import Hole
from fem_grid.case.rivet import Rivet
from fem_grid.deck.properties import DeckProperties
from fem_grid.errors import folded
from fem_grid.fatigue.cracks.geometries import GEOMETRIES
from fem_grid.models.local.bar.geometry import Bar
from fem_grid.plotting.figures import Picture
from fem_grid.plotting.local import cracked_bar_drawing, cracked_plate_drawing, hole_drawing, rivet_drawing
from fem_grid.units import LENGTH, Units


class Mark(NamedTuple):
    kind: str
    name: str | None
    x: float
    y: float


class LocalPart(NamedTuple):
    sentence: str
    draw: Callable[[], Picture]


def marks_of(case: Case) -> Iterator[Mark]:
    """All that the case places on the deck by its x and y."""
    length = case.system.length
    tables: dict[str, Any] = {
        "point": case.point,
        "detail": case.detail,
        "damage": case.damage,
        "hole": [case.hole] if case.hole else [],
    }
    for kind, items in tables.items():
        for item in items:
            if item.x is not None and item.y is not None:
                yield Mark(kind, getattr(item, "name", None), length(item.x), length(item.y))


def _hole(hole: Hole, bar: Bar, units: Units) -> LocalPart:
    (left, low), (right, high) = bar.openings[0].bounds.clip((-inf, 0), (inf, bar.depth))
    sentence = (
        f"The opening is {units.text(right - left)} long, and runs from {units.text(low)} to "
        f"{units.text(high)} above the bottom of a bar {units.text(bar.depth)} deep."
    )
    has_thickness = hole.bar_depth is None or hole.thickness is not None
    return LocalPart(sentence, partial(hole_drawing, bar, units, has_thickness=has_thickness))


def _cracked_edge(case: Case) -> str | None:
    """The "top" or the "bottom", if the stress of the detail that loads the crack names one."""
    name = case.spectrum.detail if case.spectrum else None
    for detail in case.detail:
        if name and detail.stress and folded(detail.name) == folded(name):
            return next((edge for edge in ("top", "bottom") if folded(detail.stress).endswith(edge)), None)
    return None


def _crack(crack: Crack, bar: Bar | None, edge: str | None, units: Units) -> LocalPart:
    """`bar` is that of the case's [hole], and `edge` the one that its detail names."""
    depth, length = (units.optional(size, LENGTH) or 0.0 for size in (crack.depth, crack.length))
    kinds = " or ".join(GEOMETRIES[origin].description for origin in crack.origins)
    sizes = [f"{units.text(size)} {word}" for size, word in ((depth, "deep"), (length, "long")) if size]
    sentence = f"{kinds.capitalize()}: {' and '.join(sizes)} now."
    if crack.use_hole:
        bar = needed(bar, "[hole]", "hole")
        turned = bar.upside_down() if crack.edge == "top" else bar
        caption = (
            f"{sentence} The bar's {crack.edge or 'bottom'} is drawn lowest. The crack is drawn on the "
            "opening's centre line, and is grown where its rim is most stressed."
        )
        return LocalPart(sentence, partial(cracked_bar_drawing, turned, crack.origins, depth, units, caption))
    shape = shape_of(crack, crack.origins[0], units)
    if length:
        return LocalPart(sentence, partial(cracked_plate_drawing, shape, depth, length, units, sentence))
    caption = f"{sentence} The cracked edge is drawn lowest, whether it is the top or the bottom."
    if edge:
        caption = f"{sentence} The cracked edge is the {edge}, where the detail's stress is."
    draw = partial(cracked_bar_drawing, shape, crack.origins, depth, units, caption, top=edge == "top")
    return LocalPart(sentence, draw)


def _rivet(rivet: Rivet, units: Units) -> LocalPart:
    joint = joint_of(rivet, units)
    sentence = (
        f"The rivet is {units.text(2 * joint.radius)} across, in two plates "
        f"{units.text(joint.thickness)} thick."
    )
    return LocalPart(sentence, partial(rivet_drawing, joint, units))


def local_parts(case: Case, deck: DeckProperties | None) -> dict[str, LocalPart]:
    units = case.system
    parts = {}
    bar = None
    if case.hole is not None:
        bar = bar_of(case.hole, deck.bars if deck and case.hole.is_in_deck else None, units)
        parts["hole"] = _hole(case.hole, bar, units)
    if case.crack is not None:
        parts["crack"] = _crack(case.crack, bar, _cracked_edge(case), units)
    if case.rivet is not None:
        parts["rivet"] = _rivet(case.rivet, units)
    return parts
