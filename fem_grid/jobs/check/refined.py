"""Each limit state verified on the finite-element model, with the trucks wherever they govern."""

from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass, replace
from functools import partial
from itertools import chain
from math import inf

from fem_grid.analysis.engine import Analysis
from fem_grid.analysis.envelopes import check_load, dead_load_state, road_for
from fem_grid.analysis.responses import CheckedResponse
from fem_grid.analysis.search.governing import Searches, worst_places
from fem_grid.analysis.search.problem import Governing
from fem_grid.build.basis import CROSS_TOP, EDGE_TOP, MAIN_TOP, REINFORCEMENT, Basis
from fem_grid.build.check import build_for_check
from fem_grid.build.check_loads import Crossing
from fem_grid.build.loads import LoadCase
from fem_grid.case.case import Case
from fem_grid.codes import aashto
from fem_grid.codes.design import Verification
from fem_grid.codes.factors import Factors
from fem_grid.codes.formula import Term, call, given, let
from fem_grid.jobs.check import filled
from fem_grid.jobs.check.responses import deflection_gauges, fatigue_gauges, shear_gauges, strength_gauges
from fem_grid.jobs.check.zones import beam_gauges
from fem_grid.loads.vehicles import Truck
from fem_grid.protocol import Array
from fem_grid.units import FORCE, LENGTH, STRESS

# AASHTO 6.6.1.2.1 counts the whole range wherever there is net tension. A tension of this many times less
# than the compression is taken as net: the deck's own weight holds shut about as much.
_NET_TENSION = 500.0

Regroup = Callable[[list[CheckedResponse]], list[CheckedResponse]]


@dataclass(frozen=True)
class Finding:
    """A verification, with the place and the wheels that govern it."""

    main_bars: str
    verification: Verification
    vehicle: str = ""
    place: tuple[float, float] | None = None
    patches: Array | None = None
    zone: str | None = None  # "edge" or "interior"
    elsewhere: "Finding | None" = None  # the worst in the other zone
    error_bound: float | None = None  # on the model's response to the wheels
    bound_governs: bool = False  # then the verification includes it

    @property
    def severity(self) -> float:
        """What makes one finding of the same item worse than another."""
        demand = self.verification.demand
        return self.verification.utilisation or (demand.value if demand else 0.0)

    def utilisation_in(self, zone: str) -> float | None:
        found = self if self.zone == zone else self.elsewhere
        return found.verification.utilisation if found else None


def analysed(case: Case, basis: Basis, crossing: Crossing) -> Analysis:
    return Analysis(build_for_check(case, basis, crossing))


def _live(name: str, meaning: str, value: float, gauge: CheckedResponse, factors: Factors) -> Term:
    """A factored response to the wheels, as its factors times the response to the bare wheels."""
    allowance = given("IM", "dynamic allowance", factors.dynamic_allowance)
    presence = given("m", "multiple presence factor", factors.multiple_presence)
    bare = given(f"{name}LL", f"{meaning} under the wheels, from the model", value / factors.live, gauge.kind)
    if factors.dynamic_allowance or factors.multiple_presence != 1:
        bare = (1 + allowance) * presence * bare
    if gauge.limit_state == "deflection":
        return bare
    return given("γLL", "live load factor", factors.load_factor) * bare


def _factored(
    name: str, meaning: str, live: float, dead: float, gauge: CheckedResponse, factors: Factors
) -> Term:
    dead_load = given(
        f"{name}D", f"{meaning} there under the factored dead load and any lane load", dead, gauge.kind
    )
    return let(
        f"{name}u", f"factored {meaning}", _live(name, meaning, live, gauge, factors) + dead_load, gauge.kind
    )


