"""`export`: the model as an input deck for Abaqus or CalculiX."""

from collections.abc import Iterator

import numpy as np

from fem_grid.analysis.engine import Analysis, analyse
from fem_grid.analysis.envelopes import LoadEnvelope, load_envelope
from fem_grid.analysis.responses import select_responses
from fem_grid.build.loads import LoadCase
from fem_grid.build.models import held_down
from fem_grid.case.case import Case, needed
from fem_grid.io.text import AnyPath
from fem_grid.jobs.common import perform
from fem_grid.jobs.export.result import Export, LoadStep
from fem_grid.protocol import Array


def export(case: Case | AnyPath) -> Export:
    """Turn a case's model, supports and loads into an input deck for Abaqus or CalculiX.

    Args:
        case: A `Case`, or the path of a case file. It needs a load.

    Returns:
        The model, with a step for each governing position, in the case's units. `save` writes model.inp.

    Example:
        >>> exported = fem_grid.export(panel.replace(load=[{"name": "tire", "patches": [tire]}]))
        >>> round(exported.summary()["steps"][0]["applied"], 6)
        16.0
    """
    return perform(export_case, case)


_GOVERNING = (("w", "max"), ("w", "min"), ("mx", "max"), ("mx", "min"))
_WORTH_A_STEP = 0.25  # of the same field's peak of the other sign
_OTHER_JOBS = ("sweep", "check", "traffic", "detail", "crack")


def _dead_load_patches(analysis: Analysis, load: LoadCase) -> Array:
    pressure = analysis.pressure(load.pressure or 0.0)
    patches = np.concatenate([pressure, analysis.weight()]) if load.self_weight else pressure
    return patches * (1, 1, 1, 1, load.dead_factor)


def _positions(result: LoadEnvelope) -> Iterator[tuple[tuple[str, ...], Array, Array]]:
    """Each governing position of a load: what it governs, where it is, and its patches."""
    peaks = {key: result.peak(*key) for key in _GOVERNING}
    named: dict[int, list[tuple[str, str]]] = {}
    for (name, side), peak in peaks.items():
        if abs(peak.value) >= _WORTH_A_STEP * max(abs(peaks[name, other].value) for other in ("max", "min")):
            named.setdefault(peak.number, []).append((name, side))
    for keys in named.values():
        governs = tuple(map(" ".join, keys)) if result.record.count > 1 else ()
        yield governs, peaks[keys[0]].position[:2], peaks[keys[0]].patches


def export_case(case: Case) -> Export:
    needed(case.load, "[[load]]", "h20")
    firm = held_down(case)
    analysis = analyse(firm)
    warnings = list(analysis.warnings)
    if firm != case:
        warnings.append(
            "Lifting supports are exported as held down, as the input deck is linear. The deflections "
            "beside it are those of the held-down deck too, so they differ from those of `fem-grid run`."
        )
    if others := case.given(*_OTHER_JOBS):
        warnings.append(f"Only the model and its [[load]] tables are exported, not [{'], ['.join(others)}].")
    exported = analysis.built.exported()
    deflection = analysis.model.on_state(exported.deflections)
    responses = select_responses(analysis, ("w", "mx"))
    steps = []
    for load in analysis.loads:
        result = load_envelope(analysis, load, responses)
        warnings += result.warnings
        for governs, position, tires in _positions(result):
            patches = np.concatenate([tires, _dead_load_patches(analysis, load)])
            ours = analysis.solver.responses(deflection, patches[None])[:, 0]
            steps.append(LoadStep(load.name, governs, position, exported.forces(patches), ours))
    return Export(case, exported.model, exported.members, exported.notes, tuple(steps), tuple(warnings))
