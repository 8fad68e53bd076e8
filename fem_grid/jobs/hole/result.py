"""The stress at a hole."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from math import nan
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from fem_grid.build.hole import FORCE_KINDS
from fem_grid.case.case import Case
from fem_grid.case.hole import LOADINGS, Hole
from fem_grid.models.local.bar.geometry import Bar
from fem_grid.models.local.bar.stress import BarStress
from fem_grid.outcome import Outcome
from fem_grid.protocol import Array
from fem_grid.table import Cell, Table, figure
from fem_grid.units import LENGTH, NUMBER, STRESS, Kind

if TYPE_CHECKING:
    from matplotlib.axes import Axes


class LoadStress(NamedTuple):
    """The stress at the hole under one of the deck's loads, and the forces that give the largest."""

    name: str
    highest: float
    lowest: float
    stress_range: float
    forces: Array
    warnings: tuple[str, ...]


def gross_stress(bar: Bar, forces: Array) -> float:
    """The larger stress at the two edges of the bar with no opening."""
    return float(abs(bar.beam_stress(0.0, np.array([0, bar.depth])) @ forces).max())


def unit_forces(bar: Bar) -> dict[str, Array]:
    """For each loading, the forces that give a unit gross stress: in shear, the mean over the web."""
    sizes = [1 / gross_stress(bar, np.array([1, 0, 0])), bar.area, bar.depth * bar.thickness]
    return dict(zip(LOADINGS, np.diag(sizes), strict=True))