def _strength(
    basis: Basis, gauge: CheckedResponse, live: float, dead: float, factors: Factors
) -> Verification:
    is_open = not isinstance(gauge, filled.InConcrete)
    shape_factor = basis.grid.shape_factor if gauge.item == "main bars" and is_open else None
    clause = f"{basis.code.clauses['strength']}; {'plastic moment' if shape_factor else 'first yield'}"
    unchecked = Verification("strength", gauge.item, clause, gauge.kind, dead=dead)
    if gauge.kind is not STRESS:
        bending = basis.grid.main if gauge.item == "main bars" else basis.grid.cross
        return replace(
            unchecked, demand=_factored("M", "moment", live, dead, gauge, factors), missing=bending.missing
        )
    if gauge.item in (filled.CONCRETE, REINFORCEMENT):
        demand = _factored("f", "stress", live, dead, gauge, factors)
        return filled.verification(basis, gauge, unchecked, demand)
    resistance = basis.code.factored_yield(basis.grid.yield_strength, basis.table.resistance_factor)
    if shape_factor is not None:
        resistance *= shape_factor
    demand = _factored("f", "stress", live, dead, gauge, factors)
    return replace(unchecked, demand=demand, capacity=let("Fr", "factored resistance", resistance, STRESS))


def _shear(basis: Basis, gauge: CheckedResponse, live: float, dead: float, factors: Factors) -> Verification:
    grid = basis.grid
    clause = basis.code.clauses["shear"]
    if gauge.kind is FORCE:
        demand = _factored("V", "shear in a bar", live, dead, gauge, factors)
    else:
        demand = _factored("v", "shear per width", live, dead, gauge, factors)
        if (spacing := grid.spacing_term()) is None:
            missing = aashto.NEEDS_SPACING + " and check.shear_area" * (grid.shear_area is None)
            return Verification("shear", gauge.item, clause, gauge.kind, demand, missing=missing)
        demand = let("Vu", "factored shear in a bar", demand * spacing, FORCE)
        dead *= spacing.value
    if grid.shear_area is None:
        return Verification("shear", gauge.item, clause, FORCE, demand, missing=aashto.NEEDS_SHEAR_AREA)
    capacity = basis.code.shear_resistance(
        grid.shear_area * gauge.web_left, grid.yield_strength, basis.table.resistance_factor
    )
    if gauge.web_left < 1:
        clause += f"; a softer region leaves {gauge.web_left:.3g} of the web"
    return Verification("shear", gauge.item, clause, FORCE, demand, capacity, dead=dead)


def verify_ultimate(
    basis: Basis, gauge: CheckedResponse, live: float, dead: float, factors: Factors
) -> Verification:
    """Strength or shear, from the gauge's factored responses to the wheels and to the dead load."""
    return (_strength if gauge.limit_state == "strength" else _shear)(basis, gauge, live, dead, factors)


def ultimate_gauges(analysis: Analysis, basis: Basis, limit_states: Collection[str]) -> list[CheckedResponse]:
    return [
        *(strength_gauges(analysis, basis) if "strength" in limit_states else ()),
        *(beam_gauges(analysis, "strength") if "strength" in limit_states else ()),
        *(shear_gauges(analysis, basis) if "shear" in limit_states else ()),
    ]


def _deflection(
    basis: Basis, gauge: CheckedResponse, site: int, value: float, factors: Factors
) -> Verification:
    length = 1.0 if gauge.lengths is None else gauge.lengths[site]
    demand = let("Δ", "deflection", _live("Δ", "deflection", value * length, gauge, factors), LENGTH)
    clause = basis.code.clauses[gauge.item]
    if gauge.lengths is None:
        return Verification("deflection", gauge.item, clause, LENGTH, demand, missing="give check.span")
    if basis.deck.is_stiffness_assumed:
        return Verification("deflection", gauge.item, clause, LENGTH, missing="give deck.inertia")
    if (divisor := basis.deflection_limit(gauge.item)) is None:
        missing = f"give check.{'deflection' if gauge.item == 'spans' else 'overhang'}_limit"
        return Verification("deflection", gauge.item, clause, LENGTH, demand, missing=missing)
    limit = given("L", f"length of that {gauge.item[:-1]}", length, LENGTH) / divisor
    clause += f"; L/{divisor:g}"
    return Verification(
        "deflection", gauge.item, clause, LENGTH, demand, let("Δa", "allowed deflection", limit, LENGTH)
    )


def error_bound(analysis: Analysis, gauge: CheckedResponse) -> float:
    """The bound on the model's error. Where either fibre may govern, it is that of the less certain."""
    if gauge.limit_state == "deflection":
        fields = ["w"]
    elif gauge.limit_state == "shear":
        fields = ["vx"]
    elif gauge.item.startswith("cross"):
        fields = ["cross_top"]
    else:
        fields = [f"main_{fibre}" for fibre in ("top", "bottom") if fibre in gauge.item]
    return max(map(analysis.structure.error_bound, fields or ["main_top", "main_bottom"]))


