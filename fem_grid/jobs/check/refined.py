"""Each limit state verified on the finite-element model, with the trucks wherever they govern."""

from collections.abc import Callable, Collection, Iterator
from dataclasses import replace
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
from fem_grid.jobs.check import filled
from fem_grid.jobs.check.finding import Finding
from fem_grid.jobs.check.responses import deflection_gauges, fatigue_gauges, shear_gauges, strength_gauges
from fem_grid.jobs.check.verifications import stress_range, verify_deflection, verify_ultimate
from fem_grid.jobs.check.zones import beam_gauges
from fem_grid.loads.vehicles import Truck
from fem_grid.units import STRESS

# AASHTO 6.6.1.2.1 counts the whole range wherever there is net tension. A tension of this many times less
# than the compression is taken as net: the deck's own weight holds shut about as much.
_NET_TENSION = 500.0

Regroup = Callable[[list[CheckedResponse]], list[CheckedResponse]]


def analysed(case: Case, basis: Basis, crossing: Crossing) -> Analysis:
    return Analysis(build_for_check(case, basis, crossing))


def ultimate_gauges(analysis: Analysis, basis: Basis, limit_states: Collection[str]) -> list[CheckedResponse]:
    return [
        *(strength_gauges(analysis, basis) if "strength" in limit_states else ()),
        *(beam_gauges(analysis, "strength") if "strength" in limit_states else ()),
        *(shear_gauges(analysis, basis) if "shear" in limit_states else ()),
    ]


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
            verification = verify_deflection(basis, gauge, peak.row, live + dead, factors)
        else:
            verification = verify_ultimate(basis, gauge, live, dead, factors)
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
        stress = stress_range(swing.heights * (bound if governs else 1), cap, exposure.allowance_term())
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
