"""Find the values of a case that are implausible for a bridge deck, and the slip that would explain each."""

import warnings
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from functools import cache
from math import sqrt
from typing import Any, NamedTuple

from fem_grid import units as kinds
from fem_grid.build import plausible
from fem_grid.build.plausible import PLAUSIBLE, Exempt, Plausible
from fem_grid.build.stated import mesh_scale
from fem_grid.case.case import Case
from fem_grid.case.catalogue import ListedDeck
from fem_grid.case.check import Check
from fem_grid.case.complaints import shown
from fem_grid.case.corrosion import Corrosion
from fem_grid.case.crack import BARSOM, ENERGY
from fem_grid.case.curve import OwnCurve
from fem_grid.case.deck import Deck
from fem_grid.case.mesh import Mesh
from fem_grid.case.spec import Spec
from fem_grid.case.traffic import Traffic
from fem_grid.case.vehicle import Vehicle
from fem_grid.errors import InputError, SlipWarning
from fem_grid.quantities import parse_unit
from fem_grid.table import figure
from fem_grid.units import KIP_IN, NUMBER, RIGIDITY, STRESS, Kind, Units

Written = float | str
Findings = Iterator[tuple[str, str]]  # a key of one table, and what is said of it

# The units that a number may have been meant in, the likeliest first: in a kip-in case, and in a metric one.
_USUAL_UNITS = {
    kinds.LENGTH: (("ft", "in"), ("mm", "m")),
    kinds.FORCE: (("kip", "lb", "kN"), ("kN", "N", "tonne", "kip")),
    kinds.STRESS: (("ksi", "psi"), ("MPa", "GPa", "kPa", "Pa")),
    kinds.PRESSURE: (("psf", "ksf", "psi"), ("kPa", "kg/m2", "Pa")),
    kinds.RIGIDITY: (("kip-in", "lb-in"), ("kN-m", "N-mm", "N-m")),
    kinds.MOMENT: (("kip-in", "kip-ft", "lb-in"), ("kN-m", "N-mm", "N-m")),
    kinds.BEAM_RIGIDITY: (("kip-in2", "kip-ft2", "lb-in2"), ("kN-m2", "N-mm2")),
    kinds.AREA: (("in2",), ("mm2", "cm2", "m2")),
    kinds.SECTION_MODULUS: (("in3",), ("cm3", "mm3", "m3")),
    kinds.MODULUS_PER_WIDTH: (("in3/ft", "in3/in"), ("cm3/m", "mm3/mm", "mm3/m")),
    kinds.INERTIA: (("in4",), ("cm4", "mm4", "m4")),
    kinds.INERTIA_PER_WIDTH: (("in4/ft", "in4/in"), ("cm4/m", "mm4/mm", "mm4/m")),
    kinds.FORCE_PER_LENGTH: (("lb/ft", "kip/ft"), ("kg/m", "kN/m")),
    kinds.STRESS_INTENSITY: (("ksi sqrt(in)",), ("MPa sqrt(m)", "MPa sqrt(mm)")),
    ENERGY: (("ft-lb",), ("J",)),
}
_PROFILES = ("residual_stress", "residual_in_bore")  # as lists, these hold [distance, stress] pairs
_MOST_GUESSES = 2
_LEAST_LOSS = 0.01  # less cannot be measured on a rusty bar
_USUAL_PER_INCH = {"in3": 0.8, "in4": 2.0}  # above those of any 5 in open grid


class Slip(NamedTuple):
    """An implausible value. `key` says where it is, and `text` is the whole warning."""

    key: str
    text: str


def _number(value: Written, kind: Kind) -> float:
    return kinds.parse(value, kind)[0] if isinstance(value, str) else value


def _fits(sizes: Sequence[float], usual: Plausible) -> bool:
    return usual.holds(usual.measure(sizes)) if usual.measure else all(map(usual.holds, sizes))


def _units_that_fit(numbers: Sequence[float], usual: Plausible, units: Units) -> list[str]:
    """The units in which these numbers would be plausible: those of the case's own kind, if any are."""
    customary, metric = _USUAL_UNITS.get(usual.kind, ((), ()))
    for names in (customary, metric) if units == KIP_IN else (metric, customary):
        found = [name for name in names if _fits([n * parse_unit(name).size for n in numbers], usual)]
        if found:
            return found[:_MOST_GUESSES]
    return []


def _remedy_for_number(number: float, usual: Plausible) -> str:
    if usual.multiplies and number < usual.low and usual.holds(1 + number):
        return f"It multiplies: to add {100 * number:g} %, give {1 + number:g}."
    if usual.advice:
        return usual.advice
    if usual.multiplies and usual.high < number < 100 * usual.low:
        return f"It multiplies: to add {number:g} %, give {1 + number / 100:g}."
    if abs(number) > usual.high and usual.high <= 10 and usual.holds(number / 100):
        return f"If it is a percentage, give {number / 100:g}."
    return "Check it."