def _peaks(
    analysis: Analysis, basis: Basis, loads: list[LoadCase], gauges: list[CheckedResponse], searches: Searches
) -> Iterator[Finding]:
    """Under loads that share their kerbs, their dead load and their factors."""
    lined_up = []
    for load in loads:
        road, fitting, _ = road_for(analysis, load)
        lined_up += fitting
    solver, state = dead_load_state(analysis, load)
    peaks = searches.ask(solver, gauges, lined_up, road, dead_state=state, name=f'load "{load.name}"')
    return _peak_findings(analysis, basis, loads, gauges, peaks)


def _peak_findings(
    analysis: Analysis,
    basis: Basis,
    loads: list[LoadCase],
    gauges: list[CheckedResponse],
    peaks: Iterator[Governing],
) -> Iterator[Finding]:
    governs = analysis.case.model.error == "governs"
    for gauge, peak in zip(gauges, peaks, strict=True):
        load_group = peak.load_group
        dead = peak.value - peak.heights[0]
        factors = next(load.factors[load_group.trucks] for load in loads if load_group.trucks in load.factors)
        bound = error_bound(analysis, gauge)
        live = peak.heights[0] * (bound if governs else 1)
        if gauge.limit_state == "deflection":
            verification = _deflection(basis, gauge, peak.row, live + dead, factors)
        else:
            verify = _strength if gauge.limit_state == "strength" else _shear
            verification = verify(basis, gauge, live, dead, factors)
        assert load_group.truck is not None
        vehicle = load_group.truck.name + ", two abreast" * (load_group.trucks > 1)
        patches = load_group.patches(peak.positions)[0]
        place = gauge.place(peak.row)
        finding = Finding(str(loads[0].main_bars), verification, vehicle, place, patches, gauge.zone)
        yield replace(finding, error_bound=bound, bound_governs=governs)


def compression_cap(basis: Basis, detail: str) -> float:
    """How many times the tension a passage's compression may count for.

    A weld locks tension in, so all of its range counts. Elsewhere compression alone starts no crack.
    """
    if basis.code is not aashto.AASHTO or detail in (EDGE_TOP, REINFORCEMENT):
        return inf
    if detail in (MAIN_TOP, CROSS_TOP) and basis.construction != "riveted":
        return inf
    return 1.0 if basis.table.compression == "limited" else _NET_TENSION


def _counted_swings(
    analysis: Analysis,
    load: LoadCase,
    truck: Truck,
    gauges: list[CheckedResponse],
    caps: list[float],
    searches: Searches,
) -> Iterator[Governing]:
    """The greatest range that counts, for each gauge.

    The greatest whole range is quicker to find, and under the code's rule it nearly always counts.
    """
    road, lined_up, _ = road_for(analysis, load)
    each_way = [group for group in lined_up if group.truck is truck]
    whole = [inf if cap == _NET_TENSION else cap for cap in caps]
    swings = searches.ask(analysis.solver, gauges, each_way, road, caps=whole, name=f'load "{load.name}"')

    def counted(gauge: CheckedResponse, cap: float, swing: Governing) -> Governing:
        tension, compression = swing.heights.clip(0)
        if cap == _NET_TENSION and compression > cap * tension:
            return worst_places(analysis.solver, [gauge], each_way, road, caps=[cap])[0]
        return swing

    return map(counted, gauges, caps, swings)


def _stress_range(heights: Array, cap: float, allowance: Term) -> Term:
    pull, push = (float(part) / (1 + allowance.value) for part in heights.clip(0))
    tension = given("ft", "largest tension in one passage, from the model", pull, STRESS)
    compression = given("fc", "largest compression in it, from the model", push, STRESS)
    counted = compression
    if cap == 1:
        counted = call(min, compression, tension)
    elif cap < inf and push > cap * pull:
        counted = call(min, compression, cap * tension)
    return let("Δf", "stress range", (1 + allowance) * (tension + counted), STRESS)


