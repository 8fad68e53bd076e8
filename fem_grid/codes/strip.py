"""AASHTO's equivalent strip of an open grid, analysed as a continuous beam on the stringers."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from math import inf
from typing import NamedTuple

from fem_grid.codes import aashto
from fem_grid.codes.beam import BeamEnvelope, BeamPeak, envelope
from fem_grid.codes.design import Method, Stance, Verification
from fem_grid.codes.formula import Term, call, given, let
from fem_grid.codes.hand_inputs import BarDetail, DesignSection, Duty, Wheels
from fem_grid.units import FORCE, LENGTH, MOMENT_PER_WIDTH, STRESS

NAME = "AASHTO strip"
_SOURCE = "AASHTO LRFD 4.6.2.1"
_CLAUSE = "Table 4.6.2.1.3-1"
_NOTE = "The AASHTO strip is that of the deck's interior. It gives far less than acts at a free edge."
_LEAVES_OUT = ("the cross bars", "the fatigue of their welds", "the edges")
_WIDEST_PARALLEL = 40.0


class _Rolled(NamedTuple):
    """The beam under one truck or two, with the multiple presence factor that goes with them."""

    beam: BeamEnvelope
    presence: Term


def _width(spacing: Term, duty: Duty, wheels: Wheels, mark: str = "") -> Term:
    if duty.strip_width is not None:
        return given("W", "strip width, as given", duty.strip_width, LENGTH)
    load = wheels.force_term(f"P{mark}", "fatigue wheel load" if mark else "wheel load")
    width = aashto.strip_width(let(f"Pa{mark}", "axle load", 2 * load, FORCE), spacing, f"W{mark}")
    if wheels.transverse:
        return width
    widest = given("Wmax", "widest strip along traffic (4.6.2.1.3, unconfirmed)", _WIDEST_PARALLEL, LENGTH)
    return let(f"We{mark}", "strip width that counts", call(min, width, widest), LENGTH)


def _roll(duty: Duty, wheels: Wheels) -> list[_Rolled]:
    rolled = [_Rolled(envelope(duty.spans, wheels.one_truck, wheels.along_bars), duty.presence())]
    paired = given("m", "multiple presence factor, two trucks", duty.paired_presence)
    for row in wheels.two_trucks():
        rolled.append(_Rolled(envelope(duty.spans, row, wheels.along_bars), paired))
    return rolled


def _governing(peaks: Sequence[BeamPeak], rolled: Sequence[_Rolled]) -> tuple[BeamPeak, Term]:
    pairs = zip(peaks, (each.presence for each in rolled), strict=True)
    return max(pairs, key=lambda pair: pair[0].value * pair[1].value)


def _stance(peak: BeamPeak, width: Term, wheels: Wheels) -> Stance:
    return Stance(width.value, wheels.along_bars, peak.wheels, peak.section)


def _flexure(
    rolled: Sequence[_Rolled], width: Term, grid: DesignSection, duty: Duty, wheels: Wheels
) -> Verification:
    load = wheels.force_term()
    span = duty.span_term()
    peak, presence = _governing([each.beam.moment for each in rolled], rolled)
    k = given(
        "k", "largest M/(P L) of the beam, from its influence lines", peak.value / (load.value * span.value)
    )
    live = let("MLL", "live load moment", k * load * span / width, MOMENT_PER_WIDTH)
    dead = duty.dead_moment(grid)
    factored = dead + duty.load_factor() * (1 + duty.allowance()) * presence * live
    total = let("Mu", "factored moment", factored, MOMENT_PER_WIDTH)
    verification = aashto.flexure(_CLAUSE, total, grid.main, grid, duty, grid.shape_factor)
    return replace(verification, dead=dead.value, stance=_stance(peak, width, wheels))


def _shear(
    rolled: Sequence[_Rolled], width: Term, spacing: Term, grid: DesignSection, duty: Duty, wheels: Wheels
) -> Verification:
    load = wheels.force_term()
    peak, presence = _governing([each.beam.shear for each in rolled], rolled)
    k = given("kv", "largest V/P of the beam, from its influence lines", peak.value / load.value)
    live = let("VLL", "live load shear in a bar", k * load * spacing / width, FORCE)
    dead = let("VD", "factored dead load shear", duty.dead_load(grid) * spacing * duty.span_term() / 2, FORCE)
    factored = dead + duty.load_factor() * (1 + duty.allowance()) * presence * live
    capacity = None
    if grid.shear_area is not None:
        capacity = aashto.shear_resistance(grid.shear_area, grid.yield_strength, duty.resistance_factor)
    return Verification(
        "shear",
        "main bars",
        "4.6.2.1; 6.10.9.2",
        FORCE,
        let("Vu", "factored shear in a bar", factored, FORCE),
        capacity,
        aashto.NEEDS_SHEAR_AREA,
        dead=dead.value,
        stance=_stance(peak, width, wheels),
    )


def _deflection(
    rolled: Sequence[_Rolled], width: Term, grid: DesignSection, duty: Duty, wheels: Wheels
) -> Verification:
    load = wheels.force_term()
    each_span = [
        (*_governing([each.beam.deflections[index] for each in rolled], rolled), length)
        for index, length in enumerate(duty.spans)
    ]
    peak, presence, length = max(each_span, key=lambda span: span[0].value * span[1].value / span[2])
    span = given("Ls", "length of that span", length, LENGTH)
    k = given(
        "kΔ", "largest Δ EI/(P L³) of the beam, from its influence lines", peak.value / load.value / length**3
    )
    formula = (1 + duty.allowance()) * presence * k * load * span**3 / (grid.main.rigidity() * width)
    divisor = duty.deflection_limit or aashto.DEFLECTION_LIMIT
    return Verification(
        "deflection",
        "spans",
        f"9.5.2; L/{divisor:g}",
        LENGTH,
        let("Δ", "deflection", formula, LENGTH),
        let("Δa", "allowed deflection", span / divisor, LENGTH),
        stance=_stance(peak, width, wheels),
    )


def _passages(beam: BeamEnvelope, transverse: bool) -> Iterator[tuple[BeamPeak, BeamPeak]]:
    """The sagging and the hogging that one passage can give a section.

    Across the bars, a truck keeps its place on the beam, so a section bends only one way.
    """
    for sagging, hogging in zip(beam.sagging, beam.hogging, strict=True):
        if transverse:
            yield sagging, hogging._replace(value=0.0)
            yield sagging._replace(value=0.0), hogging
        else:
            yield sagging, hogging


def _fatigue(detail: BarDetail, width: Term, grid: DesignSection, duty: Duty, wheels: Wheels) -> Verification:
    clause = "4.6.2.1; 6.6.1.2"
    if (modulus := grid.main.fibre_modulus(detail.fibre)) is None:
        return Verification("fatigue", detail.item, clause, STRESS, missing=grid.main.missing)

    def counted(passage: tuple[BeamPeak, BeamPeak]) -> float:
        sagging, hogging = (peak.value for peak in passage)
        tension, compression = (hogging, sagging) if detail.fibre == "top" else (sagging, hogging)
        cap = detail.compression_cap
        return tension + (compression if cap == inf else min(compression, cap * tension))

    beam = envelope(duty.spans, wheels.one_truck, wheels.along_bars)
    passage = max(_passages(beam, wheels.transverse), key=counted)
    load = wheels.force_term("Pf", "fatigue wheel load")
    span = duty.span_term()
    k = given(
        "kf",
        f"largest range of M/(P L) in one passage, {detail.item}",
        counted(passage) / load.value / span.value,
    )
    formula = (1 + detail.exposure.allowance_term()) * k * load * span / (width * modulus)
    stress = let("Δf", f"stress range, {detail.item}", formula, STRESS)
    verification = aashto.fatigue(detail.item, clause, stress, detail.curve, detail.exposure)
    return replace(verification, stance=_stance(max(passage), width, wheels))


def open_grid(
    grid: DesignSection,
    duty: Duty,
    wheels: Wheels,
    fatigue_wheels: Wheels,
    details: Sequence[BarDetail],
) -> Method:
    """Check the main bars of an open grid, and the fatigue `details` on them, by the equivalent strip."""
    method = Method(NAME, _SOURCE, [], _NOTE, key="strip", leaves_out=_LEAVES_OUT)
    if (spacing := grid.spacing_term()) is None:
        unchecked = Verification(
            "strength", "main bars", _CLAUSE, MOMENT_PER_WIDTH, missing=aashto.NEEDS_SPACING
        )
        return replace(method, verifications=[unchecked])
    rolled = _roll(duty, wheels)
    width = _width(spacing, duty, wheels)
    fatigue_width = _width(spacing, duty, fatigue_wheels, "f")
    verifications = [
        _flexure(rolled, width, grid, duty, wheels),
        _shear(rolled, width, spacing, grid, duty, wheels),
        _deflection(rolled, width, grid, duty, wheels),
        *(_fatigue(detail, fatigue_width, grid, duty, fatigue_wheels) for detail in details),
    ]
    return replace(method, verifications=verifications)
