"""Every response that a job watches, stacked into one matrix."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from weakref import WeakKeyDictionary

import numpy as np
from scipy.sparse import csr_array, vstack

from fem_grid.analysis.deck import FactoredDeck
from fem_grid.errors import within
from fem_grid.models.lazy import unkept
from fem_grid.models.supported import Supported, picking
from fem_grid.parallel import side_by_side
from fem_grid.protocol import LINEAR, STATION_FIELDS, Array, Quantity, Sites, Weights, weighted
from fem_grid.units import Kind

POINT = "point_"  # in front of a field's name at the named points


@dataclass(frozen=True)
class Field:
    """One field at every place of one kind, and its rows in the stack."""

    name: str
    sites: Sites
    rows: slice
    weights: Array | None = None  # (2, places), on a filled deck

    @property
    def quantity(self) -> Quantity:
        return self.sites.quantities[self.name]


@dataclass(frozen=True)
class Responses:
    """The last row of `matrix` is the force applied."""

    fields: dict[str, Field]
    matrix: csr_array

    def true_values(self, values: Array, rows: slice | list[int] = slice(None)) -> Array:
        """The values of these rows of the matrix, (rows, ...), with any weights of their fields."""
        if all(field.weights is None for field in self.fields.values()):
            return values
        weights = np.ones((2, self.matrix.shape[0]))
        for field in self.fields.values():
            weights[:, field.rows] = 1.0 if field.weights is None else field.weights
        return weighted(values.T, weights[:, rows]).T

    def of_kind(self, kind: str) -> Iterator[Field]:
        return (field for field in self.fields.values() if field.sites.kind == kind)


def _named_points(analysis: FactoredDeck) -> list[Sites]:
    points = analysis.built.points
    if not points:
        return []
    x, y = np.array([(point.x, point.y) for point in points]).T
    for index, point in enumerate(points):
        with within(f'point "{point.name}"'):
            analysis.require_on_deck(x[index], y[index])
    with within("point"):
        probed = analysis.model.probe(x, y)
    known = {**STATION_FIELDS, **analysis.model.sites()[0].quantities}
    fields = {POINT + name: rows for name, rows in probed.items()}
    quantities = {POINT + name: known[name] for name in probed}
    return [Sites("point", x, y, fields, quantities, {"name": np.array([point.name for point in points])})]


def responses_at(
    analysis: FactoredDeck, places: Sequence[Sites], names: Collection[str] | None = None
) -> Responses:
    """Stack these fields of these places, or all of their fields."""
    fields: dict[str, Field] = {}
    sources = []
    row = 0
    for sites in places:
        bare = replace(sites, fields={})  # results outlive the model's matrices
        for name in sites.fields:
            if len(sites.x) and (names is None or name.removeprefix(POINT) in names):
                points = None if sites.kind == "station" else (sites.x, sites.y)
                weights = analysis.structure.stress_weights(name.removeprefix(POINT), points)
                fields[name] = Field(name, bare, slice(row, row + len(sites.x)), weights)
                sources.append((sites.fields, name))
                row += len(sites.x)
    blocks = side_by_side(lambda source: unkept(*source), sources)
    applied = picking(np.array([analysis.model.size - 1], np.int32), analysis.model.size)
    return Responses(fields, vstack([*blocks, applied], format="csr"))


# A model's rows are large, so they are held once: as the stack that was last asked for.
_latest: WeakKeyDictionary[Supported, tuple[object, Responses]] = WeakKeyDictionary()


def select_responses(analysis: FactoredDeck, names: Collection[str] | None = None) -> Responses:
    """These fields, or all of them, at the model's own places and at the case's named points."""
    wanted = (None if names is None else set(names), analysis.built.points)
    latest = _latest.get(analysis.model)
    if latest is None or latest[0] != wanted:
        places = [*analysis.model.sites(), *_named_points(analysis)]
        latest = _latest[analysis.model] = (wanted, responses_at(analysis, places, names))
    return latest[1]


@dataclass(frozen=True)
class CheckedResponse:
    """One response at many places. Where places have their own `lengths`, a row is the response over it."""

    limit_state: str
    item: str
    kind: Kind
    x: Array
    y: Array
    rows: csr_array
    lengths: Array | None = None
    zone: str | None = None  # "edge" or "interior", if its places are all of one
    one_sided: bool = False  # whether only a positive value counts
    far_reaching: bool = False  # whether it feels a tire anywhere, as a whole reaction does
    weights: Weights = LINEAR  # in a range: on the tension, and on the compression
    web_left: float = 1.0  # for a shear: the share of the web that a softer region leaves at its places

    def place(self, site: int) -> tuple[float, float]:
        return float(self.x[site]), float(self.y[site])

    @property
    def either_sign(self) -> bool:
        """Only a downward deflection is limited."""
        return self.limit_state != "deflection" and not self.one_sided