def _remedy(values: Sequence[Written], usual: Plausible, units: Units) -> str:
    numbers = [_number(value, usual.kind) for value in values]
    example = max(numbers, key=abs) if usual.measure else numbers[0]
    if usual.kind is NUMBER:
        return _remedy_for_number(example, usual)
    guesses = " or ".join(f'"{example:g} {name}"' for name in _units_that_fit(numbers, usual, units))
    if not guesses:
        return usual.advice or "Check it and its unit."
    others = ", and likewise for the rest" if len(values) > 1 else ""
    return f"Did you mean {guesses}{others}? {usual.advice}".rstrip()


def _bound(size: float, usual: Plausible, units: Units) -> str:
    if abs(size) < usual.low:
        return f"seldom under {units.text(usual.low, usual.kind)}"
    return f"seldom over {units.text(usual.high, usual.kind)}"


def _judged(values: Sequence[Written], usual: Plausible, units: Units) -> str | None:
    """What is to be said of a key with these values, if they are implausible."""
    sizes = [units.read(value, usual.kind) for value in values]
    if not sizes or _fits(sizes, usual):
        return None
    if usual.measure:
        size = usual.measure(sizes)
        stated = f"makes {usual.what} {units.text(size, usual.kind)}, but that"
    else:
        verb = "is" if len(values) == 1 else "has"
        values = [value for value, size in zip(values, sizes, strict=True) if not usual.holds(size)]
        size = units.read(values[0], usual.kind)
        as_read = STRESS if usual.kind is kinds.PRESSURE else usual.kind  # a bare 20 is 20 ksi, and not psf
        stated = f"{verb} {units.text(size, as_read)}, but {usual.what}"
    return f"{stated} is {_bound(size, usual, units)}. {_remedy(values, usual, units)}"


def _values(given: Any) -> list[Written]:
    if not isinstance(given, tuple):
        return [] if given is None or given == BARSOM else [given]
    values = []
    for item in given:
        values += _values(item)
    return values


@cache
def ranges_of(table: type[Spec]) -> dict[str, Plausible | Exempt]:
    """The rows of a table's keys, with those of the keys that it inherits."""
    rows: dict[str, Plausible | Exempt] = {}
    for base in reversed(table.__mro__):
        rows |= PLAUSIBLE.get(base, {})
    return rows


def _out_of_range(table: Spec, units: Units) -> Findings:
    written = table.model_fields_set
    for name, usual in ranges_of(type(table)).items():
        if name in written and isinstance(usual, Plausible):
            given = getattr(table, name)
            if name in _PROFILES and isinstance(given, tuple):
                given = tuple(stress for _, stress in given)
            if text := _judged(_values(given), usual, units):
                yield name, text


def _swapped_stiffnesses(deck: Deck, units: Units) -> Findings:
    dx, dy, dxy = (units.optional(value, RIGIDITY) for value in (deck.dx, deck.dy, deck.dxy))
    stiffer = "but a deck is stiffest along its main bars"
    if deck.ratio is not None and deck.ratio < 1:
        yield "ratio", f"is {deck.ratio:g}, {stiffer}. It is Dx/Dy: did you mean {figure(1 / deck.ratio)}?"
    elif dx and dy and dy > 1.01 * dx:
        yield "dy", f"is above dx, {stiffer}. Are dx and dy swapped?"
    elif dx and dy and dxy and not plausible.ALPHA.holds(2 * dxy / sqrt(dx * dy)):
        yield "dxy", "is above sqrt(dx dy), over twice that of a solid slab. Are dy and dxy swapped?"


def _odd_deck(deck: Deck, units: Units) -> Findings:
    """A figure for a foot of width, read as that for an inch, is twelve times too strong yet plausible."""
    yield from _swapped_stiffnesses(deck, units)
    for name, unit in (("section_modulus_top", "in3"), ("section_modulus_bottom", "in3"), ("inertia", "in4")):
        value = getattr(deck, name)
        if units == KIP_IN and isinstance(value, float) and value > _USUAL_PER_INCH[unit]:
            meant = f'Did you mean "{value:g} {unit}/ft"? If not, write "{value:g} {unit}/in".'
            yield name, f"is a bare number, so it is for an inch of width, but sheets give a foot. {meant}"


def _light_trucks(table: Check | Traffic, units: Units) -> Findings:
    """A load may be any vehicle, and a mix may hold cars. A deck is checked for a truck."""
    for name in ("vehicle", "fatigue_vehicle"):
        vehicle = getattr(table, name, None)
        if isinstance(vehicle, Vehicle) and (text := _judged(vehicle.axles, plausible.HEAVIEST_AXLE, units)):
            yield f"{name}.axles", text


