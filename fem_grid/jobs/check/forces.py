"""The forces that others design for: on the stringers, the fixings, the welds or rivets, and edge beams."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
from scipy.sparse import csr_array, vstack

from fem_grid.analysis.engine import Analysis
from fem_grid.analysis.envelopes import dead_load_state, road_for
from fem_grid.analysis.responses import CheckedResponse
from fem_grid.analysis.search.governing import Searches
from fem_grid.analysis.search.problem import Governing
from fem_grid.build.basis import Basis
from fem_grid.build.check_loads import Crossing
from fem_grid.build.fixing import fixing_spacing
from fem_grid.protocol import Array
from fem_grid.table import Table
from fem_grid.units import FORCE, LENGTH, Kind, Units

UPLIFT = "uplift on one fixing"
_STATE = "forces"
_CONNECTOR_FORCES = {
    "connector_fx": "shear along the main bars",
    "connector_fy": "pull across them",
    "connector_fz": "vertical shear",
    "connector_mx": "prying moment",
}
_MOST_LISTED = 6  # stringers: of more than this, only the worst is given
_NOTE = (
    "Wheels alone have no factor. Factored values are for strength, with the dead load, which uplift is not "
    "relieved by. A reaction is that of the width of deck in the model."
)


@dataclass(frozen=True)
class DesignForce:
    """The greatest of one force. `wheels` has no factor; `factored` has them all, and any dead load."""

    main_bars: str
    item: str
    kind: Kind
    wheels: float
    live_factor: float
    dead: float  # factored
    vehicle: str
    place: tuple[float, float]
    patches: Array

    @property
    def factored(self) -> float:
        return self.live_factor * self.wheels + self.dead

    def record(self, units: Units) -> dict[str, Any]:
        sizes = {"wheels": self.wheels, "factored_dead": self.dead, "factored": self.factored}
        x, y = (units.from_internal(at, LENGTH) for at in self.place)
        return {
            "main_bars": self.main_bars,
            "item": self.item,
            **{name: units.from_internal(size, self.kind) for name, size in sizes.items()},
            "unit": units.label(self.kind),
            "vehicle": self.vehicle,
            "x": x,
            "y": y,
        }


def _reactions(analysis: Analysis) -> Iterator[CheckedResponse]:
    supports = analysis.sites_of("support")
    names = supports.labels["name"]
    groups = {f"reaction, {name}": [index] for index, name in enumerate(names)}
    if len(names) > _MOST_LISTED:
        groups = {"reaction, worst support": list(range(len(names)))}
    for item, at in groups.items():
        rows = supports.fields["reaction"][at]
        yield CheckedResponse(
            _STATE, item, FORCE, supports.x[at], supports.y[at], rows, one_sided=True, far_reaching=True
        )


def _uplift(analysis: Analysis, spacing: float) -> Iterator[CheckedResponse]:
    """The net pull on a length of stringer as long as the fixings' spacing, centred on each bearing point."""
    bearings = analysis.sites_of("bearing")
    pulls = []
    held = []
    first = 0
    for line in analysis.structure.restraints:
        at = np.arange(first, first + len(line.vertical))
        first += len(at)
        if not line.lifting:
            apart = np.hypot(*(along[at, None] - along[at] for along in (bearings.x, bearings.y)))
            lengths = np.clip((spacing + line.share) / 2 - apart, 0, np.minimum(line.share, spacing))
            lengths[np.diag_indices(len(at))] = line.share  # a point's force is not split among fixings
            pulls.append(csr_array(-lengths) @ bearings.fields["line_reaction"][at])
            held += list(at)
    if held:
        rows = csr_array(vstack(pulls))
        yield CheckedResponse(_STATE, UPLIFT, FORCE, bearings.x[held], bearings.y[held], rows, one_sided=True)


def _in_parts(analysis: Analysis) -> Iterator[CheckedResponse]:
    """The forces in each kind of connector, and the moment in each edge beam and banding bar."""
    for sites in analysis.model.sites():
        parts: list[tuple[str, str, Any]] = []
        if sites.kind == "connector":
            roles = sites.labels["role"]
            for role in dict.fromkeys(roles.tolist()):
                fields = ["connector_fz"] if role == "bolt" else _CONNECTOR_FORCES
                parts += [(f"{role}, {_CONNECTOR_FORCES[field]}", field, roles == role) for field in fields]
        elif sites.kind == "edge":
            names = sites.labels["name"]
            parts = [
                (f"moment, {name}", "edge_moment", names == name) for name in dict.fromkeys(names.tolist())
            ]
        for item, field, chosen in parts:
            at = np.flatnonzero(chosen)
            kind = sites.quantities[field].kind
            yield CheckedResponse(_STATE, item, kind, sites.x[at], sites.y[at], sites.fields[field][at])


def design_forces(
    analysis: Analysis, basis: Basis, crossing: Crossing, searches: Searches, *, only_uplift: bool = False
) -> Iterator[DesignForce]:
    """Each force at its greatest under the design vehicles. The search waits until they are read."""
    gauges = list(_uplift(analysis, fixing_spacing(basis.table, basis.deck, basis.units)))
    if not only_uplift:
        gauges = [*_reactions(analysis), *gauges, *_in_parts(analysis)]

    def force(gauge: CheckedResponse, peak: Governing, dead_state: Array) -> DesignForce:
        group = peak.load_group
        assert group.truck is not None
        factor = basis.factors("strength-I", group.trucks).live
        dead = float((gauge.rows[[peak.row]] @ dead_state)[0]) * (-1 if peak.side else 1)
        return DesignForce(
            crossing.main_bars,
            gauge.item,
            gauge.kind,
            float(peak.heights[0]) / factor,
            factor,
            max(dead, 0.0),
            group.truck.name + ", two abreast" * (group.trucks > 1),
            gauge.place(peak.row),
            group.patches(peak.positions)[0],
        )

    by_load = []
    for loads in basis.alike(crossing, "strength-I") if gauges else ():
        lined_up = [group for load in loads for group in road_for(analysis, load)[1]]
        solver, state = dead_load_state(analysis, loads[0])
        road = road_for(analysis, loads[0])[0]
        peaks = searches.ask(solver, gauges, lined_up, road, name=f'load "{loads[0].name}"')
        by_load.append(map(partial(force, dead_state=state), gauges, peaks))
    return (max(forces, key=lambda force: force.factored) for forces in zip(*by_load, strict=True))


def force_table(forces: Sequence[DesignForce], units: Units) -> Table:
    columns = ("main bars", "force", "wheels alone", "factored dead", "factored", "unit", "vehicle")
    rows = [list(force.record(units).values())[: len(columns)] for force in forces]
    return Table("Forces for the design of stringers and connections", columns, rows, _NOTE)