@dataclass(frozen=True, repr=False, eq=False)
class HoleStress(Outcome):
    """The stress at a hole. `summary()` is in the case's units, and the fields are in kip and inch."""

    case: Case
    hole: Hole
    solved: BarStress
    forces: Array
    loads: Sequence[LoadStress] = ()
    warnings: tuple[str, ...] = ()

    @property
    def bar(self) -> Bar:
        return self.solved.mesh.outline.bar

    @property
    def is_loaded(self) -> bool:
        """Whether its stresses are real ones, or only multiples of the gross stress."""
        return self.hole.has_forces or self.hole.is_in_deck

    @property
    def stress_kind(self) -> Kind:
        return STRESS if self.is_loaded else NUMBER

    @property
    def stress_label(self) -> str:
        if self.is_loaded:
            return f"stress ({self.case.system.label(STRESS)})"
        return f"stress over the gross stress, in {self.hole.loading or 'bending'}"

    @property
    def stresses(self) -> Array:
        """The stress along the rim and the edges beside it."""
        return self.solved.surface.stresses @ self.forces

    @property
    def concentration(self) -> float:
        gross = gross_stress(self.bar, self.forces) if self.is_loaded else 1.0
        return float(abs(self.stresses).max()) / gross if gross else nan

    @property
    def mesh_error(self) -> float:
        """The three loads' errors added, as a share of the largest stress."""
        errors = self.solved.mesh_error * abs(self.solved.surface.stresses).max(axis=0)
        return float(errors @ abs(self.forces) / (abs(self.stresses).max() or 1.0))

    def plot(self, *, ax: "Axes | None" = None, close: bool = False) -> "Axes":
        """Draw the principal stress of larger size round the opening, and mark its peak.

        Args:
            ax: The matplotlib axes to draw on; those of a new figure if not given.
            close: Show only the opening, with its mesh, and not the bar's whole depth.

        Returns:
            The axes.

        Example:
            >>> fem_grid.hole(fem_grid.example("hole")).plot().get_xlabel()
            'along the bar (in)'
        """
        from matplotlib import pyplot

        from fem_grid.jobs.hole.plot import draw_stress

        axes = ax or pyplot.subplots(layout="constrained")[1]
        stress = self.fields()["principal"]
        draw_stress(
            axes, self.solved.mesh, stress, self.peak(), self.stress_label, self.case.system, close=close
        )
        return axes

    def fields(self) -> dict[str, Array]:
        """The stresses at the mesh's nodes, in the case's units."""
        along, across, shear = self.case.system.from_internal(
            self.solved.field(self.forces), self.stress_kind
        )
        mean = (along + across) / 2
        principal = mean + np.copysign(np.hypot((along - across) / 2, shear), mean)
        return {"sxx": along, "syy": across, "sxy": shear, "principal": principal}

    def peak(self) -> dict[str, float]:
        """The stress of largest size and its place, in the case's units. Of two equals, the tension."""
        units = self.case.system
        stresses = self.stresses
        index = np.argmax(abs(stresses) + 1e-3 * stresses)
        x, y = units.from_internal(self.solved.surface.places[index].round(9), LENGTH)
        return {"stress": units.from_internal(stresses[index], self.stress_kind), "x": x, "y": y}

    def _factors(self, forces: Array) -> dict[str, float]:
        places, stresses = self.solved.rims[0]
        rim = stresses @ forces
        centre = self.bar.openings[0].bounds[:, 1].mean()

        def largest(values: Array) -> float:
            return float(values[np.argmax(abs(values) + 1e-3 * values)]) if len(values) else nan

        edges = self.solved.edges
        beside = np.flatnonzero(np.hypot(*edges.places.T) < 1e-9 * self.bar.depth)
        return {
            "concentration": float(abs(self.solved.surface.stresses @ forces).max()),
            "bottom_rim": largest(rim[places[:, 1] < centre]),
            "top_rim": largest(rim[places[:, 1] > centre]),
            "bottom_edge": float((edges.stresses[beside] @ forces).mean().round(4)) if len(beside) else nan,
        }

    def _all_factors(self) -> dict[str, dict[str, float]]:
        return {
            name: self._factors(forces) | {"mesh_error": float(error)}
            for (name, forces), error in zip(
                unit_forces(self.bar).items(), self.solved.mesh_error, strict=True
            )
        }

    def _stated_forces(self, forces: Array) -> dict[str, float]:
        kinds = zip(FORCE_KINDS.items(), forces.tolist(), strict=True)
        return {name: self.case.system.from_internal(force, kind) for (name, kind), force in kinds}

    def _load_stresses(self, load: LoadStress) -> dict[str, float]:
        stresses = {"max": load.highest, "min": load.lowest, "range": load.stress_range}
        return {name: self.case.system.from_internal(value, STRESS) for name, value in stresses.items()}

    def _job_summary(self) -> Mapping[str, Any]:
        gross = self.case.system.from_internal(gross_stress(self.bar, self.forces), STRESS)
        return {
            "units": self.case.units,
            "concentration": self.concentration,
            "mesh_error": self.mesh_error,
            "peak": self.peak(),
            "gross_stress": gross if self.is_loaded else None,
            "forces": self._stated_forces(self.forces) if self.is_loaded else None,
            "loads": {
                load.name: self._load_stresses(load) | {"forces": self._stated_forces(load.forces)}
                for load in self.loads
            },
            "factors": self._all_factors(),
            "nodes": len(self.solved.mesh.nodes),
        }

    def _peak_table(self) -> Table:
        units = self.case.system
        peak = self.peak()
        length = units.label(LENGTH)
        rows: list[tuple[Cell, Cell]] = []
        if self.is_loaded:
            for name, force in self._stated_forces(self.forces).items():
                rows.append((f"{name} ({units.label(FORCE_KINDS[name])})", force))
            gross = units.from_internal(gross_stress(self.bar, self.forces), STRESS)
            rows.append((f"gross edge {self.stress_label}", gross))
            rows.append((f"largest {self.stress_label}", peak["stress"]))
        loading = "" if self.is_loaded else f" in {self.hole.loading or 'bending'}"
        rows += [
            (f"concentration{loading}", self.concentration),
            (f"along the bar from the centre ({length})", peak["x"]),
            (f"above the bottom, the tension edge ({length})", peak["y"]),
        ]
        note = f"It moved by {figure(100 * self.mesh_error, 2)} % when the elements were last halved."
        return Table("The largest stress", ("", ""), rows, note)

    def conclusions(self) -> list[str]:
        concentration = figure(self.concentration, 3)
        if not self.is_loaded:
            gross = "mean shear" if self.hole.loading == "shear" else "gross edge"
            return [
                f"The stress concentration in {self.hole.loading or 'bending'} is {concentration}, "
                f"on the {gross} stress."
            ]
        peak = f"{figure(self.peak()['stress'])} {self.case.system.label(STRESS)}"
        lines = [f"The largest stress at the opening is {peak}."]
        if gross_stress(self.bar, self.forces):
            lines.append(f"That is {concentration} times the gross edge stress.")
        return lines

    def tables(self) -> Sequence[Table]:
        factors: list[Sequence[Cell]] = [
            (name, *list(values.values())[:-1], round(100 * values["mesh_error"], 2))
            for name, values in self._all_factors().items()
        ]
        tables = [
            self._peak_table(),
            Table(
                "Factors for each load alone",
                ("loading", "concentration", "bottom rim", "top rim", "bottom edge", "mesh error %"),
                factors,
                "Each is over the gross edge stress; in shear, over the mean shear stress of the web.",
            ),
        ]
        if self.loads:
            rows: list[Sequence[Cell]] = [
                (load.name, *self._load_stresses(load).values()) for load in self.loads
            ]
            tables.append(Table(f"Each load's {self.stress_label}", ("load", "max", "min", "range"), rows))
        return tables