def _fatigue(
    analysis: Analysis, basis: Basis, load: LoadCase, regroup: Regroup, searches: Searches
) -> Iterator[Finding]:
    clause = basis.code.clauses["fatigue"]
    if basis.code is aashto.AASHTO and basis.table.compression == "limited":
        clause += ", but with limited compression"
    main_bars = str(load.main_bars)
    gauges = [*fatigue_gauges(analysis, basis), *beam_gauges(analysis, "fatigue")]
    unmade = []
    known = [REINFORCEMENT, *(gauge.item for gauge in gauges)]
    for detail in (detail for detail in basis.curves if detail not in known):
        bending = basis.grid.cross if detail == CROSS_TOP else basis.grid.main
        unmade.append(
            Finding(main_bars, Verification("fatigue", detail, clause, STRESS, missing=bending.missing))
        )
    gauges = regroup(gauges)
    governs = analysis.case.model.error == "governs"
    caps = [compression_cap(basis, gauge.item) for gauge in gauges]

    def finding(gauge: CheckedResponse, cap: float, swing: Governing, truck: Truck) -> Finding:
        # A tested weld's curve is in terms of the open deck's stress, so it does not hold in concrete.
        is_untested = gauge.item == CROSS_TOP and isinstance(gauge, filled.InConcrete)
        curve = basis.curves[MAIN_TOP if is_untested else gauge.item]
        exposure = basis.exposure(truck, curve)
        bound = error_bound(analysis, gauge)
        stress = _stress_range(swing.heights * (bound if governs else 1), cap, exposure.allowance_term())
        if gauge.item == REINFORCEMENT:
            verification = filled.reinforcement_fatigue(analysis, basis, gauge, swing.row, stress, exposure)
        else:
            verification = basis.code.fatigue(gauge.item, clause, stress, curve, exposure)
        patches = swing.load_group.patches(swing.positions)[swing.heights.argmax()]
        found = Finding(main_bars, verification, truck.name, gauge.place(swing.row), patches, gauge.zone)
        return replace(found, error_bound=bound, bound_governs=governs)

    by_truck = []
    for truck in dict.fromkeys(group.truck for group in road_for(analysis, load)[1]) if gauges else ():
        assert truck is not None
        swings = _counted_swings(analysis, load, truck, gauges, caps, searches)
        by_truck.append(map(partial(finding, truck=truck), gauges, caps, swings))
    return chain(unmade, *by_truck)


def verify(
    analysis: Analysis,
    basis: Basis,
    crossing: Crossing,
    limit_states: Collection[str],
    regroup: Regroup = list,
    searches: Searches | None = None,
) -> list[Finding]:
    """The worst finding for each item of these limit states.

    `regroup` may split the gauges into zones, or keep only some of them. Any `searches` that have been
    asked for are run with these.
    """
    searches = searches or Searches()
    ultimate = ultimate_gauges(analysis, basis, limit_states)
    service = deflection_gauges(analysis, basis) if "deflection" in limit_states else []
    asked = []
    for gauges, combination in ((ultimate, "strength-I"), (service, "service-I")):
        zoned = regroup(gauges)
        for loads in basis.alike(crossing, combination) if zoned else ():
            asked.append(_peaks(analysis, basis, loads, zoned, searches))
    for load in crossing.fatigue if "fatigue" in limit_states else ():
        asked.append(_fatigue(analysis, basis, basis.for_fatigue(load), regroup, searches))
    del ultimate, service, gauges  # on a large deck, their rows are much of the memory
    by_item: dict[str, list[Finding]] = {}
    for finding in chain(*asked):
        by_item.setdefault(finding.verification.name, []).append(finding)
    return [_worst(findings) for findings in by_item.values()]


def _worst(findings: list[Finding]) -> Finding:
    worst = max(findings, key=lambda finding: finding.severity)
    alike = (finding.verification for finding in findings)
    others = (finding for finding in findings if finding.zone != worst.zone)
    elsewhere = max(others, key=lambda finding: finding.severity, default=None)
    return replace(worst, verification=worst.verification.with_shortest_life(alike), elsewhere=elsewhere)


def load_warnings(analysis: Analysis, basis: Basis, crossing: Crossing) -> list[str]:
    """Refuses a vehicle that cannot be placed, before anything is solved."""
    loads = [basis.factored(load, "strength-I") for load in crossing.design]
    loads += [basis.for_fatigue(load) for load in crossing.fatigue]
    return [text for load in loads for text in check_load(analysis, load)]
