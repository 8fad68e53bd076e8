"""The answers that the plate and the grillage share, as both lie on a plan of straight stringers."""

from itertools import chain, pairwise, product
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fem_grid.deck.cracking import NO_ALLOWANCE, Allowance, cracking_allowance
from fem_grid.deck.filled import FilledDeck
from fem_grid.deck.plan import Plan, SupportLine
from fem_grid.loads.groups import pressure_patch
from fem_grid.models.structure import EDGE_SHARE, WEB_REACH, Structure
from fem_grid.protocol import Array
from fem_grid.units import BEAM_RIGIDITY, LENGTH, LINE_SPRING, Units

_SKEW_SLICES = 40
_SUPPORT_KEYS = {
    "spring": LINE_SPRING,
    "ei": BEAM_RIGIDITY,
    "floor_beams": LENGTH,
    "flange_width": LENGTH,
    "concrete_width": LENGTH,
}


def _support_summary(line: SupportLine, units: Units) -> dict[str, Any]:
    summary = {"name": line.name, "kind": line.kind, "x": units.from_internal(line.x, LENGTH)}
    for name, kind in _SUPPORT_KEYS.items():
        if value := getattr(line, name):
            summary[name] = units.from_internal(np.array(value), kind)
    return summary


class LaidOutStructure(Structure):
    plan: Plan

    @property
    def spans(self) -> list[float]:
        return self.plan.spans

    @property
    def clear_spans(self) -> list[float]:
        return [
            right.x - left.x - (left.flange_width + right.flange_width) / 2
            for left, right in pairwise(self.plan.holding)
        ]

    def span_lengths(self, x: Array, y: Array) -> dict[str, Array]:
        plan = self.plan
        if not plan.holding:  # it spans between its edges
            return {"spans": np.full(len(x), plan.width)}
        marks = np.array([plan.start, *(line.x for line in plan.holding), plan.end])
        part = np.searchsorted(marks[1:-1], x - y * plan.tan_skew)
        lengths = np.diff(marks)[part]
        overhangs = (part == 0) | (part == len(marks) - 2)
        return {"spans": lengths * ~overhangs, "overhangs": lengths * overhangs}

    def near_free_edge(self, x: Array, y: Array) -> NDArray[np.bool_]:
        plan = self.plan
        assert self.deck.rigidity is not None
        reach = self.deck.rigidity.edge_reach(max(plan.spans, default=plan.end - plan.start))
        free = plan.free_edges
        near = np.zeros(len(y), bool)
        for low, high in plan.panels:
            within = min(reach, EDGE_SHARE * (high - low))
            for edge in (edge for edge in (low, high) if edge in free):
                beyond = plan.edge_strip + max((splice.gap for splice in plan.splices), default=0.0) + 1e-6
                inward = y - low if edge == low else high - y
                near |= (-beyond <= inward) & (inward < within)
        return near

    @property
    def stringer_lines(self) -> Array:
        places = np.array([line.x for line in self.plan.holding])
        return np.column_stack(self.plan.crossings(places, np.array(self.plan.sides))).reshape(-1, 2, 2)

    def region_weights(self, deck_weight: float) -> Array:
        zones = self.plan.zones
        tan_skew = self.plan.tan_skew
        x_marks = sorted(set(chain.from_iterable(zone.x for zone in zones)))
        y_marks = sorted(set(chain.from_iterable(zone.y for zone in zones)))
        slices = _SKEW_SLICES if tan_skew else 1
        patches = [np.empty((0, 5)), *(beam.weight(self.plan) for beam in self.added_beams)]
        for x, y in product(pairwise(x_marks), pairwise(y_marks)):
            over = [zone for zone in zones if zone.x[0] <= x[0] < zone.x[1] and zone.y[0] <= y[0] < zone.y[1]]
            if not over or over[-1].weight is None:
                continue
            for low, high in pairwise(np.linspace(*y, 1 + slices)):
                shifted = np.add(x, tan_skew * (low + high) / 2)
                patches.append(pressure_patch(shifted, np.array([low, high]), over[-1].weight - deck_weight))
        return np.concatenate(patches)

    def web_left(self, x: Array, y: Array) -> Array:
        left = np.ones(len(x))
        s = x - y * self.plan.tan_skew
        for zone in self.plan.zones:
            in_line = (zone.y[0] <= y) & (y <= zone.y[1])
            share = 1.0 if zone.filled else self.softening(zone.rigidity.dx)
            covered = in_line & (zone.x[0] <= s - WEB_REACH) & (s + WEB_REACH <= zone.x[1])
            touched = in_line & (zone.x[0] < s + WEB_REACH) & (s - WEB_REACH < zone.x[1])
            left[covered] = share  # later zones lie over earlier ones
            left[touched] = np.minimum(left[touched], share)
        return left

    @property
    def has_regions(self) -> bool:
        return self.has_plain_regions or bool(self.plan.fills)

    @property
    def has_plain_regions(self) -> bool:
        regions = [zone for zone in self.plan.zones if not (zone.is_cracked or zone.filled)]
        return bool(regions) or any(line.concrete_width for line in self.plan.supports)

    @property
    def fills(self) -> list[FilledDeck]:
        return [*super().fills, *self.plan.fills]

    def allowance(self, fill: FilledDeck) -> Allowance:
        restraints = sum(2 if line.kind == "clamped" else 1 for line in self.plan.holding)
        return cracking_allowance(fill.hogging_share) if restraints > 2 else NO_ALLOWANCE

    @property
    def irregularities(self) -> list[str]:
        plan = self.plan
        features = {
            "skew": plan.tan_skew,
            "overhangs": plan.start < plan.holding[0].x or plan.end > plan.holding[-1].x,
            "supported edges": plan.edges != ("free", "free"),
            "supports that are clamped, give or lift": any(
                line.kind != "simple" or line.spring or line.ei for line in plan.holding
            ),
            "regions or concrete": self.has_regions,
            "joints": plan.splices,
        }
        return [name for name, present in features.items() if present]

    def layout_summary(self, units: Units) -> dict[str, Any]:
        return {
            "edge_strip": units.from_internal(self.plan.edge_strip, LENGTH),
            "supports": [_support_summary(line, units) for line in self.plan.supports],
        }
