"""The plain solver: SciPy alone. It checks the tuned one, and runs where numba's compiler is off."""

import numpy as np
from numpy.typing import NDArray
from scipy.linalg import cholesky, solve_triangular
from scipy.optimize import nnls
from scipy.sparse import csc_array, csr_array
from scipy.sparse.linalg import splu

from fem_grid.progress import track
from fem_grid.protocol import Array, Bearings, Indices, SupportedModel
from fem_grid.solve.arena import Arena
from fem_grid.solve.batches import BATCH, Packed
from fem_grid.solve.factor import LEAST_PIVOT, not_held
from fem_grid.solve.solver import NOWHERE, BatchStates, Contact, Envelope, Positions, Solve, Solver

_POSITIONS_AT_ONCE = 64
_TETHER = 1e-15  # of the most stiffness: it lets a deck that is free to tip be solved, and so found out


class ScipyContact(Contact):
    """Every position on all of the bearings, by non-negative least squares."""

    def __init__(self, bearings: Bearings, solve: Solve, tipped: float) -> None:
        super().__init__(tipped)
        self._surfaces = solve(bearings.reaction.T)
        stiffness = bearings.lift.T @ self._surfaces
        symmetric = (stiffness + stiffness.T) / 2
        least, most = np.linalg.eigvalsh(symmetric)[[0, -1]]
        self._tether = _TETHER * most + 2 * max(0.0, -least)  # only rounding makes the least negative
        self._stiffness = symmetric + self._tether * np.eye(len(stiffness))

    def held_reactions(self, loads: csc_array) -> Array:
        return loads.T @ self._surfaces

    def _settle(self, loads: csc_array, rest: Array) -> Array | None:
        held = self.held_reactions(loads) + rest
        try:
            lifts = self._least_squares(held)
            if self._tether * lifts.max() > 1e-9 * np.abs(held).max():
                lifts = self._least_squares(held - self._tether * lifts)  # cancels the tether's pull
        except (np.linalg.LinAlgError, RuntimeError):
            return None
        return lifts

    def _least_squares(self, held: Array) -> Array:
        """The lifts g >= 0 make g S g / 2 + q g least. With S = L Lᵀ, that is a least-squares problem."""
        lower = cholesky(self._stiffness, lower=True)
        targets = -solve_triangular(lower, held.T, lower=True).T
        return np.array([nnls(lower.T, target, maxiter=50 * len(lower))[0] for target in targets])


class _WholeStates(BatchStates):
    def __init__(self, states: Array) -> None:
        self._states = states
        self.moved = np.ones(len(states), bool)
        self.bytes = 0  # taking the places in parts would save nothing

    def write(self, matrix: Packed, rows: Indices, tables: NDArray[np.float32], columns: Indices) -> None:
        whole = csr_array(
            (matrix.values, matrix.entries, matrix.starts), (len(matrix.starts) - 1, len(self._states))
        )
        block, lane = np.divmod(np.arange(len(rows)), BATCH)
        tables[block[:, None], columns, lane[:, None]] = whole[rows] @ self._states


class ScipySolver(Solver):
    def __init__(self, model: SupportedModel) -> None:
        stiffness = csc_array(model.stiffness)
        try:
            self._factor = splu(stiffness, "MMD_AT_PLUS_A", 0.0, options={"SymmetricMode": True})
        except RuntimeError:  # a pivot of exactly zero, whose place SuperLU does not tell
            raise not_held(*model.coordinates.mean(axis=0)) from None
        pivots = self._factor.U.diagonal()[self._factor.perm_c]
        loose = np.flatnonzero(~(pivots > LEAST_PIVOT * np.abs(stiffness.diagonal())))
        if len(loose):
            raise not_held(*model.coordinates[loose[0]])
        self.work = self._factor.nnz // 2
        super().__init__(model)

    def solve(self, loads: csc_array) -> Array:
        states = loads.toarray()
        count = self.model.stiffness.shape[0]
        states[:count] = self._factor.solve(states[:count])
        return states

    def envelope(self, rows: csr_array, positions: Positions | Array, cutoff: float = 0.0) -> Envelope:
        """It always solves the whole deck."""
        stream = positions if isinstance(positions, Positions) else Positions.of(positions)
        start = (0.0, 0.0) if cutoff else (-np.inf, np.inf)
        envelope = Envelope(np.tile(start, (rows.shape[0], 1)), np.full((rows.shape[0], 2), NOWHERE))
        with track("Load positions", stream.count) as advance:
            for first in range(0, stream.count, _POSITIONS_AT_ONCE):
                numbers = np.arange(first, min(first + _POSITIONS_AT_ONCE, stream.count))
                values = rows @ self.states(stream.patches(numbers))
                at = np.column_stack([values.argmax(axis=1), values.argmin(axis=1)])
                envelope = envelope.merged(Envelope(np.take_along_axis(values, at, axis=1), first + at))
                advance(len(numbers))
        return envelope

    def batch_states(
        self, patches: Array, wanted: NDArray[np.bool_], cutoff: float, least: float, arena: Arena
    ) -> BatchStates:
        return _WholeStates(self.solve(self.model.loads(patches)))

    def weigh(self, loads: csc_array, surfaces: Array) -> Array:
        return loads.T @ surfaces

    def weigh_each(self, patches: Array, surfaces: Array, columns: Indices) -> Array:
        loads = self.model.loads(patches).tocoo()
        products = loads.data * surfaces[loads.row, columns[loads.col]]
        return np.bincount(loads.col, products, len(columns)).astype(float)

    def _contact_of(self, bearings: Bearings, tipped: float) -> ScipyContact:
        return ScipyContact(bearings, self.solve, tipped)
