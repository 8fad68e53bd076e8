"""The report's tables of what went in, as the engine resolved it, in the case's units."""

from collections.abc import Sequence
from typing import Any

from fem_grid.build import catalogue
from fem_grid.build.deck import given_properties
from fem_grid.build.loads import load_case, patch_array
from fem_grid.build.stated import has_regions, stated_supports, width_and_skew
from fem_grid.build.vehicles import trucks_of
from fem_grid.jobs.run.views import DeckResults, LoadResults
from fem_grid.loads.vehicles import Truck
from fem_grid.table import Cell, Table, figure
from fem_grid.units import (
    BEAM_RIGIDITY,
    FORCE,
    FORCE_PER_LENGTH,
    LENGTH,
    LINE_SPRING,
    NUMBER,
    PRESSURE,
    RIGIDITY,
    STRESS,
    Units,
)

_MODEL = {
    "dx": ("Dx, strong-direction stiffness", RIGIDITY),
    "dy": ("Dy, weak-direction stiffness", RIGIDITY),
    "dxy": ("Dxy, twisting stiffness", RIGIDITY),
    "d1": ("D1, coupling stiffness", RIGIDITY),
    "ratio": ("Dx/Dy", NUMBER),
    "alpha": ("alpha = (D1 + 2 Dxy)/√(Dx Dy)", NUMBER),
    "edge_strip": ("Strip beyond each outer main bar", LENGTH),
}
_SUPPORT = {
    "spring": LINE_SPRING,
    "point_spring": FORCE_PER_LENGTH,
    "ei": BEAM_RIGIDITY,
    "floor_beams": LENGTH,
    "flange_width": LENGTH,
    "concrete_width": LENGTH,
}
_PATCHES_LISTED = 40


def _bar_rows(deck: DeckResults) -> list[Sequence[Cell]]:
    case = deck.case
    units = deck.case.system
    known = given_properties(catalogue.deck_table(case), units)
    lengths = {"Main bar spacing": known.main_spacing}
    for role, bar in (("Main", known.main), ("Cross", known.cross)):
        if bar is not None:
            lengths[f"{role} bar depth"] = bar.depth
            if "sections" not in deck.summary["model"]:  # an older result took its stresses through this
                lengths[f"{role} bar neutral axis, from its bottom"] = bar.neutral_axis
    rows = [(label, size, LENGTH) for label, size in lengths.items() if size]
    if rows:
        rows.append(("E, modulus of the steel", known.modulus, STRESS))
    return [
        (label, figure(units.from_internal(size, kind), 5), units.label(kind)) for label, size, kind in rows
    ]


def deck_table(deck: DeckResults) -> Table:
    model = deck.summary["model"]
    case = deck.case
    rows: list[Sequence[Cell]] = [
        (label, figure(model[name], 5), case.system.label(kind))
        for name, (label, kind) in _MODEL.items()
        if name in model
    ]
    if "weight" in model:
        weight, unit = case.system.quoted_pressure(model["weight"] * case.system.size(PRESSURE))
        rows.append(("Weight", figure(weight), unit))
    rows += _bar_rows(deck)
    if plan := width_and_skew(case):
        width, skew = plan
        rows.append(("Width", figure(case.system.from_internal(width, LENGTH), 5), deck.length))
        if skew:
            rows.append(("Skew", figure(skew), "degrees"))
    note = f"Modelled as a {model['kind']} with {model['unknowns']:,} unknowns."
    if has_regions(case):
        note += " Some regions have their own stiffness: see the case as given."
    return Table(f"Deck: {model['deck']}", ("", "value", "unit"), rows, note)


def support_table(deck: DeckResults) -> Table:
    supports = stated_supports(deck.case, deck.summary["model"])
    units = deck.case.system
    given = set().union(*supports)
    keys = [key for key in _SUPPORT if key in given]

    def cell(value: Any) -> Cell:
        return ", ".join(map(figure, value)) if isinstance(value, list) else value

    columns = ["support", "kind", *(f"{key} ({units.label(_SUPPORT[key])})" for key in keys)]
    rows = []
    for support in supports:
        rows.append([support["name"], support["kind"], *(cell(support.get(key)) for key in keys)])
    return Table("Supports", columns, rows)


