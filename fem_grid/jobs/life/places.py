"""From a [[detail]] to the rows of the model that give its stress."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array, diags_array, vstack

from fem_grid.analysis.engine import Analysis
from fem_grid.build.details import FatigueDetail, section_left
from fem_grid.errors import InputError, choose, folded, suggestion
from fem_grid.fatigue.web_holes import HoleSection
from fem_grid.protocol import LINEAR, Array, Indices, Sites, Weights
from fem_grid.units import STRESS

StressCombination = dict[str, float]  # a stress, as a factor on each of some fields


@dataclass(frozen=True, eq=False)
class DetailPlaces:
    """Where a detail may be. Each place has a row for each of its `stresses`, and the worst governs."""

    kind: str
    x: Array
    y: Array
    names: NDArray[np.str_] | None
    stresses: tuple[str, ...]
    rows: csr_array  # every place for the first stress, then for the next
    sites: Sites | None = None  # if these are all of them
    weights: Array | None = None  # (rows, 2), on a filled deck

    def weights_of(self, row: int) -> Weights:
        return LINEAR if self.weights is None else (float(self.weights[row, 0]), float(self.weights[row, 1]))

    def by_weights(self) -> list[tuple[Indices, "DetailPlaces"]]:
        """The rows in groups that share their weights: each group's numbers, and its own places."""
        if self.weights is None or (self.weights == self.weights[0]).all():
            return [(np.arange(self.rows.shape[0]), self)]
        groups: list[tuple[Indices, DetailPlaces]] = []
        for weights in np.unique(self.weights, axis=0):
            rows = np.flatnonzero((self.weights == weights).all(axis=1))
            at = rows % len(self.x)
            alike = DetailPlaces(self.kind, self.x[at], self.y[at], None, ("",), self.rows[rows])
            groups.append((rows, replace(alike, weights=self.weights[rows])))
        return groups

    def row_numbers(self, places: Indices) -> Indices:
        return (len(self.x) * np.arange(len(self.stresses))[:, None] + places).ravel()

    def only(self, places: Indices) -> "DetailPlaces":
        names = None if self.names is None else self.names[places]
        rows = self.row_numbers(places)
        weights = None if self.weights is None else self.weights[rows]
        x, y = self.x[places], self.y[places]
        return DetailPlaces(self.kind, x, y, names, self.stresses, self.rows[rows], weights=weights)


def _web_hole_combinations(hole: HoleSection, spacing: float | None) -> dict[str, StressCombination]:
    """The stresses at two opposite corners of a hole: the shear raises one and lowers the other."""
    if spacing is None:
        raise InputError("web_hole.spacing is missing. Give the distance between the I-beams.")
    return {
        f"web hole, shear {sense}": {"mx": hole.stress(spacing, 0.0), "vx": hole.stress(0.0, sign * spacing)}
        for sense, sign in (("added", 1), ("subtracted", -1))
    }


def _plain_combinations(detail: FatigueDetail, analysis: Analysis) -> dict[str, StressCombination]:
    if detail.moment is not None and detail.section_modulus is not None:
        return {f"{detail.moment} / section modulus": {detail.moment: 1 / detail.section_modulus}}
    if detail.hole is not None:
        return _web_hole_combinations(detail.hole, detail.hole_spacing or analysis.deck.main_spacing)
    known = []
    for sites in analysis.model.sites():
        known += [name for name in sites.fields if sites.quantities[name].kind is STRESS]
    if known and detail.stress is not None:
        names = [choose(detail.stress, known, "stress")]
    else:
        fields = analysis.structure.joint_stress_fields
        names = [name for bar, name in fields.items() if name in known and detail.tested_bar in (None, bar)]
        if names == ["connector_main_top"] and detail.at is None:
            names = ["main_top"]  # a rivet may lie anywhere along the bar, so the check reads it there too
    if not names:
        raise InputError("this deck does not give its stress. Give moment and section_modulus.")
    return {name: {name: 1.0} for name in names}


def _combinations(detail: FatigueDetail, analysis: Analysis) -> dict[str, StressCombination]:
    """The detail's stresses, with the bound on the model's error if that is to govern."""
    combinations = _plain_combinations(detail, analysis)
    if analysis.case.model.error != "governs":
        return combinations
    return {
        name: {field: share * analysis.structure.error_bound(name) for field, share in shares.items()}
        for name, shares in combinations.items()
    }


