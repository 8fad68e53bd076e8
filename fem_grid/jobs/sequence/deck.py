"""A deck that can crack: its details, what each one breaks, and the loads that tire them."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from math import inf
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csc_array, csr_array, vstack

from fem_grid.analysis.engine import Analysis
from fem_grid.build.details import FatigueDetail
from fem_grid.errors import InputError, within
from fem_grid.fatigue.tally import Material
from fem_grid.jobs.life.places import DetailPlaces, everywhere, stress_rows
from fem_grid.models.breakable import Key
from fem_grid.protocol import Array, Indices
from fem_grid.solve.removal import Removal, WholeModel

TIE = 1e-7  # twins on a symmetric deck differ by less, and the first in the model's order is taken
_MAP_MARGIN = 1.25  # on a map's damage, which comes from other trucks and is good to about 5 %
_MOST_WHEELS = 200  # places at which the stiffness is followed
_CLEAR = 0.25  # of the median deflection: a wheel that gives less stands on a support, or half off the deck


class Loading(NamedTuple):
    """The loads of one truck, or of one cycle of a test."""

    loads: csc_array  # a column to each position
    wheels: Indices  # the positions under which the stiffness is followed
    # From stresses, (rows, positions), to each row's damage and greatest range.
    damage: Callable[[Array, Material], tuple[Array, Array]]
    survey: Callable[[DetailPlaces, Material], Array]  # the damage of all of a detail's rows, roughly


@dataclass(frozen=True, eq=False)
class DetailRows:
    """One kind of detail at every place, as some of the deck's rows."""

    detail: FatigueDetail
    places: DetailPlaces
    first: int

    @property
    def rows(self) -> slice:
        return slice(self.first, self.first + self.places.rows.shape[0])

    @property
    def envelope(self) -> Material:
        """A straight S-N line, with no residual stress, on which no history does less damage."""
        return Material(replace(self.detail.material.curve, knee=0.0, cutoff=0.0))

    @property
    def has_envelope(self) -> bool:
        curve = self.detail.material.curve
        return not curve.knee or curve.lower_slope >= curve.slope


def _places_of(detail: FatigueDetail, analysis: Analysis) -> DetailPlaces:
    with within(f'detail "{detail.name}"'):
        if detail.moment or detail.hole or detail.girder_modulus:
            raise InputError(
                "a crack needs the stress of one bar, to know which bar breaks. Give only a name and a "
                'curve, or a stress such as "bar_top".'
            )
        return everywhere(detail, analysis)


