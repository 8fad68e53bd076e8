"""The rating factor of each item under each vehicle, by finite elements or by hand."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy.sparse import csr_array, diags_array, vstack

from fem_grid.analysis.engine import Analysis
from fem_grid.analysis.envelopes import dead_load_state, road_for
from fem_grid.analysis.responses import CheckedResponse
from fem_grid.analysis.search.governing import worst_places_for_each
from fem_grid.analysis.search.problem import Governing
from fem_grid.build.loads import LoadCase
from fem_grid.build.rating import RatedVehicle, RatingBasis
from fem_grid.codes.formula import Term
from fem_grid.codes.rating import rating_factor
from fem_grid.jobs.check.finding import Finding
from fem_grid.jobs.check.hand import hand_methods, hand_warnings
from fem_grid.jobs.check.methods import chosen, hand_findings
from fem_grid.jobs.check.refined import error_bound, ultimate_gauges
from fem_grid.jobs.check.verifications import verify_ultimate
from fem_grid.loads.vehicles import Truck
from fem_grid.protocol import Array
from fem_grid.units import NUMBER

_LEAST_RESERVE = 1e-4  # of the capacity: it stands in where the dead load has taken it all


@dataclass(frozen=True, eq=False)
class ItemRating:
    """One item under one vehicle at one level. The finding has that level's factors."""

    vehicle: str
    level: str
    truck: Truck
    finding: Finding
    formula: Term
    bar: str | None = None
    front_axle: Array | None = None  # the x and y of its middle

    @property
    def factor(self) -> float:
        return self.formula.value

    @property
    def weight(self) -> float:
        return sum(axle.load for axle in self.truck.axles)


@dataclass
class Ratings:
    """What one direction of traffic gives. `unrated` has the items whose demand or capacity is not known."""

    items: list[ItemRating]
    unrated: list[Finding]
    warnings: list[str]
    leaves_out: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()


def _signs(gauge: CheckedResponse) -> list[int]:
    return [1, -1] if gauge.either_sign else [1]


@dataclass(frozen=True, eq=False)
class _Reserve:
    """A gauge's rows, with each sign that counts, and the capacity that the dead load leaves to each."""

    gauge: CheckedResponse
    dead: Array
    left: Array
    margin: float  # on the live load, for the model's error

    @classmethod
    def of(cls, gauge: CheckedResponse, capacity: float, dead_state: Array, margin: float) -> "_Reserve":
        dead = np.outer(_signs(gauge), gauge.rows @ dead_state).ravel()
        return cls(gauge, dead, np.maximum(capacity - dead, _LEAST_RESERVE * capacity), margin)


def _shares(reserves: Sequence[_Reserve]) -> CheckedResponse:
    """The live load over the reserve, for items together. Where that is greatest, the factor is least."""
    gauges = [reserve.gauge for reserve in reserves]
    signed = vstack([sign * gauge.rows for gauge in gauges for sign in _signs(gauge)], format="csr")
    rows = csr_array(diags_array(np.concatenate([each.margin / each.left for each in reserves])) @ signed)
    x, y = np.hstack([np.tile([gauge.x, gauge.y], len(_signs(gauge))) for gauge in gauges])
    return CheckedResponse("strength", "", NUMBER, x, y, rows, one_sided=True)


def _winning_item(reserves: Sequence[_Reserve], peak: Governing) -> tuple[_Reserve, Governing]:
    """The item that has this peak of `_shares`, and the peak among that item's own rows."""
    firsts = np.cumsum([0, *(len(reserve.left) for reserve in reserves)])
    index = int(np.searchsorted(firsts, peak.row, "right")) - 1
    return reserves[index], peak._replace(row=int(peak.row - firsts[index]))


def _bar_name(analysis: Analysis, item: str, place: tuple[float, float]) -> str | None:
    """The name of the bar there, in a model that has bars."""
    for sites in (sites for sites in analysis.model.sites() if sites.kind == "bar"):
        at = np.flatnonzero(sites.labels["role"] == item.split()[0])
        if len(at):
            return str(
                sites.labels["name"][at[np.hypot(sites.x[at] - place[0], sites.y[at] - place[1]).argmin()]]
            )
    return None


