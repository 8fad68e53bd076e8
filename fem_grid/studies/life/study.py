"""The life job: trucks on a deck, or a train on a girder."""

from collections.abc import Sequence
from copy import copy
from dataclasses import replace
from math import inf

import numpy as np
from scipy.sparse import csr_array, vstack

from fem_grid.case.case import Case, needed
from fem_grid.case.curve import curve_of
from fem_grid.case.detail import Detail
from fem_grid.case.traffic import Traffic
from fem_grid.case.train import Train
from fem_grid.errors import InputError, within
from fem_grid.loads.fleet import Fleet
from fem_grid.loads.traffic import SPECTRUM_AXLE
from fem_grid.loads.vehicles import Axle, Truck, Wheel
from fem_grid.protocol import Array
from fem_grid.solve.solver import Solver
from fem_grid.studies.analysis import Analysis, analyse
from fem_grid.studies.cautions import bare_bar_warnings
from fem_grid.studies.life.atlas import Atlas, has_no_place
from fem_grid.studies.life.detail import DetailLife, Service, Spot
from fem_grid.studies.life.lines import Road, girder_lines
from fem_grid.studies.life.maps import Surveyor
from fem_grid.studies.life.outcome import Life
from fem_grid.studies.life.places import places_of
from fem_grid.studies.life.remarks import curve_notes, detail_warnings, pairing_gain, traffic_notes
from fem_grid.studies.life.stream import Reader, Stream, wander_of
from fem_grid.studies.life.tally import Material, tallied
from fem_grid.units import FORCE, SECTION_MODULUS, STRESS, Units

_FINALISTS = 4  # of a map's worst rows, which are counted again under all the traffic
_PAIRING_SAMPLE = 200
_HELD_DOWN = (
    "Supports that can lift are taken as held down, as influence surfaces need a linear deck. "
    "Where the deck does lift, its stresses differ."
)


def _materials(details: Sequence[Detail], units: Units) -> dict[str, Material]:
    materials = {}
    for detail in details:
        with within(f'detail "{detail.name}"'):
            residual = units.optional(detail.residual_stress, STRESS)
            materials[detail.name] = Material(
                curve_of(detail.curve, units), inf if residual is None else residual
            )
    return materials


def _girder_section(detail: Detail, span: float, units: Units) -> tuple[float, float]:
    """Its place on the girder, and its stress under a unit moment."""
    with within(f'detail "{detail.name}"'):
        if detail.girder_modulus is None:
            raise InputError("girder_modulus is missing. Under a train, give the girder's I/c at the detail.")
        x = span / 2 if detail.x is None else units.length(detail.x)
        if not 0 < x < span:
            raise InputError(f"x is not between the girder's supports. Keep it from 0 to {units.text(span)}.")
    return x, detail.stress_factor / units.read(detail.girder_modulus, SECTION_MODULUS)


def _on_a_girder(case: Case, traffic: Traffic, train: Train, stream: Stream) -> Life:
    units, service = case.system, Service.of(traffic)
    span = units.length(train.span)
    if not 12 <= span <= 12_000:
        raise InputError(f"traffic.train.span is {units.text(span)}, which is no girder. Check its unit.")
    scale = traffic.factors[0] * train.share * (1 + train.added_impact(units))
    sections, stresses = zip(*(_girder_section(detail, span, units) for detail in case.detail), strict=True)
    met = [span - x for x in sections] if traffic.direction == "backward" else sections
    lines = girder_lines(span, met, [scale * stress for stress in stresses])
    materials = _materials(case.detail, units)
    tallies = tallied(stream, lines, list(materials.values()), np.ones(1), stream.weight_band)
    details = {
        name: DetailLife.of(Spot(x, None, "girder moment / modulus"), tally, lines, row, stream, service)
        for row, (name, x, tally) in enumerate(zip(materials, sections, tallies, strict=True))
    }
    notes = [*traffic_notes(traffic, units), *curve_notes(list(details.values()), units)]
    warnings = [text for name, life in details.items() for text in detail_warnings(name, life, 0.0, units)]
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


def _linear_solver(analysis: Analysis) -> Solver:
    if analysis.model.bearings is None:
        return analysis.solver
    held = copy(analysis.model)
    held.bearings = None
    return Solver(held)