def _rows(
    combinations: Mapping[str, StressCombination], fields: Mapping[str, csr_array], factor: float
) -> csr_array:
    stresses = []
    for combination in combinations.values():
        stresses.append(sum(factor * share * fields[name] for name, share in combination.items()))
    return csr_array(vstack(stresses))


def _corroded(rows: csr_array, detail: FatigueDetail, analysis: Analysis, x: Array, y: Array) -> csr_array:
    """A section that the detail states is the one that was built."""
    left = section_left(detail, analysis.case, analysis.structure.deck, x, y)
    if (left == 1).all():
        return rows
    return csr_array(diags_array(np.resize(1 / left, rows.shape[0])) @ rows)


def _weights(
    stresses: Iterable[str], analysis: Analysis, points: tuple[Array, Array] | None = None
) -> Array | None:
    """Those of each row, at these points or at the stations. A detail's stresses are all of one sort."""
    each = [analysis.structure.stress_weights(name, points, for_verdict=True) for name in stresses]
    found = [weights.T for weights in each if weights is not None]
    return np.concatenate(found) if found else None


def _sites_of(combinations: Mapping[str, StressCombination], analysis: Analysis) -> Sites:
    needed = {name for combination in combinations.values() for name in combination}
    for sites in analysis.model.sites():
        if needed <= set(sites.fields):
            return sites
    raise InputError("this model does not give its stress. Give moment and section_modulus.")


def stress_rows(detail: FatigueDetail, analysis: Analysis, fields: Mapping[str, csr_array]) -> csr_array:
    """The rows of `everywhere`, for a stress of the model's own, from its fields in other terms."""
    return _rows(_combinations(detail, analysis), fields, detail.stress_factor)


def everywhere(detail: FatigueDetail, analysis: Analysis) -> DetailPlaces:
    """Every weld, rivet or station at which the model gives this detail's stress."""
    combinations = _combinations(detail, analysis)
    sites = _sites_of(combinations, analysis)
    rows = _rows(combinations, sites.fields, detail.stress_factor)
    rows = _corroded(rows, detail, analysis, sites.x, sites.y)
    weights = _weights(combinations, analysis)
    return DetailPlaces(
        sites.kind, sites.x, sites.y, sites.labels.get("name"), tuple(combinations), rows, sites, weights
    )


def _named(places: DetailPlaces, name: str) -> DetailPlaces:
    if places.names is None:
        raise InputError(
            "at names a weld, rivet or bar of a grillage, and this stress has none. Give x and y."
        )
    known = dict.fromkeys(places.names.tolist())
    found = [other for other in known if folded(other) == folded(name)]
    if not found:
        remedy = suggestion(name, known)
        remedy = remedy if len(remedy) < 200 else f'Their names are like "{places.names[0]}".'
        raise InputError(f'there is no {places.kind} "{name}". {remedy}')
    return places.only(np.flatnonzero(places.names == (name if name in found else found[0])))


def detail_places(detail: FatigueDetail, analysis: Analysis) -> DetailPlaces:
    """The detail's own place, or all those among which the worst is sought."""
    if detail.girder_modulus is not None:
        raise InputError("girder_modulus applies only under a train. Give moment and section_modulus.")
    if detail.x is None or detail.y is None:
        places = everywhere(detail, analysis)
        return places if detail.at is None else _named(places, detail.at)
    x = np.array([detail.x])
    y = np.array([detail.y])
    analysis.require_on_deck(x[0], y[0])
    fields = analysis.model.probe(x, y)
    combinations = _combinations(detail, analysis)
    if all(name in fields for combination in combinations.values() for name in combination):
        rows = _corroded(_rows(combinations, fields, detail.stress_factor), detail, analysis, x, y)
        weights = _weights(combinations, analysis, (x, y))
        return DetailPlaces("station", x, y, None, tuple(combinations), rows, weights=weights)
    places = everywhere(detail, analysis)
    stressed = np.diff(places.rows.indptr).reshape(len(combinations), -1).any(axis=0)  # a splice bolt is not
    return places.only(
        np.argmin(np.where(stressed, np.hypot(places.x - x, places.y - y), np.inf), keepdims=True)
    )