def _at_each_level(
    analysis: Analysis,
    basis: RatingBasis,
    vehicle: RatedVehicle,
    load: LoadCase,
    reserve: _Reserve,
    peak: Governing,
) -> Iterator[ItemRating]:
    """A level's factor scales the whole vehicle, so one place governs at every level."""
    gauge = reserve.gauge
    group = peak.load_group
    assert group.truck is not None
    searched = load.factors[group.trucks]
    place = gauge.place(peak.row % len(gauge.x))
    name = group.truck.name + ", two abreast" * (group.trucks > 1)
    zone = "edge" if analysis.structure.near_free_edge(*np.array(place)[:, None])[0] else "interior"
    bar = _bar_name(analysis, gauge.item, place)
    for level in vehicle.levels:
        factors = replace(searched, load_factor=basis.load_factor(level))
        live = peak.value * reserve.left[peak.row] * factors.live / searched.live
        verification = verify_ultimate(basis.check, gauge, live, reserve.dead[peak.row], factors)
        finding = Finding(
            str(load.main_bars), verification, name, place, group.patches(peak.positions)[0], zone
        )
        formula = rating_factor(verification, basis.reduction)
        yield ItemRating(vehicle.name, level, group.truck, finding, formula, bar, peak.positions[0, :2])


def by_the_model(analysis: Analysis, basis: RatingBasis, direction: int) -> Ratings:
    """All the vehicles that share a roadway are searched together."""
    check = basis.check
    main_bars = basis.vehicles[0].crossings[direction].main_bars
    found = Ratings([], [], [])
    capacities = []
    for gauge in ultimate_gauges(analysis, check, check.limit_states):
        under_one = verify_ultimate(check, gauge, 1.0, 0.0, check.factors("strength-I"))
        if under_one.utilisation is None:
            found.unrated.append(Finding(main_bars, under_one))
        else:
            margin = error_bound(analysis, gauge) if analysis.case.model.error == "governs" else 1.0
            capacities.append((gauge, basis.reduction / under_one.utilisation, margin))
    alike: dict[object, list[tuple[RatedVehicle, LoadCase]]] = {}
    for vehicle in basis.vehicles if capacities else ():
        for design in vehicle.crossings[direction].design:
            load = basis.at(vehicle.levels[0]).factored(design, "strength-I")
            alike.setdefault((load.kerbs, load.clearance), []).append((vehicle, load))
    for pairs in alike.values():
        first = pairs[0][1]
        solver, dead_state = dead_load_state(analysis, first)
        reserves = [
            _Reserve.of(gauge, capacity, dead_state, margin) for gauge, capacity, margin in capacities
        ]
        each_vehicle = [road_for(analysis, load)[1] for _, load in pairs]
        rivals = [[reserve] for reserve in reserves] if basis.table.each_item else [reserves]
        shares = [_shares(items) for items in rivals]
        winners = worst_places_for_each(solver, shares, each_vehicle, road_for(analysis, first)[0])
        for (vehicle, load), peaks in zip(pairs, winners, strict=True):
            for items, peak in zip(rivals, peaks, strict=True):
                if peak.value > 0:  # or else the vehicle never loads it
                    found.items += _at_each_level(analysis, basis, vehicle, load, *_winning_item(items, peak))
    if analysis.case.model.error == "governs":
        found.notes = ("Each vehicle's effect is raised by the bound on the model's error: see model.error.",)
    if analysis.model.bearings is not None:
        found.warnings.append(
            "The deck can lift, so its stress is not quite in proportion to the load. The rating takes it as "
            "so, from the stress under each vehicle with its factors."
        )
    return found


def by_hand(analysis: Analysis, basis: RatingBasis, direction: int) -> Ratings:
    found = Ratings([], [], [])
    for vehicle in basis.vehicles:
        crossing = vehicle.crossings[direction]
        for level in vehicle.levels:
            check = basis.at(level)
            method = chosen(hand_methods(analysis, check, crossing), check)
            found.warnings += hand_warnings(analysis, check, [method])
            found.leaves_out = tuple(part for part in method.leaves_out if "fatigue" not in part)
            for finding in hand_findings(method, analysis, check, crossing.main_bars):
                if finding.verification.limit_state in method.leaves_out:
                    continue
                if finding.verification.utilisation is None:
                    found.unrated.append(finding)
                    continue
                truck = next(truck for truck in vehicle.trucks if truck.name == finding.vehicle)
                formula = rating_factor(finding.verification, basis.reduction)
                found.items.append(ItemRating(vehicle.name, level, truck, finding, formula))
    return found
