"""Kinds of quantity and the three unit systems. Inside the package all is kip and inch."""

from dataclasses import dataclass
from math import isclose
from typing import Any, NamedTuple

from fem_grid.errors import InputError
from fem_grid.quantities import KILONEWTON, METRE, MILLIMETRE, NEWTON, Unit, parse_quantity, parse_unit
from fem_grid.table import figure


class Kind(NamedTuple):
    """A kind of quantity. In `label`, F, L and S stand for the units of force, length and stress."""

    force: float
    length: float
    name: str
    label: str
    example: str

    def fits(self, unit: Unit) -> bool:
        return isclose(unit.force, self.force) and isclose(unit.length, self.length)


NUMBER = Kind(0, 0, "a plain number", "", "1.5")
STRAIN = Kind(0, 0, "a strain", "microstrain", "500")
LENGTH = Kind(0, 1, "a length", "{L}", "90 in")
FORCE = Kind(1, 0, "a force", "{F}", "16 kip")
STRESS = Kind(1, -2, "a stress or pressure", "{S}", "36 ksi")
PRESSURE = Kind(1, -2, "a pressure", "{S}", "22 psf")
MOMENT = Kind(1, 1, "a moment", "{F}-{L}", "20 kip-ft")
MOMENT_PER_WIDTH = Kind(1, 0, "a moment per unit width", "{F}-{L}/{L}", "9 kip-in/in")
FORCE_PER_LENGTH = Kind(1, -1, "a force per length", "{F}/{L}", "50 kip/in")
LINE_SPRING = Kind(1, -2, "a spring stiffness per length", "{F}/{L}/{L}", "20 kip/in/in")
RIGIDITY = Kind(1, 1, "a stiffness per unit width", "{F}-{L}²/{L}", "22000 kip-in")
BEAM_RIGIDITY = Kind(1, 2, "a bending stiffness", "{F}-{L}²", "2.9e7 kip-in2")
AREA = Kind(0, 2, "an area", "{L}²", "1.35 in2")
SECTION_MODULUS = Kind(0, 3, "a section modulus", "{L}³", "1.9 in3")
MODULUS_PER_WIDTH = Kind(0, 2, "a section modulus per unit width", "{L}³/{L}", "0.75 in3/ft")
INERTIA = Kind(0, 4, "a moment of inertia", "{L}⁴", "4.08 in4")
INERTIA_PER_WIDTH = Kind(0, 3, "a moment of inertia per unit width", "{L}⁴/{L}", "10.8 in4/ft")
STRESS_INTENSITY = Kind(1, -1.5, "a stress intensity", "{S}√{L}", "46.6 ksi sqrt(in)")

_RECOGNISED = (LENGTH, FORCE, STRESS, MOMENT, FORCE_PER_LENGTH, AREA, SECTION_MODULUS, INERTIA)


def parse(text: str, kind: Kind) -> tuple[float, Unit | None]:
    """The number and unit in `text`, once it is sure to be of this kind."""
    try:
        number, unit = parse_quantity(text)
    except InputError as error:
        raise InputError(f'is "{text}": {error}') from None
    if unit is not None and not kind.fits(unit):
        found = next((other.name for other in _RECOGNISED if other.fits(unit)), f"not {kind.name}")
        raise InputError(f'is "{text}", which is {found}. Give {kind.name}, such as "{kind.example}".')
    return number, unit


@dataclass(frozen=True)
class Units:
    """The unit of a case's bare numbers and of its results."""

    force_name: str
    length_name: str
    stress_name: str
    force_size: float
    length_size: float

    @property
    def name(self) -> str:
        return f"{self.force_name}-{self.length_name}"

    def size(self, kind: Kind) -> float:
        """One of this system's units of `kind`, in kip and inch."""
        return self.force_size**kind.force * self.length_size**kind.length

    def read(self, value: float | str, kind: Kind) -> float:
        """A bare number or a typed quantity, in kip and inch."""
        number, unit = parse(value, kind) if isinstance(value, str) else (value, None)
        return number * (self.size(kind) if unit is None else unit.size)

    def optional(self, value: float | str | None, kind: Kind) -> float | None:
        return None if value is None else self.read(value, kind)

    def length(self, value: float | str) -> float:
        return self.read(value, LENGTH)

    def from_internal(self, value: Any, kind: Kind) -> Any:
        """A number or array in kip and inch, in this system."""
        return value / self.size(kind)

    def label(self, kind: Kind) -> str:
        return kind.label.format(F=self.force_name, L=self.length_name, S=self.stress_name)

    def quoted_pressure(self, value: float) -> tuple[float, str]:
        """A pressure in ksi, in the unit that engineers quote: nobody knows a deck's weight in ksi or MPa."""
        unit = "psf" if self.force_name == "kip" else "kPa"
        return value / parse_unit(unit).size, unit

    def text(self, value: float, kind: Kind = LENGTH) -> str:
        """A value in kip and inch as a reader of this system expects it: "1.524 m"."""
        if kind is PRESSURE:
            pressure, unit = self.quoted_pressure(value)
            return f"{figure(pressure)} {unit}"
        return f"{figure(self.from_internal(value, kind))} {self.label(kind)}".strip()


KIP_IN = Units("kip", "in", "ksi", 1.0, 1.0)
SYSTEMS = {
    system.name: system
    for system in (
        KIP_IN,
        Units("kN", "m", "kPa", KILONEWTON, METRE),
        Units("N", "mm", "MPa", NEWTON, MILLIMETRE),
    )
}
