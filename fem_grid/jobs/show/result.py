"""A case as it was read: in words, in tables and in drawings."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from html import escape
from typing import Any

import numpy as np

from fem_grid.build.area import DeckArea
from fem_grid.case.case import Case
from fem_grid.deck.properties import DeckProperties
from fem_grid.jobs.show.parts import LocalPart
from fem_grid.jobs.show.placing import PlacedLoad
from fem_grid.jobs.show.plans import DeckPlans
from fem_grid.jobs.trucks import truck_table
from fem_grid.loads.vehicles import Truck
from fem_grid.outcome import Outcome
from fem_grid.plotting.figures import Picture
from fem_grid.plotting.layout import behaviour
from fem_grid.plotting.sections import bays_in_plan, deck_section
from fem_grid.plotting.vehicles import side_views
from fem_grid.table import Table, counted, figure, listed
from fem_grid.units import LENGTH

_MOST_VEHICLES = 10
_MOST_SPANS = 8


@dataclass(frozen=True, repr=False, eq=False)
class CaseDrawings(Outcome):
    """A case's drawings. `summary()` is in the case's units, and the fields are in kip and inch."""

    case: Case
    deck: DeckProperties | None
    area: DeckArea | None
    loads: tuple[PlacedLoad, ...]
    parts: Mapping[str, LocalPart]
    warnings: tuple[str, ...]

    @property
    def _trucks(self) -> list[Truck]:
        return list(dict.fromkeys(truck for load in self.loads for truck in load.trucks))

    @cached_property
    def pictures(self) -> dict[str, Picture]:
        """Those of "plan", "loads", "vehicles", "section", "bars", "hole", "crack" and "rivet" that it has.

        Each has the bytes of its `png`, and a `caption`.
        """
        units = self.case.system
        deck = self.deck
        pictures = {}
        if self.area is not None:
            plans = DeckPlans(self.case, self.area, deck.main_spacing if deck else None)
            pictures["plan"] = plans.layout()
            if placed := [load for load in self.loads if load.group]:
                pictures["loads"] = plans.loads(placed)
        if self._trucks:
            pictures["vehicles"] = side_views(self._trucks[:_MOST_VEHICLES], units)
        if deck is not None:
            for section in deck_section(deck, units):
                pictures["section"] = section
            if bars := deck.steel:
                pictures["bars"] = bays_in_plan(bars, units)
        return pictures | {name: part.draw() for name, part in self.parts.items()}

    def _supports(self) -> list[dict[str, str]]:
        if self.case.mesh is not None:
            return [{"name": support.group, "kind": support.kind} for support in self.case.mesh.support]
        if self.area is None or (plan := self.area.plan) is None:
            return []
        supports = [{"name": line.name, "kind": behaviour(line)} for line in plan.supports]
        for y, kind in zip((0, plan.width), plan.edges, strict=True):
            supports.append({"name": f"edge y = {self.case.system.text(y)}", "kind": kind})
        return supports

    def _job_summary(self) -> Mapping[str, Any]:
        from_internal = self.case.system.from_internal
        area = self.area
        loads = [
            {
                "name": load.name,
                "table": load.table,
                "main_bars": load.main_bars,
                "placing": load.placing,
                "fault": load.fault or None,
            }
            for load in self.loads
        ]
        return {
            "units": self.case.units,
            "deck": self.deck and self.deck.name,
            "x_range": area and from_internal(area.box[:, 0], LENGTH),
            "y_range": area and from_internal(area.box[:, 1], LENGTH),
            "spans": area and area.plan and from_internal(np.array(area.plan.spans), LENGTH),
            "supports": self._supports(),
            "loads": loads,
        }

    def _plan_sentence(self, area: DeckArea) -> str:
        text = self.case.system.text
        plan = area.plan
        length, width = (plan.end - plan.start, plan.width) if plan else np.ptp(area.box, axis=0)
        sentence = f"The deck is {text(length)} along its main bars and {text(width)} across them"
        if plan is None:
            return f"{sentence}, on a mesh of {len(area.cells):,} triangles."
        spans = [text(span) for span in plan.spans]
        if len(set(spans)) == 1:
            sentence += f", with {counted(len(spans), 'span')} of {spans[0]}"
        elif len(spans) > _MOST_SPANS:
            sentence += f", with {len(spans)} spans of up to {text(max(plan.spans))}"
        elif spans:
            sentence += f", with spans of {listed(spans)}"
        assert self.case.layout is not None
        skew = self.case.layout.skew
        return f"{sentence}, at {figure(skew)}° of skew." if skew else f"{sentence}."

    def conclusions(self) -> list[str]:
        case = self.case
        lines = [part.sentence for part in self.parts.values()]
        if self.area is not None:
            lines.append(self._plan_sentence(self.area))
        if self.deck is not None:
            lines.append(f"The grid is {self.deck.name}.")
        for main_bars, axis in (("transverse", "y"), ("parallel", "x")):
            if any(load.main_bars == main_bars for load in self.loads):
                lines.append(f"Trucks drive along {axis}, with the main bars {main_bars} to traffic.")
        if case.traffic and case.traffic.train:
            span = case.system.text(case.system.length(case.traffic.train.span))
            lines.append(f"A train crosses a girder that spans {span}.")
        if case.sweep:
            lines.append("This is the case before its sweep changes any key.")
        return lines or ["The case has traffic, and no deck for it."]

    def support_table(self) -> Table:
        return Table("Supports", ("where", "kind"), [list(support.values()) for support in self._supports()])

    def load_table(self) -> Table:
        rows = [(load.name, load.table, load.main_bars, load.placing) for load in self.loads]
        faulty = [index for index, load in enumerate(self.loads) if load.fault]
        return Table("Loads", ("load", "from", "main bars", "placed"), rows, flagged=faulty)

    def vehicle_table(self) -> Table:
        is_train = self.case.traffic and self.case.traffic.train
        return truck_table([] if is_train else self._trucks, self.case.system)

    def tables(self) -> list[Table]:
        return [
            table for table in (self.support_table(), self.load_table(), self.vehicle_table()) if table.rows
        ]

    def _repr_html_(self) -> str:
        figures = [
            f'<img src="{drawn.address}"><p>{escape(drawn.caption)}</p>' for drawn in self.pictures.values()
        ]
        return "\n".join([super()._repr_html_(), *figures])
