"""What a rivet leaves in its joint as it cools."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from math import pi
from typing import Any

import numpy as np

from fem_grid.case.case import Case
from fem_grid.models.local.rivet.cooling import CooledRivet
from fem_grid.models.local.rivet.rings import HOOP, RADIAL
from fem_grid.outcome import Outcome
from fem_grid.protocol import Array
from fem_grid.table import Cell, Table
from fem_grid.units import FORCE, KIP_IN, LENGTH, STRESS, Units

COMPONENTS = ("radial_stress", "axial_stress", "hoop_stress", "shear_stress")


def degrees(fahrenheit: Any, units: Units) -> Any:
    """A temperature in °F beside kip and inch, and in °C beside metric units."""
    return np.array(fahrenheit)[()] if units == KIP_IN else (fahrenheit - 32) / 1.8


def temperature_unit(units: Units) -> str:
    return "°F" if units == KIP_IN else "°C"


@dataclass(frozen=True, repr=False, eq=False)
class RivetStresses(Outcome):
    """A cooled rivet. Its methods answer in the case's units, and `cooled` is in kip, inch and °F."""

    case: Case
    cooled: CooledRivet
    warnings: tuple[str, ...]

    def _stress(self, value: Any) -> Any:
        return self.case.system.from_internal(value, STRESS)

    def _length(self, value: Any) -> Any:
        return self.case.system.from_internal(value, LENGTH)

    def history(self) -> dict[str, Array]:
        """Give the cooling step by step: the columns of history.csv.

        Returns:
            Arrays in the case's units: "seconds" if the plates are heated, "shank_temperature" on the axis
            at mid-grip, "bore_temperature" and "hoop_stress" at the bore on the faying face, and "clamping".

        Example:
            >>> history = fem_grid.rivet(fem_grid.example("rivet")).history()
            >>> history["shank_temperature"][[0, -1]].round().tolist()
            [1868.0, 68.0]
        """
        cooled = self.cooled
        units = self.case.system
        return ({"seconds": cooled.times.copy()} if cooled.joint.heated else {}) | {
            "shank_temperature": degrees(cooled.shank_temperature, units),
            "bore_temperature": degrees(cooled.bore_temperature, units),
            "clamping": self._stress(cooled.clamping),
            "hoop_stress": self._stress(cooled.hoop_stress),
        }

    def along_face(self) -> dict[str, Array]:
        """Give the plate's residual stresses on the faying face: the columns of face.csv.

        Returns:
            Arrays in the case's units: "distance" from the bore, "hoop_stress", "radial_stress", the
            "pressure" between the plates, and "mean_hoop_stress", which is the mean through the thickness.

        Example:
            >>> face = fem_grid.rivet(fem_grid.example("rivet")).along_face()
            >>> face["distance"][[0, -1]].round(4).tolist()
            [0.0, 2.0625]
        """
        cooled = self.cooled
        stresses = self._stress(cooled.stresses[cooled.mesh.plate[0]])
        return {
            "distance": self._length(cooled.from_bore),
            "hoop_stress": stresses[:, HOOP],
            "radial_stress": stresses[:, RADIAL],
            "pressure": self._stress(cooled.faying_pressure),
            "mean_hoop_stress": self._stress(cooled.mean_hoop),
        }

    def along_bore(self) -> dict[str, Array]:
        """Give the plate's residual stress on the bore: the columns of bore.csv.

        Returns:
            Arrays in the case's units: "distance" from the faying face, "hoop_stress", and the radial "gap"
            round the shank.

        Example:
            >>> bore = fem_grid.rivet(fem_grid.example("rivet")).along_bore()
            >>> bool(bore["gap"].min() > 0)
            True
        """
        cooled = self.cooled
        return {
            "distance": self._length(cooled.from_faying_face),
            "hoop_stress": self._stress(cooled.plate_hoop[:, 0]),
            "gap": self._length(cooled.bore_gap),
        }

    def _job_summary(self) -> Mapping[str, Any]:
        cooled = self.cooled
        joint = cooled.joint
        units = self.case.system
        return {
            "units": self.case.units,
            "plates": "heated" if joint.heated else "cold",
            "grip": self._length(2 * joint.thickness),
            "clamping": self._stress(cooled.clamping[-1]),
            "clamping_force": units.from_internal(cooled.clamping[-1] * pi * joint.radius**2, FORCE),
            "hoop_stress": self._stress(cooled.hoop_stress[-1]),
            "gap": self._length(cooled.bore_gap[0]),
            "peak_bore_temperature": degrees(cooled.bore_temperature.max(), units),
        }

    def basis(self) -> Table:
        """The joint as it was modelled, with every default filled in."""
        cooled = self.cooled
        joint = cooled.joint
        units = self.case.system
        text = units.text
        rows: list[tuple[Cell, Cell]] = [
            ("shank", f"{text(2 * joint.radius)} across, with a grip of {text(2 * joint.thickness)}"),
            ("heads", f"{text(2 * joint.head_radius)} across and {text(joint.head_height)} high"),
            ("plates", f"{text(2 * joint.plate_radius)} across, {'heated' if joint.heated else 'kept cold'}"),
            ("driven at", f"{degrees(joint.temperature, units):.0f} {temperature_unit(units)}"),
            ("rivet's yield strength", text(joint.rivet_strength, STRESS)),
            ("plates' yield strength", text(joint.plate_strength, STRESS)),
            ("friction", f"{joint.friction:g}"),
            ("model", f"{len(cooled.mesh.cells):,} elements, {len(cooled.times) - 1} steps"),
        ]
        return Table("Basis", ("", ""), rows)

    def results(self) -> Table:
        summary = self._job_summary()
        units = self.case.system
        rows = [
            ("clamping: mean stress in the shank", summary["clamping"], units.label(STRESS)),
            ("clamping force", summary["clamping_force"], units.label(FORCE)),
            ("hoop stress at the bore", summary["hoop_stress"], units.label(STRESS)),
            ("radial gap round the shank", summary["gap"], units.label(LENGTH)),
            ("highest temperature of the bore", summary["peak_bore_temperature"], temperature_unit(units)),
        ]
        note = (
            "All are at the faying face, and tension is positive. Rivets from old bridges had a clamping of "
            f"{self._stress(5):,.0f} to {self._stress(24):,.0f} {units.label(STRESS)} (Zhou, 1994)."
        )
        return Table("The rivet when cold", ("", "value", "unit"), rows, note)

    def conclusions(self) -> list[str]:
        text = self.case.system.text
        return [
            f"When cold, the rivet clamps at {text(self.cooled.clamping[-1], STRESS)}.",
            f"It leaves a hoop stress of {text(self.cooled.hoop_stress[-1], STRESS)} at the bore.",
        ]

    def tables(self) -> Sequence[Table]:
        return [self.results(), self.basis()]