def _truck_table(truck: Truck, units: Units) -> Table:
    length = units.length_name
    columns = ["axle", f"load ({units.force_name})", f"behind the first ({length})", f"gauge ({length})"]
    rows: list[list[Cell]] = []
    for number, axle in enumerate(truck.axles):
        behind: Cell = units.from_internal(axle.behind, LENGTH)
        if truck.stretch and number >= truck.stretch_from:
            behind = " to ".join(
                figure(units.from_internal(axle.behind + more, LENGTH)) for more in (0, truck.stretch)
            )
        tire = " × ".join(
            figure(units.from_internal(size, LENGTH)) for size in (axle.wheel.width, axle.wheel.length)
        )
        if axle.wheel.dual_gap is not None:
            tire += ", dual"
        rows.append(
            [
                number + 1,
                units.from_internal(axle.load, FORCE),
                behind,
                units.from_internal(axle.gauge, LENGTH),
                tire,
            ]
        )
    title = f"Vehicle {truck.name} ({truck.source}), before factors"
    return Table(title, [*columns, f"tire, across × along ({length})"], rows)


def vehicle_tables(deck: DeckResults) -> list[Table]:
    case = deck.case
    vehicles = (load.vehicle for load in case.load if load.vehicle is not None)
    trucks = dict.fromkeys(truck for vehicle in vehicles for truck in trucks_of(vehicle, case.system))
    return [_truck_table(truck, case.system) for truck in trucks]


def _contents(loaded: LoadResults) -> str:
    load = loaded.load
    units = loaded.deck.case.system
    resolved = load_case(load, units)
    parts = []
    if load.vehicle is not None:
        name = load.vehicle if isinstance(load.vehicle, str) else load.vehicle.name
        parts.append(f"{name}, main bars {load.main_bars} to traffic")
    if resolved.kerbs is not None:
        parts.append("kerbs at " + " and ".join(map(units.text, resolved.kerbs)))
    if load.patches:
        parts.append(f"{len(load.patches):,} patch{'es' if len(load.patches) > 1 else ''}")
    if resolved.pressure is not None:
        parts.append(f"pressure {units.text(resolved.pressure, PRESSURE)}")
    if load.self_weight:
        parts.append("self-weight")
    return "; ".join(parts)


def load_table(loads: Sequence[LoadResults]) -> Table:
    names = ("load_factor", "dynamic_allowance", "multiple_presence", "dead_factor")
    rows = []
    for loaded in loads:
        load = loaded.load
        for factors in loaded.summary["factors"]:
            trucks = factors["trucks"] if load.vehicle else None
            rows.append(
                [load.name, _contents(loaded), load.limit_state, trucks, *(factors[name] for name in names)]
            )
    columns = ("load", "what acts", "limit state", "trucks", *(name.replace("_", " ") for name in names))
    note = (
        "Tire forces are multiplied by load factor × (1 + dynamic allowance) × multiple presence; pressure "
        "and self-weight by the dead factor. Every result includes these factors."
    )
    return Table("Loads and factors", columns, rows, note)


def patch_tables(deck: DeckResults) -> list[Table]:
    units = deck.case.system
    kinds = {"x": LENGTH, "y": LENGTH, "size_x": LENGTH, "size_y": LENGTH, "force": FORCE}
    patches = [(load.name, patch) for load in deck.case.load for patch in load.patches]
    rows = [
        [name, *map(units.from_internal, patch_array([patch], units)[0].tolist(), kinds.values())]
        for name, patch in patches[:_PATCHES_LISTED]
    ]
    note = "For a load that moves, x and y are offsets from its position."
    if len(patches) > len(rows):
        note += f" These are the first {len(rows)} of {len(patches):,}."
    columns = ["load", *(f"{key} ({units.label(kind)})" for key, kind in kinds.items())]
    return [Table("Patches, before factors", columns, rows, note)] if rows else []