def _odd_curve(curve: OwnCurve, units: Units) -> Findings:
    usual = plausible.FATIGUE_STRENGTH
    if curve.constant is not None:
        strength = units.read((curve.constant / 2e6) ** (1 / curve.slope), STRESS)
        if not usual.holds(strength):
            stated = f"makes {usual.what} {units.text(strength, STRESS)}"
            remedy = f"Give it for ranges in {units.label(STRESS)}, or give strength with its unit."
            yield "constant", f"{stated}, but that is {_bound(strength, usual, units)}. {remedy}"
    else:
        assert curve.strength is not None
        scale = ((curve.cycles or 2e6) / 2e6) ** (1 / curve.slope)
        strength = units.read(curve.strength, STRESS) * scale
        scaled = usual._replace(measure=lambda sizes: sizes[0] * scale)
        if text := _judged([curve.strength], scaled, units):
            yield "strength", text
    if usual.holds(strength):
        limit = Plausible("a fatigue limit of this curve", STRESS, 0.5, 2 * strength)
        for name in curve.given("threshold", "knee", "cutoff"):
            if text := _judged([getattr(curve, name)], limit, units):
                yield name, text


def _odd_mesh_unit(mesh: Mesh, units: Units) -> Findings:
    if not mesh.nodes:
        return
    usual = plausible.MESH_BREADTH
    breadth = min(map(plausible.extent, zip(*mesh.nodes, strict=True)))
    size = breadth * mesh_scale(mesh, units)
    if not usual.holds(size):
        guesses = " or ".join(f'"{name}"' for name in _units_that_fit([breadth], usual, units))
        remedy = f"Did you mean unit = {guesses}?" if guesses else "Give the unit of the mesh's coordinates."
        stated = f"makes {usual.what} {units.text(size)}"
        yield "unit", f"{stated}, but that is {_bound(size, usual, units)}. {remedy}"


def _slight_loss(corrosion: Corrosion, units: Units) -> Findings:
    """A share that is typed under a heading in % is read as a hundredth of itself."""
    for name in corrosion.given("loss", "depth_loss"):
        percent = 100 * getattr(corrosion, name)
        if 0 < percent < 100 * _LEAST_LOSS:
            remedy = f"Write {100 * percent:g} in a column of %, or {percent:g} as a share."
            stated = f"is {percent:g} %, but a loss is seldom under {100 * _LEAST_LOSS:g} %"
            yield name, f"{stated}. Did you mean {100 * percent:g} %? {remedy}"


# What no single value shows.
_BETWEEN_KEYS: dict[type[Spec], Any] = {
    Deck: _odd_deck,
    ListedDeck: _odd_deck,
    Check: _light_trucks,
    Traffic: _light_trucks,
    OwnCurve: _odd_curve,
    Mesh: _odd_mesh_unit,
    Corrosion: _slight_loss,
}


def _tables(table: Spec, place: str = "", path: str = "") -> Iterator[tuple[Spec, str, str]]:
    """Every table, with its place as messages give it, and its path without the entries of lists."""
    yield table, place, path
    for name in sorted(table.model_fields_set):
        given = getattr(table, name)
        if isinstance(given, Spec):
            yield from _tables(given, f"{place}{name}.", f"{path}{name}.")
        elif isinstance(given, tuple) and given and isinstance(given[0], Spec):
            for number, item in enumerate(given, start=1):
                label = shown(item.name) if getattr(item, "name", None) else f"(item {number})"
                yield from _tables(item, f"{place}{name} {label}: ", f"{path}{name}.")


def slips_in(case: Case) -> list[Slip]:
    """One slip to each key with an implausible value. Of many loads or patches, the first is described."""
    found: dict[str, dict[str, str]] = {}
    for table, place, path in _tables(case):
        findings = list(_out_of_range(table, case.system))
        if rule := _BETWEEN_KEYS.get(type(table)):
            findings += rule(table, case.system)
        for name, text in findings:
            found.setdefault(path + name, {}).setdefault(place + name, text)
    slips = []
    for path, texts in found.items():
        (place, text), *others = texts.items()
        more = f" Check the same key in {len(others):,} more like it." if others else ""
        slips.append(Slip(path, f"{place} {text}{more}"))
    return slips


def warn_of(slips: Iterable[Slip], source: str, stacklevel: int) -> None:
    """Warn now, before the work. `stacklevel` counts from the caller."""
    for slip in slips:
        warning = SlipWarning(slip.text)
        warning.source = source
        warnings.warn(warning, stacklevel=stacklevel + 1)


@contextmanager
def suspecting(slips: Sequence[Slip]) -> Iterator[None]:
    """Name the slips in any refusal inside, whose own remedy may then be the wrong one."""
    try:
        yield
    except InputError as error:
        if not slips:
            raise
        keys = ", ".join(slip.key for slip in slips)
        raise InputError(f"{error} But first check for a slip in {keys}, which may be the cause.") from None