class CrackingDeck:
    """The rows of `whole` are the details' stresses, each segment's share of them, and the wheels' sag.

    With `breaks` = "connector", a detail at a weld or rivet takes that out. Any other takes out a segment.
    """

    def __init__(
        self, analysis: Analysis, details: Sequence[FatigueDetail], loading: Loading, breaks: str = "bar"
    ) -> None:
        self.breaks = analysis.structure.breaks()
        self.loading = loading
        self.kinds: list[DetailRows] = []
        blocks: list[csr_array] = []
        for detail in details:
            places = _places_of(detail, analysis)
            self.kinds.append(DetailRows(detail, places, sum(block.shape[0] for block in blocks)))
            blocks.append(stress_rows(detail, analysis, self.breaks.fields_at(places.kind)))
        stresses = csr_array(vstack(blocks))
        self.count = stresses.shape[0]
        self.kind_of = np.repeat(np.arange(len(blocks)), [block.shape[0] for block in blocks])
        shares, self._reader, self._segment = self.breaks.by_segment(stresses)
        self._connector = self._connectors(breaks)

        basics = analysis.model.on_state(self.breaks.basics)
        wheels = loading.wheels[:: -(-len(loading.wheels) // _MOST_WHEELS)]
        sags = self.breaks.sag_under(basics @ loading.loads[:, wheels])
        solver = analysis.linear_solver
        self.whole = WholeModel(solver, basics, csr_array(vstack([stresses, shares, sags])), loading.loads)
        sag = ((sags @ basics).multiply(solver.solve(loading.loads[:, wheels]).T)).sum(axis=1)
        clear = np.flatnonzero(sag > _CLEAR * np.median(sag))
        self._wheels = wheels[clear]
        self._sag_rows = self.count + shares.shape[0] + clear
        self._sag = sag[clear]

        self.standing = np.isin(np.arange(self.count), self._reader)  # a splice bolt has no stress
        for key in self.breaks.found_broken:
            self.standing[self.relieved_by(key)] = False
        self.sizes = np.concatenate([self._sizes(kind) for kind in self.kinds])

    def _connectors(self, breaks: str) -> Indices:
        """The connector that each row's crack takes out, or -1 if that is a segment."""
        connector = np.full(self.count, -1)
        if breaks == "bar":
            return connector
        for kind in self.kinds:
            if kind.places.kind == "connector":
                connector[kind.rows] = np.tile(self.breaks.first_at_joint, len(kind.places.stresses))
        if connector.max() < 0:
            raise InputError(
                'sequence.breaks is "connector", but no detail is at one. Remove it, or give a detail a '
                'stress such as "connector_main_top".'
            )
        return connector

    def _sizes(self, kind: DetailRows) -> Array:
        """For each row, a bound on the m-th root of its damage, where m is the curve's slope."""
        if not kind.has_envelope:
            return np.full(kind.places.rows.shape[0], inf)
        damage = self.loading.survey(kind.places, kind.envelope)
        return (_MAP_MARGIN * damage) ** (1 / kind.envelope.curve.slope)

    def steel(self) -> tuple[Indices, int]:
        """A number for each row, shared by those of one kind that read the same steel; and the details.

        A joint is one detail, though it may have a stress in each of its bars, or be of two kinds.
        """
        first = np.full(self.count, -1)
        last = first.copy()
        first[self._reader[::-1]] = self._segment[::-1]
        last[self._reader] = self._segment
        number = np.unique([self.kind_of, first, last], axis=1, return_inverse=True)[1].ravel()
        details: set[object] = set()
        for kind in self.kinds:
            rows = np.flatnonzero(first[kind.rows] >= 0)
            if kind.places.kind == "connector":
                details.update((rows % len(kind.places.x)).tolist())
            else:
                details.update(
                    zip(first[kind.rows][rows].tolist(), last[kind.rows][rows].tolist(), strict=True)
                )
        return number, len(details)

    def relieved_by(self, key: Key) -> Indices:
        """The rows that can no longer crack once this part has broken: a bar now ends at them."""
        kind, number = key
        if kind == "bar":
            return self._reader[self._segment == number]
        return np.flatnonzero(self._connector == number)

    def parts_at(self, row: int, removal: Removal) -> list[Key]:
        """The parts that this row's crack could take out. At a joint, the worse side comes first."""
        if self._connector[row] >= 0:
            return [("connector", int(self._connector[row]))]
        shares = np.flatnonzero(self._reader == row)
        if len(shares) > 1:
            material = self.kinds[self.kind_of[row]].envelope
            damage = self.loading.damage(removal.lines(self.count + shares), material)[0]
            shares = shares[np.argsort(damage < (1 - TIE) * damage.max(), kind="stable")]
        return [("bar", segment) for segment in self._segment[shares].tolist()]

    def stiffness_loss(self, removal: Removal) -> float:
        """The greatest share of the stiffness under the wheels that has been lost."""
        added = np.einsum("ij,ji->i", removal.effects[self._sag_rows], removal.openings[:, self._wheels])
        return float((added / (self._sag + added)).max())

    def count_rows(self, rows: Indices, lines: Array) -> tuple[Array, Array]:
        """The damage and the greatest range of each of these rows, from its stresses."""
        damage, ranges = np.zeros((2, len(rows)))
        for number, kind in enumerate(self.kinds):
            alike: NDArray[np.bool_] = self.kind_of[rows] == number
            if alike.any():
                chosen = lines if alike.all() else lines[alike]
                damage[alike], ranges[alike] = self.loading.damage(chosen, kind.detail.material)
        return damage, ranges
