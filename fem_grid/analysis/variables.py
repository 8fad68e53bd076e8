"""The arrays of a result, in the case's units, named as its dataset names them."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from scipy.sparse import vstack

from fem_grid.analysis.deck import FactoredDeck
from fem_grid.analysis.envelopes import SIDES, LoadEnvelope, Peaks, PeakStates
from fem_grid.analysis.responses import Responses
from fem_grid.protocol import Array, Sites
from fem_grid.units import FORCE, LENGTH, Kind, Units

Variable = tuple[tuple[str, ...], Any, dict[str, str]]  # dimensions, values, attributes
Variables = dict[str, Variable]

MAIN_FIELDS = ("w", "mx", "my")
GOVERNING = (("mx", "max"), ("mx", "min"), ("my", "max"), ("my", "min"), ("w", "max"))
_PROBE = 0.01  # inch: the side of the patch that stands for a point load


def _measured(dimensions: tuple[str, ...], values: Any, kind: Kind, meaning: str, units: Units) -> Variable:
    return (
        dimensions,
        units.from_internal(np.asarray(values), kind),
        {"units": units.label(kind), "long_name": meaning},
    )


def place_variables(sites: Sites, units: Units) -> Variables:
    """Stations have plain `x` and `y`; every other kind puts its name in front, as in `bar_x`."""
    kind = sites.kind
    prefix = "" if kind == "station" else f"{kind}_"
    variables = {
        prefix + name: _measured((kind,), values, LENGTH, name, units)
        for name, values in {"x": sites.x, "y": sites.y}.items()
    }
    variables |= {f"{kind}_{name}": ((kind,), values, {}) for name, values in sites.labels.items()}
    for name, values in sites.lengths.items():
        variables[f"{kind}_shape_{name}"] = _measured((kind,), values, LENGTH, name, units)
    if sites.cells is not None and len(sites.cells):
        variables[f"{kind}_cells"] = ((f"{kind}_cell", f"{kind}_corner"), sites.cells.astype(np.int32), {})
    return variables


def layout_variables(analysis: FactoredDeck, responses: Responses) -> Variables:
    units = analysis.units
    variables: Variables = {
        "load": (("load",), np.array([load.name for load in analysis.loads]), {}),
        "extreme": (("extreme",), np.array(SIDES), {}),
        "governing": (("governing",), np.array([f"{name}.{side}" for name, side in GOVERNING]), {}),
        "outline": _measured(("vertex", "axis"), analysis.model.outline, LENGTH, "the deck's edge", units),
    }
    return variables | site_variables(responses, units)


def site_variables(responses: Responses, units: Units) -> Variables:
    """Where every place of these responses is, and what it is called."""
    variables: Variables = {}
    for sites in {field.sites.kind: field.sites for field in responses.fields.values()}.values():
        variables |= place_variables(sites, units)
    if "point_name" in variables:
        variables["point"] = variables.pop("point_name")
    return variables


def envelope_variables(result: LoadEnvelope, units: Units) -> Variables:
    """Each field's extremes, and where the load stood for each."""
    record = result.record
    if record.count <= record.at.size:
        positions = record.locate(np.arange(record.count))[1][:, :2][record.at]
    else:
        positions = record.locate(record.at.ravel())[1][:, :2].reshape(-1, 2, 2)
    variables = {}
    for name, field in result.responses.fields.items():
        dimensions, (kind, meaning) = ("extreme", field.sites.kind), field.quantity
        variables[name] = _measured(dimensions, result.envelope(name).T, kind, meaning, units)
        for axis, letter in enumerate("xy"):
            where = f"{letter} of the load's position for this {meaning}"
            variables[f"{name}_position_{letter}"] = _measured(
                dimensions, positions[field.rows, :, axis].T, LENGTH, where, units
            )
    return variables


def load_variables(result: LoadEnvelope, peaks: Peaks, states: PeakStates, units: Units) -> Variables:
    """One load's part of each variable that has the dimension `load`."""
    variables = {}
    for name, variable in envelope_variables(result, units).items():
        variables[name] = variable
        if (main := name.removesuffix("_position_y")) != name and main in MAIN_FIELDS:
            field = result.responses.fields[main]
            columns = [states.columns[peaks[goal].number] for goal in GOVERNING]
            values = states.responses(field.rows).T[columns]
            meaning = f"{field.quantity.meaning} with the load at a governing position"
            dimensions = ("governing", "station")
            variables[f"{main}_coincident"] = _measured(
                dimensions, values, field.quantity.kind, meaning, units
            )
    return variables


def coordinate_names(variables: Mapping[str, Variable]) -> list[str]:
    """The variables that say where a place is or what it is called."""
    kinds = {name: dimensions[0] for name, (dimensions, _, _) in variables.items()}
    return [
        name
        for name, kind in kinds.items()
        if name.removeprefix(f"{kind}_") in ("x", "y", "name", "role", "section")
    ]


def stacked(parts: Sequence[Variables]) -> Variables:
    return {
        name: (("load", *dimensions), np.stack([part[name][1] for part in parts]), attributes)
        for name, (dimensions, _, attributes) in parts[0].items()
    }


def influence_variables(
    analysis: FactoredDeck,
    x: Array,
    y: Array,
    names: Sequence[str] | None,
    size: tuple[float, float] | None = None,
) -> Variables:
    """Each field at these points, (point, station), under a unit force centred on each station."""
    stations, units = analysis.model.sites()[0], analysis.units
    patches = np.column_stack(
        [stations.x, stations.y, np.tile((*(size or (_PROBE, _PROBE)), 1.0), (len(stations.x), 1))]
    )
    if size is None:  # a point load on an edge is all on the deck
        patches[:, 4] /= np.maximum(analysis.fraction_on_deck(patches), 1e-9)

    def is_linear(name: str) -> bool:
        weights = analysis.structure.stress_weights(name, (x, y))
        return weights is None or bool((weights == 1).all())

    probed = {
        name: rows
        for name, rows in analysis.model.probe(x, y).items()
        if (names is None or name in names) and is_linear(name)
    }
    values = analysis.solver.responses(vstack(list(probed.values()), format="csr"), patches[:, None])
    variables: Variables = {}
    for name, surfaces in zip(probed, np.split(values, len(probed)), strict=True):
        kind, meaning = stations.quantities[name]
        attributes = {
            "units": f"{units.label(kind)} per {units.label(FORCE)}",
            "long_name": f"influence on {meaning}",
        }
        variables[name] = (
            ("point", "station"),
            units.from_internal(surfaces, kind) * units.size(FORCE),
            attributes,
        )
    return variables
