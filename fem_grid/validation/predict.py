"""Rebuild each load test and predict its sensors. Nothing here sees a measured value."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from scipy.sparse import csr_array, diags_array, vstack

from fem_grid.analysis.engine import Analysis, analyse
from fem_grid.case.case import Case
from fem_grid.errors import InputError, within
from fem_grid.progress import track
from fem_grid.protocol import FORCE, SIZE_Y, Array, Y
from fem_grid.validation.laboratory import DEFLECTION, GAUGES, LoadTest, Rig, Sensors, Specimen, Texts

MODELS = ("plate", "grillage")

# As in Fetzer's tests.
SPLICE_GAP = 0.75
BOLT_SPACING = 15.0
CONCRETE_WIDTH = 8.0

_PAST_SUPPORT = 2.0  # the least that a panel runs past its end supports


def shift(rig: Rig, specimen: Specimen) -> float:
    """The laboratory's y = 0 in the model. A second panel lies before the first."""
    return (rig.panels - 1) * (specimen.width + SPLICE_GAP)


def rebuilt(rig: Rig, specimen: Specimen, model: str) -> Case:
    """The rig as a case, such as a user could write."""
    first, last = rig.supports[0], rig.supports[-1]
    offset = shift(rig, specimen)
    start, end = specimen.ends or (first, last)
    layout = {
        "supports": rig.supports,
        "width": specimen.width + offset,
        "overhang": (max(first - start, _PAST_SUPPORT), max(end - last, _PAST_SUPPORT)),
        "cross_bar_at": specimen.cross_bar_at,
    }
    supports: list[dict[str, Any]] = [
        {"kind": "lifting"},
        *({"x": x, "kind": "simple"} for x in rig.held_down),
    ]
    if rig.concrete:
        supports.append({"x": rig.supports[len(rig.supports) // 2], "concrete_width": CONCRETE_WIDTH})
    joints = []
    if rig.panels == 2:
        joints.append({"y": offset - SPLICE_GAP / 2, "gap": SPLICE_GAP, "bolt_spacing": BOLT_SPACING})
    tables = {"deck": specimen.deck, "layout": layout, "support": supports, "joint": joints}
    return Case.from_keys({"units": "kip-in", "model": {"kind": model}, **tables})


def deflection_rows(analysis: Analysis, rig: Rig, x: Array, y: Array) -> csr_array:
    """Give rows for the deflection, less the movement at the bar's supports, as the laboratory took it."""
    supports = np.array(rig.supports)
    span = np.clip(np.searchsorted(supports, x, "right") - 1, 0, len(supports) - 2)
    left, right = supports[span], supports[span + 1]
    here, at_left, at_right = (analysis.model.probe(along, y)["w"] for along in (x, left, right))
    share = (x - left) / (right - left)
    return csr_array(here - diags_array(1 - share) @ at_left - diags_array(share) @ at_right)


def _strain(analysis: Analysis, kind: str, x: Array, y: Array) -> csr_array | None:
    """Give rows for the strain at these gauges, or None if the model has no such bar."""
    bar, fibre = GAUGES[kind]
    if bar == "supplemental" and analysis.deck.bars:
        bar = analysis.deck.bars.secondary_role
    rows = analysis.structure.gauge_strain(bar, x, y, fibre)
    return None if rows is None else analysis.model.on_state(rows)


def _sensor_rows(analysis: Analysis, rig: Rig, kinds: Texts, x: Array, y: Array) -> tuple[csr_array, Array]:
    """Give a row to each sensor, and 0 for those that the model can predict or NaN for the others."""
    blocks = []
    order = []
    missing = np.zeros(len(x))
    for kind in np.unique(kinds):
        of_kind = np.flatnonzero(kinds == kind)
        rows: csr_array | None
        if kind == DEFLECTION:
            rows = deflection_rows(analysis, rig, x[of_kind], y[of_kind])
        else:
            rows = _strain(analysis, kind, x[of_kind], y[of_kind])
        missing[of_kind] = np.nan if rows is None else 0
        blocks.append(csr_array((len(of_kind), analysis.model.size)) if rows is None else rows)
        order += of_kind.tolist()
    return csr_array(vstack(blocks, format="csr")[np.argsort(order)]), missing


def on_the_steel(analysis: Analysis, patches: Array, width: float) -> Array:
    """Trim patches to the panel: a stiff loading beam puts all of its force on the part that bears."""
    if analysis.fraction_on_deck(patches).min() < 0.5:
        raise InputError("most of a patch is off the panel. Check its place and the specimen's width.")
    near, far = (np.clip(patches[:, Y] + side * patches[:, SIZE_Y] / 2, 0, width) for side in (-1, 1))
    trimmed = patches.copy()
    trimmed[:, Y] = (near + far) / 2
    trimmed[:, SIZE_Y] = np.maximum(far - near, 0.01)
    trimmed[:, FORCE] /= analysis.fraction_on_deck(trimmed)
    return trimmed


def _predict_rig(specimen: Specimen, tests: Mapping[str, LoadTest], sensors: Sensors, model: str) -> Array:
    rig = next(iter(tests.values())).rig
    offset = shift(rig, specimen)
    analysis = analyse(rebuilt(rig, specimen, model))
    x, y = sensors.x, sensors.y + offset
    kind = np.unique(sensors.kind, return_inverse=True)[1]
    _, first, row = np.unique([kind, x, y], axis=1, return_index=True, return_inverse=True)
    for index in first:
        with within(f'test "{sensors.test[index]}": sensor "{sensors.name[index]}"'):
            analysis.require_on_deck(x[index], y[index])
    rows, missing = _sensor_rows(analysis, rig, sensors.kind[first], x[first], y[first])
    row = row.ravel()
    predicted = np.empty(len(row))
    for name, test in tests.items():
        with within(f'test "{name}"'):
            patches = on_the_steel(
                analysis, test.patches + np.array([0, offset, 0, 0, 0]), specimen.width + offset
            )
            values = rows @ analysis.solver.states(patches[None])[:, 0] + missing
        predicted[sensors.test == name] = values[row[sensors.test == name]]
    return predicted


def predict(
    specimens: Mapping[str, Specimen], tests: Mapping[str, LoadTest], sensors: Sensors
) -> dict[str, Array]:
    """For each model, every sensor's downward deflection or tensile strain; NaN where it has no such bar."""
    rigs: dict[Rig, dict[str, LoadTest]] = {}
    for name in dict.fromkeys(sensors.test.tolist()):
        rigs.setdefault(tests[name].rig, {})[name] = tests[name]
    predicted = {model: np.empty(len(sensors.x)) for model in MODELS}
    with track("Test rigs", len(rigs)) as advance:
        for rig, rig_tests in rigs.items():
            on_rig = np.isin(sensors.test, list(rig_tests))
            rig_sensors = Sensors(*(column[on_rig] for column in vars(sensors).values()))
            with within(f'specimen "{rig.specimen}"'):
                for model in MODELS:
                    predicted[model][on_rig] = _predict_rig(
                        specimens[rig.specimen], rig_tests, rig_sensors, model
                    )
            advance(1)
    return predicted
