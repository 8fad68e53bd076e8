"""From the layout tables to a plan in kip and inch, refusing any deck that could not stand."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise
from math import radians, tan
from typing import Any, TypeVar

from fem_grid.build.corrosion import corroded_beam, losses_of, on_plan
from fem_grid.build.deck import filled_rigidity, rigidity_of
from fem_grid.build.edges import added_beams
from fem_grid.build.filled import filled_deck, with_cracked_zones
from fem_grid.case.case import Case, needed
from fem_grid.case.layout import Joint, Layout, Region, Support
from fem_grid.deck.plan import Plan, Splice, SupportLine, Zone
from fem_grid.deck.properties import DeckProperties
from fem_grid.errors import InputError, within
from fem_grid.units import BEAM_RIGIDITY, LENGTH, LINE_SPRING, PRESSURE, Units

_SAME_PLACE = 0.02  # inch: 60 in and 1.524 m, rounded, name one stringer
_SHORTEST = 0.1  # inch: a span or a width below this is a mistake in units
Value = TypeVar("Value")


def _pair(value: Value | tuple[Value, Value]) -> tuple[Value, Value]:
    return value if isinstance(value, tuple) else (value, value)


def _described(line: SupportLine, table: Support, units: Units) -> SupportLine:
    kinds = {"spring": LINE_SPRING, "ei": BEAM_RIGIDITY, "flange_width": LENGTH, "concrete_width": LENGTH}
    changes: dict[str, Any] = {
        name: units.read(getattr(table, name), kinds[name]) for name in table.given(*kinds)
    }
    if table.floor_beams is not None:
        changes["floor_beams"] = tuple(sorted({units.length(y) for y in table.floor_beams}))
    return replace(line, kind=table.kind or line.kind, **changes)


def _checked(line: SupportLine, width: float, reach: float, units: Units) -> SupportLine:
    if line.floor_beams and line.ei is None:
        raise InputError("floor_beams matter only to a stringer that bends. Give its ei too.")
    if line.kind == "lifting" and line.concrete_width:
        line = replace(line, kind="simple")  # the studs in the concrete hold it down
    if line.kind == "lifting" and (line.spring or line.ei):
        raise InputError('a lifting support must be rigid. Remove spring and ei, or make it "simple".')
    if line.spring and line.ei:
        raise InputError("spring and ei are two ways for it to give. Keep one of them.")
    if max(line.flange_width, line.concrete_width) >= reach:
        raise InputError(f"its flange or concrete is wider than a span. Keep it below {units.text(reach)}.")
    if line.ei is None:
        return line
    beams = line.floor_beams or (0.0, width)
    if len(beams) < 2 or min(high - low for low, high in pairwise(beams)) < 1:
        raise InputError("floor_beams needs two or more different places.")
    return replace(line, floor_beams=beams)


def _support_lines(layout: Layout, tables: Sequence[Support], units: Units) -> tuple[SupportLine, ...]:
    places = support_places(layout, units)
    spans = [right - left for left, right in pairwise(places)]
    if spans and min(spans) < _SHORTEST:
        key = "span is too short" if layout.span else "supports must increase from each to the next"
        raise InputError(f"layout.{key}. Check the values and their units.")
    lines = [SupportLine(f"x = {units.text(x)}", x) for x in places]
    for table in tables:
        x = units.optional(table.x, LENGTH)
        if x is not None and min(abs(x - place) for place in places) > _SAME_PLACE:
            known = ", ".join(units.text(place) for place in places)
            raise InputError(f"support: there is no stringer at x = {units.text(x)}. Choose from {known}.")
        for index, line in enumerate(lines):
            if x is None or abs(x - line.x) <= _SAME_PLACE:
                lines[index] = _described(line, table, units)
    for index, line in enumerate(lines):
        with within(f"support at {line.name}"):
            lines[index] = _checked(line, units.length(layout.width), min(spans, default=1e9), units)
    return tuple(lines)


def _zone(region: Region, plan: Plan, deck: DeckProperties, units: Units) -> Zone:
    bounds = []
    for name, given, (low, high) in (("x", region.x, (plan.start, plan.end)), ("y", region.y, plan.sides)):
        start, stop = (low, high) if given is None else sorted(units.length(value) for value in given)
        if name == "y":  # a region that reaches an outer bar takes in the strip beyond it
            if start <= 0:
                start = low
            if stop >= plan.width:
                stop = high
        if min(stop, high) - max(start, low) < _SHORTEST:
            extent = f"{units.text(low)} to {units.text(high)}"
            raise InputError(f"{name} covers none of the deck. Give a range that overlaps {extent}.")
        bounds.append((max(start, low), min(stop, high)))
    weight = units.optional(region.weight, PRESSURE)
    filled = None
    if region.concrete is None:
        rigidity = rigidity_of(region, units, deck.rigidity)
    else:
        inside = filled_deck(region.concrete, deck, units)
        rigidity = filled_rigidity(region, units, inside.rigidity)
        weight = inside.weight if weight is None else weight
        filled = inside.filled
    if rigidity is None:
        raise InputError("it has no stiffness. Give dx, dy and dxy.")
    return Zone(bounds[0], bounds[1], rigidity, weight, filled=filled)


def _require_standing(plan: Plan) -> None:
    sides = sum({"free": 0, "simple": 1, "clamped": 2}[edge] for edge in plan.edges)
    lines = sum(2 if line.kind == "clamped" else 1 for line in plan.holding)
    if lines < 2 and (plan.splices or sides < 2):
        raise InputError("layout: too few supports for the deck to stand. Give two, or clamp the one.")
    if plan.end - plan.start < _SHORTEST:
        raise InputError("layout: the deck has no length. Give a second support or an overhang.")
    if min(high - low for low, high in plan.panels) < (1 if plan.splices else _SHORTEST):
        cause = "joint: y leaves a panel with no width" if plan.splices else "layout.width is too small"
        raise InputError(f"{cause}. Check the values and their units.")


def make_plan(
    layout: Layout,
    supports: Sequence[Support],
    regions: Sequence[Region],
    joints: Sequence[Joint],
    edge_strip: float,
    deck: DeckProperties,
    units: Units,
) -> Plan:
    lines = _support_lines(layout, supports, units)
    overhangs: tuple[Any, Any] = _pair(layout.overhang)
    before, after = map(units.length, overhangs)
    splices = [
        Splice(units.length(joint.y), units.length(joint.gap), units.optional(joint.bolt_spacing, LENGTH))
        for joint in joints
    ]
    if any(splice.bolt_spacing is not None and splice.bolt_spacing < 1 for splice in splices):
        raise InputError("joint: bolt_spacing is under an inch. Check its unit.")
    if any(splice.gap < 0.005 for splice in splices):
        raise InputError(
            "joint: gap is between the centres of two bars, so it cannot be so small. Check its unit."
        )
    plan = Plan(
        supports=lines,
        start=lines[0].x - before,
        end=lines[-1].x + after,
        width=units.length(layout.width),
        edge_strip=edge_strip,
        tan_skew=tan(radians(layout.skew)),
        edges=_pair(layout.edges),
        splices=tuple(sorted(splices, key=lambda splice: splice.y)),
        cross_bar_at=units.optional(layout.cross_bar_at, LENGTH),
    )
    _require_standing(plan)
    zones = []
    for number, region in enumerate(regions, start=1):
        with within(f'region "{region.name}"' if region.name else f"region (item {number})"):
            zones.append(_zone(region, plan, deck, units))
    return replace(plan, zones=tuple(zones))


def support_places(layout: Layout, units: Units) -> list[float]:
    if layout.span is None:
        return [units.length(x) for x in layout.supports]
    return [index * units.length(layout.span) for index in range((layout.spans or 1) + 1)]


def plan_of(case: Case, deck: DeckProperties) -> Plan:
    layout = needed(case.layout, "[layout]", "h20")
    given = case.model.edge_strip
    strip = (deck.main_spacing or 0.0) / 2 if given is None else case.system.length(given)
    plan = make_plan(layout, case.support, case.region, case.joint, strip, deck, case.system)
    plan = with_cracked_zones(plan, deck)
    plan = replace(plan, losses=on_plan(losses_of(case, deck), plan, case.system))
    beams = (corroded_beam(beam, case, plan) for beam in added_beams(case, plan, deck.modulus))
    return replace(plan, beams=tuple(beams))