def _surveyor(analysis: Analysis, traffic: Traffic, stream: Stream) -> Surveyor:
    units, along = analysis.units, int(traffic.main_bars == "transverse")
    backward = traffic.direction == "backward"
    road = Road.over(_linear_solver(analysis), along, backward, stream.footprints, traffic.factors[0])
    wheel_line, wander = units.length(traffic.wheel_line or 0.0), wander_of(traffic, units)
    lines = wheel_line + wander.offsets
    if not any(len(road.tires_on_deck(kind, line)) for kind in stream.footprints for line in lines):
        low, high = map(units.text, road.sides)
        raise InputError(
            f"traffic.wheel_line puts no tire on the deck, which reaches from {'yx'[along]} = {low} "
            f"to {high}. Check it and main_bars."
        )
    return Surveyor(road, stream, wheel_line, wander)


def _finalists(detail: Detail, atlas: Atlas) -> tuple[list[Spot], csr_array]:
    """The few places and stresses of a detail among which one governs."""
    with within(f'detail "{detail.name}"'):
        places = places_of(detail, atlas.analysis)
    atlas.rows[detail.name] = places.rows
    rows = np.arange(places.rows.shape[0])
    if len(rows) > _FINALISTS:
        atlas.surveyor.stream.read_through()
        material = atlas.materials[detail.name]
        found = atlas.map_of(detail) if has_no_place(detail) else atlas.surveyor.map(places, material)
        if not found.by_row.any():  # all is below the cut-off, and the greatest stress is still wanted
            found = atlas.surveyor.map(places, Material(replace(material.curve, cutoff=0.0)))
        rows = np.argsort(-found.by_row, kind="stable")[:_FINALISTS]
    spots = [
        Spot(
            float(places.x[place]),
            float(places.y[place]),
            places.stresses[stress],
            None if places.names is None else str(places.names[place]),
        )
        for stress, place in zip(*np.divmod(rows, len(places.x)), strict=True)
    ]
    return spots, places.rows[rows]


def _reference_axle(traffic: Traffic, detail: Detail, stream: Stream, units: Units) -> Fleet | None:
    usual = SPECTRUM_AXLE if detail.web_hole or isinstance(traffic.axle_spectrum, str) else None
    load = units.optional(traffic.reference_axle, FORCE) or usual
    return Fleet.of([stream.tires.on(Truck("reference", (Axle(0.0, load),)))], [1.0]) if load else None


def _on_a_deck(case: Case, traffic: Traffic, stream: Stream) -> Life:
    units, service, materials = case.system, Service.of(traffic), _materials(case.detail, case.system)
    analysis = analyse(case, _smallest_tire(traffic, stream))
    surveyor = _surveyor(analysis, traffic, stream)
    atlas, (offsets, shares) = Atlas(analysis, surveyor, materials), surveyor.wander
    finalists = [_finalists(detail, atlas) for detail in case.detail]
    spots = [spot for own, _ in finalists for spot in own]
    owners = [detail.name for detail, (own, _) in zip(case.detail, finalists, strict=True) for _ in own]
    rows = csr_array(vstack([own for _, own in finalists]))
    lines = surveyor.road.lines(rows, surveyor.wheel_line + offsets)
    tallies = tallied(stream, lines, [materials[name] for name in owners], shares, stream.weight_band)

    details, warnings = {}, [*analysis.warnings, *stream.warnings(units)]
    sample = stream.sample(_PAIRING_SAMPLE).compact()
    for detail in case.detail:
        own = [row for row, name in enumerate(owners) if name == detail.name]
        row = max(own, key=lambda row: (tallies[row].damage, tallies[row].greatest_range))
        life = DetailLife.of(spots[row], tallies[row], lines, row, stream, service)
        if axle := _reference_axle(traffic, detail, stream, units):
            life = replace(
                life, reference_range=surveyor.axle_range(rows[[row]], materials[detail.name], axle)
            )
        details[detail.name] = life
        warnings += detail_warnings(detail.name, life, pairing_gain(lines, row, sample, shares), units)
    if not all(detail.given("moment", "web_hole") for detail in case.detail):  # those bring their own section
        warnings += bare_bar_warnings(analysis)
    if analysis.model.bearings is not None:
        warnings.append(_HELD_DOWN)
    notes = [*traffic_notes(traffic, units), *curve_notes(list(details.values()), units), *analysis.notes]
    return Life(case, details, stream, service, atlas, tuple(notes), tuple(warnings))


def life_of(case: Case, reader: Reader | None = None) -> Life:
    """`reader` streams the records of `traffic.file`, anew each time that it is called."""
    traffic = needed(case.traffic, "[traffic]", "life")
    needed(case.detail, "[[detail]]", "life")
    stream = Stream(traffic, case.system, reader)
    if traffic.train is not None:
        return _on_a_girder(case, traffic, traffic.train, stream)
    return _on_a_deck(case, traffic, stream)
