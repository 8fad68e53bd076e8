"""The export: the model, a step for each load's governing positions, and our deflections in each."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from fem_grid.case.case import Case
from fem_grid.models.export.model import ExportModel, Z
from fem_grid.models.grillage.frame import Frame
from fem_grid.outcome import Outcome
from fem_grid.protocol import Array
from fem_grid.table import Table, counted
from fem_grid.units import FORCE, LENGTH


@dataclass(frozen=True)
class LoadStep:
    """One position of a load. `forces` are by movement, and `deflections` by watched node."""

    load: str
    governs: tuple[str, ...]  # such as "mx max"; none for a load that stands
    position: Array
    forces: Array
    deflections: Array


@dataclass(frozen=True, repr=False, eq=False)
class Export(Outcome):
    """An input deck for Abaqus or CalculiX, which `save` writes as model.inp."""

    case: Case
    exported: ExportModel
    frame: Frame | None
    notes: tuple[str, ...]
    steps: tuple[LoadStep, ...]
    warnings: tuple[str, ...]

    def _step_summary(self, step: LoadStep) -> dict[str, Any]:
        from_internal = self.case.system.from_internal
        largest = np.abs(step.deflections).argmax()
        node = self.exported.watched[largest]
        x, y = from_internal(self.exported.nodes[node, :2], LENGTH)
        return {
            "load": step.load,
            "governs": step.governs,
            "position": dict(zip("xy", from_internal(step.position, LENGTH), strict=True)),
            "applied": from_internal(-step.forces[Z::3][self.exported.watched].sum(), FORCE),
            "deflection": {
                "value": from_internal(step.deflections[largest], LENGTH),
                "node": node + 1,
                "x": x,
                "y": y,
            },
        }

    def _job_summary(self) -> Mapping[str, Any]:
        return {
            "units": self.case.units,
            "kind": self.case.model.kind,
            "shells": sum(len(shells.cells) for shells in self.exported.shells),
            "springs": sum(len(springs.stiffness) for springs in self.exported.springs),
            "steps": [self._step_summary(step) for step in self.steps],
        }

    def conclusions(self) -> list[str]:
        steps = counted(len(self.steps), "load step")
        return [f"The {self.case.model.kind} is ready for Abaqus or CalculiX, with {steps}."]

    def tables(self) -> Sequence[Table]:
        summary = self._job_summary()
        length = self.case.system.label(LENGTH)
        force = self.case.system.label(FORCE)
        rows = [
            (
                number,
                step["load"],
                ", ".join(step["governs"]) or "standing",
                step["applied"],
                *step["deflection"].values(),
            )
            for number, step in enumerate(summary["steps"], start=1)
        ]
        columns = ("step", "load", "position", f"force ({force})", f"largest w ({length})", "node", "x", "y")
        parts = " and ".join(f"{summary[name]:,} {name}" for name in ("shells", "springs") if summary[name])
        note = "Solve model.inp, and compare U3 at each node with -w: z points up in the exported model."
        return [Table(f"The {summary['kind']} as {parts}, in {self.case.units}", columns, rows, note)]
