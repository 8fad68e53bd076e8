"""The life job: trucks on a deck, or a train on a girder."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from scipy.sparse import csr_array, vstack

from fem_grid.analysis.engine import Analysis
from fem_grid.analysis.influence_lines import Lane
from fem_grid.build.details import FatigueDetail, detail_of
from fem_grid.build.models import build_case
from fem_grid.build.traffic import Girder, girder_of, reference_load, stream_of, wheel_path_of
from fem_grid.case.case import Case, needed
from fem_grid.case.traffic import Traffic
from fem_grid.errors import InputError, within
from fem_grid.fatigue.influence_lines import girder_lines
from fem_grid.fatigue.tally import Material, tallied
from fem_grid.jobs.life.detail import DetailLife, DetailLocation, Service
from fem_grid.jobs.life.mapper import DamageMapper
from fem_grid.jobs.life.maps import DamageMaps
from fem_grid.jobs.life.places import detail_places
from fem_grid.jobs.life.result import Life
from fem_grid.jobs.life.warnings import HELD_DOWN, curve_notes, detail_warnings, pairing_gain, traffic_notes
from fem_grid.loads.fleet import Fleet
from fem_grid.loads.stream import Stream
from fem_grid.loads.vehicles import Axle, Truck, Wheel
from fem_grid.protocol import Array
from fem_grid.units import Units

_FINALISTS = 4  # the least number of a map's worst rows that are counted again under all the traffic
_PAIRING_SAMPLE = 200
_SAGGING_HOLE = (
    "A punch-out's stress is taken on the sagging section. Where the deck hogs, as over a stringer, it does "
    "not hold: check the top of the bars there."
)


def _girder_section(detail: FatigueDetail, span: float, units: Units) -> tuple[float, float]:
    """Its place on the girder, and its stress under a unit moment."""
    with within(f'detail "{detail.name}"'):
        if detail.girder_modulus is None:
            raise InputError("girder_modulus is missing. Under a train, give the girder's I/c at the detail.")
        x = span / 2 if detail.x is None else detail.x
        if not 0 < x < span:
            raise InputError(f"x is not between the girder's supports. Keep it from 0 to {units.text(span)}.")
    return x, detail.stress_factor / detail.girder_modulus


def _on_a_girder(
    case: Case, traffic: Traffic, girder: Girder, stream: Stream, wanted: Sequence[FatigueDetail]
) -> Life:
    units = case.system
    service = Service.of(traffic)
    span = girder.span
    scale = traffic.factors[0] * girder.share * (1 + girder.impact)
    sections, stresses = zip(*(_girder_section(detail, span, units) for detail in wanted), strict=True)
    met = [span - x for x in sections] if traffic.direction == "backward" else sections
    lines = girder_lines(span, met, [scale * stress for stress in stresses])
    materials = {detail.name: detail.material for detail in wanted}
    tallies = tallied(stream, lines, list(materials.values()), np.ones(1), stream.weight_band)
    details = {
        name: DetailLife.of(
            DetailLocation(x, None, "girder moment / modulus"), tally, lines, row, stream, service
        )
        for row, (name, x, tally) in enumerate(zip(materials, sections, tallies, strict=True))
    }
    notes = [*traffic_notes(traffic, girder), *curve_notes(list(details.values()), units)]
    warnings = []
    for name, life in details.items():
        warnings += detail_warnings(name, life, 0.0, units)
    if case.deck is not None:
        warnings.append("A train runs on its girder alone, so the deck is not used.")
    return Life(case, details, stream, service, None, tuple(notes), tuple(warnings))


def _smallest_tire(traffic: Traffic, stream: Stream) -> Array:
    """The patch that the mesh has to suit. The short tires of light axles do too little damage to count."""
    width = min(kind.width for kind in stream.footprints)
    length = min(kind.length for kind in stream.footprints)
    length = max(length, Wheel().length) if traffic.tire_growth else length
    sizes = (width, length) if traffic.main_bars == "transverse" else (length, width)
    return np.array([[0.0, 0.0, *sizes, 1.0]])


def deck_under_traffic(case: Case, traffic: Traffic, stream: Stream) -> tuple[Analysis, DamageMapper]:
    analysis = Analysis(build_case(case, _smallest_tire(traffic, stream), linear=True))
    units = analysis.units
    along, backward, wheel_line, wander = wheel_path_of(traffic, units)
    road = Lane.over(analysis.linear_solver, along, backward, stream.footprints, traffic.factors[0])
    lines = wheel_line + wander.offsets
    if not any(len(road.tires_on_deck(kind, line)) for kind in stream.footprints for line in lines):
        low, high = map(units.text, road.sides)
        raise InputError(
            f"traffic.wheel_line puts no tire on the deck, which reaches from {'yx'[along]} = {low} "
            f"to {high}. Check it and main_bars."
        )
    return analysis, DamageMapper(road, stream, wheel_line, wander)


def _finalists(
    detail: FatigueDetail, damage_maps: DamageMaps
) -> tuple[list[DetailLocation], csr_array, list[Material]]:
    """The few places and stresses of a detail among which one governs, with their rows and materials."""
    with within(f'detail "{detail.name}"'):
        places = detail_places(detail, damage_maps.analysis)
    damage_maps.places[detail.name] = places
    rows = np.arange(places.rows.shape[0])
    if len(rows) > _FINALISTS:
        damage_maps.mapper.stream.read_through()
        material = detail.material
        found = (
            damage_maps.map_of(detail) if detail.has_no_place else damage_maps.mapper.map(places, material)
        )
        if not found.by_row.any():  # all is below the cut-off, and the greatest stress is still wanted
            found = damage_maps.mapper.map(places, Material(replace(material.curve, cutoff=0.0)))
        rows = found.contenders(_FINALISTS)
    locations = [
        DetailLocation(
            float(places.x[place]),
            float(places.y[place]),
            places.stresses[stress],
            None if places.names is None else str(places.names[place]),
        )
        for stress, place in zip(*np.divmod(rows, len(places.x)), strict=True)
    ]
    materials = [replace(detail.material, weights=places.weights_of(row)) for row in rows]
    return locations, places.rows[rows], materials


def _reference_axle(traffic: Traffic, detail: FatigueDetail, stream: Stream, units: Units) -> Fleet | None:
    load = reference_load(traffic, detail, units)
    return Fleet.of([stream.tires.on(Truck("reference", (Axle(0.0, load),)))], [1.0]) if load else None


def _on_a_deck(case: Case, traffic: Traffic, stream: Stream, wanted: Sequence[FatigueDetail]) -> Life:
    units = case.system
    service = Service.of(traffic)
    analysis, mapper = deck_under_traffic(case, traffic, stream)
    damage_maps = DamageMaps(analysis, mapper, wanted)
    offsets, shares = mapper.wander
    locations = []
    owners = []
    blocks = []
    by_row = []
    for detail in wanted:
        candidates, stress_rows, materials = _finalists(detail, damage_maps)
        locations += candidates
        owners += [detail.name] * len(candidates)
        blocks.append(stress_rows)
        by_row += materials
    rows = csr_array(vstack(blocks))
    lines = mapper.road.lines(rows, mapper.wheel_line + offsets)
    tallies = tallied(stream, lines, by_row, shares, stream.weight_band)

    details = {}
    warnings = [*analysis.warnings, *stream.warnings(units)]
    sample = stream.sample(_PAIRING_SAMPLE).compact()
    for detail in wanted:
        detail_rows = [row for row, name in enumerate(owners) if name == detail.name]
        row = max(detail_rows, key=lambda row: (tallies[row].damage, tallies[row].greatest_range))
        life = DetailLife.of(locations[row], tallies[row], lines, row, stream, service)
        if axle := _reference_axle(traffic, detail, stream, units):
            life = replace(life, reference_range=mapper.axle_range(rows[[row]], by_row[row], axle))
        bound = analysis.structure.error_bound(life.location.stress)
        life = replace(life, error_bound=bound, bound_governs=case.model.error == "governs")
        details[detail.name] = replace(life, hole=detail.hole)
        warnings += detail_warnings(detail.name, life, pairing_gain(lines, row, sample, shares), units)
    if not all(detail.moment or detail.hole for detail in wanted):  # those bring their own section
        warnings += analysis.structure.bare_bar_warnings
    if any(table.web_hole and table.web_hole.punch_out for table in case.detail):
        structure = analysis.structure
        if len(structure.spans) != 1 or structure.irregularities:
            warnings.append(_SAGGING_HOLE)
    if analysis.model.bearings is not None:
        warnings.append(HELD_DOWN)
    notes = [
        *traffic_notes(traffic),
        *stream.notes(),
        *curve_notes(list(details.values()), units),
        *analysis.notes,
    ]
    return Life(case, details, stream, service, damage_maps, tuple(notes), tuple(warnings))


def life_of(case: Case) -> Life:
    units = case.system
    traffic = needed(case.traffic, "[traffic]", "life")
    tables = needed(case.detail, "[[detail]]", "life")
    stream = stream_of(traffic, units)
    details = [detail_of(table, case) for table in tables]
    if traffic.train is not None:
        return _on_a_girder(case, traffic, girder_of(traffic.train, units), stream, details)
    return _on_a_deck(case, traffic, stream, details)
