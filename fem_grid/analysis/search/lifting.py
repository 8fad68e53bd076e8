"""The lattice on a deck that can lift. Tires do not add up there, so each whole truck is solved."""

from collections.abc import Iterator

import numpy as np

from fem_grid import limits
from fem_grid.analysis.running_envelope import RunningEnvelope
from fem_grid.analysis.search.lattice import Lattice
from fem_grid.analysis.search.problem import SIGNS, Problem
from fem_grid.analysis.search.scan import Estimates
from fem_grid.analysis.tire_tables import cutoff_for
from fem_grid.loads.groups import LoadGroup, LoadPositions
from fem_grid.protocol import Array, Indices
from fem_grid.solve.solver import Envelope, Positions

_LEAST_MARGIN = 0.03  # of a height, for the kinks that come as bearings lift
_LIFTED_MARGIN = 0.5  # of what lifting adds to a height: the deck held down shows nothing of that hill
_END_MARGIN = 0.5  # at a side, a bearing's shear has a spike as a tire's edge crosses the narrow edge strip


def _wheel_lines(lattice: Lattice) -> Iterator[tuple[LoadGroup, Array, Array]]:
    """Each load group, with its distinct placements along traffic and across it."""
    along = lattice.along.within(0, lattice.shape[1]).numbers
    across = lattice.across.within(0, lattice.shape[2]).numbers
    for along_run, across_run in lattice.run_pairs():
        lengthwise = lattice.along.positions[along[lattice.along.run_of[along] == along_run]]
        sideways = lattice.across.positions[across[lattice.across.run_of[across] == across_run]]
        if len(lengthwise) and len(sideways):
            load_group = lattice.load_group(lattice.along.runs[along_run], lattice.across.runs[across_run])
            yield load_group, lengthwise, sideways


def _solved(problem: Problem, position_set: LoadPositions) -> Envelope:
    solver = problem.solver
    positions = Positions(position_set.count, position_set.patches)
    cutoff = cutoff_for(solver)
    envelope = solver.envelope(problem.rows, positions, cutoff)
    far = np.flatnonzero(problem.far_reaching)
    if cutoff and len(far):  # they reach beyond the part that is solved
        whole = solver.influence(problem.rows[far]).envelope(positions)
        envelope.extremes[far] = whole.extremes
        envelope.at[far] = whole.at
    return envelope


def _at_outer_bearings(problem: Problem) -> Indices:
    """The rows whose place is a bearing at a side of the deck."""
    bearings = problem.solver.model.bearings
    assert bearings is not None
    is_outer = np.isin(bearings.y, [bearings.y.min(), bearings.y.max()])
    outer = (bearings.x + 1j * bearings.y)[is_outer].round(4)
    return np.flatnonzero(np.isin((problem.places @ (1, 1j)).round(4), outer))


def with_lift_off(problem: Problem, lattice: Lattice, held_down: Estimates) -> Estimates:
    """Heights with the bearings free to lift. What may lie between the lines is as on the deck held down,
    since that comes from the tire at the place itself."""
    count = problem.rows.shape[0]
    rows = np.arange(count)
    record = RunningEnvelope()
    record.add(held_down.record.position_sets[0], Envelope(np.zeros((count, 2)), np.zeros((count, 2), int)))
    runs = list(_wheel_lines(lattice))
    positions = sum(len(lengthwise) * len(sideways) for _, lengthwise, sideways in runs)
    limits.refuse_above(limits.POSITIONS, positions, "truck positions", "Limit the roadway or the deck.")
    for load_group, lengthwise, sideways in runs:
        if problem.caps is None:
            position_set = LoadPositions.over(load_group, sideways, lengthwise)
            record.add(position_set, _solved(problem, position_set))
            continue
        for wheel_line in sideways:
            passage = LoadPositions.through(load_group, lengthwise + wheel_line)
            found = _solved(problem, passage)
            heights = (found.extremes * SIGNS).clip(0)
            better = problem.scores(rows, heights) > problem.scores(rows, record.extremes * SIGNS)
            record.extremes[better] = heights[better] * SIGNS
            record.at[better] = np.where(heights > 0, record.count + found.at, 0)[better]
            record.position_sets.append(passage)

    def scores(estimated: RunningEnvelope) -> Array:
        heights = estimated.extremes * SIGNS
        return heights if problem.caps is None else problem.scores(rows, heights)[:, None]

    margins = np.maximum(held_down.bounds - scores(held_down.record) / lattice.unit, 0)
    margins += _LIFTED_MARGIN * np.maximum(scores(record) - scores(held_down.record), 0) / lattice.unit
    at_ends = _at_outer_bearings(problem)
    margins[at_ends] = np.maximum(margins, _END_MARGIN * scores(record) / lattice.unit)[at_ends]
    bounds = (1 + _LEAST_MARGIN) * scores(record) / lattice.unit + margins
    return Estimates(record, bounds.astype(np.float32), held_down.drops)
