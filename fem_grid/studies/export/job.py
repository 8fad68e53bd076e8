"""The export: the model, a step for each load's governing positions, and our deflections in each."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.sparse import csr_array

from fem_grid.case.case import Case, needed
from fem_grid.case.load import Load
from fem_grid.models.grillage.frame import Frame
from fem_grid.models.grillage.structure import Grillage
from fem_grid.models.meshed.plate import MeshedPlate
from fem_grid.models.plate.structure import Plate
from fem_grid.models.supported import picking
from fem_grid.outcome import Outcome
from fem_grid.protocol import Array
from fem_grid.studies.analysis import Analysis, analyse
from fem_grid.studies.export.draft import Draft, Z
from fem_grid.studies.export.frames import grillage_draft
from fem_grid.studies.export.shells import mesh_draft, plate_draft, shell_forces
from fem_grid.studies.respond import LoadResult, respond
from fem_grid.studies.responses import watch
from fem_grid.table import Table
from fem_grid.units import FORCE, LENGTH, PRESSURE

_GOVERNING = (("w", "max"), ("w", "min"), ("mx", "max"), ("mx", "min"))
_WORTH_A_STEP = 0.25  # of the same field's peak of the other sign
_OTHER_JOBS = ("sweep", "check", "traffic", "detail", "crack")


@dataclass(frozen=True)
class Step:
    """One position of a load. `forces` are by movement, and `deflections` by watched node."""

    load: str
    governs: tuple[str, ...]  # such as "mx max"; none for a load that stands
    position: Array
    forces: Array
    deflections: Array


@dataclass(frozen=True, repr=False, eq=False)
class Export(Outcome):
    """An input deck for Abaqus or CalculiX, which `save` writes as model.inp."""

    job = "export"

    case: Case
    draft: Draft
    frame: Frame | None
    steps: tuple[Step, ...]
    warnings: tuple[str, ...]

    def _step_figures(self, step: Step) -> dict[str, Any]:
        show, largest = self.case.system.show, np.abs(step.deflections).argmax()
        node = self.draft.watched[largest]
        x, y = show(self.draft.nodes[node, :2], LENGTH)
        return {
            "load": step.load,
            "governs": step.governs,
            "position": dict(zip("xy", show(step.position, LENGTH), strict=True)),
            "applied": show(-step.forces[Z::3][self.draft.watched].sum(), FORCE),
            "deflection": {
                "value": show(step.deflections[largest], LENGTH),
                "node": node + 1,
                "x": x,
                "y": y,
            },
        }

    def _figures(self) -> Mapping[str, Any]:
        return {
            "units": self.case.units,
            "kind": self.case.model.kind,
            "shells": sum(len(shells.cells) for shells in self.draft.shells),
            "springs": sum(len(springs.stiffness) for springs in self.draft.springs),
            "steps": [self._step_figures(step) for step in self.steps],
        }

    def tables(self) -> Sequence[Table]:
        figures, length, force = self._figures(), *map(self.case.system.label, (LENGTH, FORCE))
        rows = [
            (
                number,
                step["load"],
                ", ".join(step["governs"]) or "standing",
                step["applied"],
                *step["deflection"].values(),
            )
            for number, step in enumerate(figures["steps"], start=1)
        ]
        columns = ("step", "load", "position", f"force ({force})", f"largest w ({length})", "node", "x", "y")
        parts = " and ".join(f"{figures[name]:,} {name}" for name in ("shells", "springs") if figures[name])
        note = "Solve model.inp, and compare U3 at each node with -w: z points up in the exported model."
        return [Table(f"The {figures['kind']} as {parts}, in {self.case.units}", columns, rows, note)]


def _held_down(case: Case) -> Case:
    """The same case with every lifting support made simple."""

    def firm(supports: Sequence[Any]) -> tuple[Any, ...]:
        return tuple(s.model_copy(update={"kind": "simple"}) if s.kind == "lifting" else s for s in supports)

    mesh = case.mesh and case.mesh.model_copy(update={"support": firm(case.mesh.support)})
    return case.replace(support=firm(case.support), mesh=mesh)


def _drafted(analysis: Analysis) -> tuple[Draft, Callable[[Array], Array], csr_array]:
    """The draft, its forces under some patches, and the rows that give our deflection at its nodes."""
    model, structure = analysis.model, analysis.model.structure
    if isinstance(structure, Grillage):
        draft, forces, unknowns = grillage_draft(structure)
        return draft, forces, model.on_state(picking(unknowns, len(structure.coordinates)))
    assert isinstance(structure, Plate | MeshedPlate)
    draft, points = plate_draft(structure) if isinstance(structure, Plate) else mesh_draft(structure)
    return draft, shell_forces(draft), model.probe(*points.T)["w"]


def _steady_patches(analysis: Analysis, load: Load) -> Array:
    pressure = analysis.pressure(analysis.units.read(load.pressure or 0.0, PRESSURE))
    patches = np.concatenate([pressure, analysis.weight()]) if load.self_weight else pressure
    return patches * (1, 1, 1, 1, load.factors().dead_factor)


def _positions(result: LoadResult) -> Iterator[tuple[tuple[str, ...], Array, Array]]:
    """Each governing position of a load: what it governs, where it is, and its patches."""
    peaks = {key: result.peak(*key) for key in _GOVERNING}
    named: dict[int, list[tuple[str, str]]] = {}
    for (name, side), peak in peaks.items():
        if abs(peak.value) >= _WORTH_A_STEP * max(abs(peaks[name, other].value) for other in ("max", "min")):
            named.setdefault(peak.position, []).append((name, side))
    for keys in named.values():
        governs = tuple(map(" ".join, keys)) if result.record.positions > 1 else ()
        yield governs, peaks[keys[0]].pose[:2], peaks[keys[0]].patches


def export_case(case: Case) -> Export:
    loads = needed(case.load, "[[load]]", "h20")
    firm = _held_down(case)
    analysis = analyse(firm)
    warnings = list(analysis.warnings)
    if firm != case:
        warnings.append(
            "Lifting supports are exported as held down, as the input deck is linear. The deflections "
            "beside it are those of the held-down deck too, so they differ from those of `fem-grid run`."
        )
    if others := case.given(*_OTHER_JOBS):
        warnings.append(f"Only the model and its [[load]] tables are exported, not [{'], ['.join(others)}].")
    draft, forces, deflection = _drafted(analysis)
    responses, steps = watch(analysis, ("w", "mx")), []
    for load in loads:
        result = respond(analysis, load, responses)
        warnings += result.warnings
        for governs, position, tires in _positions(result):
            patches = np.concatenate([tires, _steady_patches(analysis, load)])
            ours = analysis.solver.responses(deflection, patches[None])[:, 0]
            steps.append(Step(load.name, governs, position, forces(patches), ours))
    return Export(
        case, draft, getattr(analysis.model.structure, "frame", None), tuple(steps), tuple(warnings)
    )
