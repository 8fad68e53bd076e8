"""Take parts out of a factored model, one after another, with no new factorisation.

A part is taken out by opening a gap in it, just so wide that it carries no force. The gaps of all the parts
come from a small dense system, whose Cholesky factor gains a few rows with each part. So each part adds a
few terms to every response: what its gap does there, times how far each load opens that gap.
"""

from collections.abc import Hashable
from typing import NamedTuple

import numpy as np
from scipy.linalg import solve_triangular
from scipy.sparse import csc_array, csr_array, vstack

from fem_grid.protocol import Array, Indices, Part
from fem_grid.solve.batches import BATCH
from fem_grid.solve.solver import Solver

_KEPT_BYTES = 400e6  # of solved gaps, and again of lines


class _Gap(NamedTuple):
    """A unit gap in one part of the whole model, in each way that it can open."""

    basics: Array  # (basics, ways)
    responses: Array  # (rows, ways)
    forces: Array  # (ways, positions): in the part under each load, with the gap shut


def _keep(store: dict, key: Hashable, value: object, size: int) -> None:
    """The oldest entry makes room."""
    if len(store) * size > _KEPT_BYTES:
        del store[next(iter(store))]
    store[key] = value


class WholeModel:
    """A model with nothing taken out, under some loads. It keeps its solutions, which many sequences share.

    `basics` gives the members' forces and movements from a state, and `rows` the responses from those.
    `loads` has a column for each position.
    """

    def __init__(self, solver: Solver, basics: csr_array, rows: csr_array, loads: csc_array) -> None:
        self.solver = solver
        self.basics = basics
        self.rows = rows
        self.loads = loads
        self._gaps: dict[Hashable, _Gap] = {}
        self._lines: dict[int, Array] = {}

    def lines(self, rows: Indices) -> Array:
        """These responses under each load, (rows, positions)."""
        found = {row: self._lines.get(row) for row in rows.tolist()}
        new = [row for row, line in found.items() if line is None]
        for first in range(0, len(new), 8 * BATCH):
            block = new[first : first + 8 * BATCH]
            surfaces = self.solver.influence(self.rows[block] @ self.basics).surfaces
            for row, line in zip(block, self.solver.weigh(self.loads, surfaces).T, strict=True):
                found[row] = kept = line.copy()
                _keep(self._lines, row, kept, kept.nbytes)
        return np.array([found[row] for row in rows.tolist()]).reshape(len(rows), self.loads.shape[1])

    def gap(self, part: Part) -> _Gap:
        if part.key not in self._gaps:
            surfaces = self.solver.influence(part.forces @ self.basics).surfaces
            # By reciprocity, a gap moves the deck in the shape of the influence surface of its force.
            moved = -surfaces
            moved[self.solver.model.stiffness.shape[0] :] = 0
            basics = self.basics @ moved + part.opening
            gap = _Gap(basics, self.rows @ basics, self.solver.weigh(self.loads, surfaces).T)
            _keep(self._gaps, part.key, gap, sum(array.nbytes for array in gap))
        return self._gaps[part.key]


class Removal:
    """A model as it loses parts. A response is the whole model's, plus `effects @ openings`."""

    def __init__(self, whole: WholeModel) -> None:
        self.whole = whole
        self.parts: list[Part] = []
        self.terms: list[slice] = []  # of each part
        self.effects = np.empty((whole.rows.shape[0], 0))
        self.openings = np.empty((0, whole.loads.shape[1]))
        self._factor = np.empty((0, 0))
        self._forces = csr_array((0, whole.basics.shape[0]))

    def remove(self, part: Part) -> None:
        """Take out a part, which must leave the rest able to stand."""
        gap = self.whole.gap(part)
        earlier = len(self._factor)
        coupling = solve_triangular(self._factor, self._forces @ gap.basics, lower=True, check_finite=False)
        corner = np.linalg.cholesky(part.forces @ gap.basics - coupling.T @ coupling)
        inverse = np.linalg.inv(corner)
        effects = (gap.responses - self.effects @ coupling) @ inverse.T
        openings = -inverse @ (gap.forces + coupling.T @ self.openings)
        self.parts.append(part)
        self.terms.append(slice(earlier, earlier + len(corner)))
        self.effects = np.hstack([self.effects, effects])
        self.openings = np.vstack([self.openings, openings])
        self._factor = np.block([[self._factor, np.zeros(coupling.shape)], [coupling.T, corner]])
        self._forces = vstack([self._forces, part.forces], format="csr")

    def change(self, rows: Indices, step: int) -> Array:
        """What the part that was taken out at this step added to these responses, (rows, positions)."""
        terms = self.terms[step]
        return self.effects[rows, terms] @ self.openings[terms]

    def lines(self, rows: Indices) -> Array:
        """These responses under each load, as the model now stands."""
        return self.whole.lines(rows) + self.effects[rows] @ self.openings
