"""The exact peak of a response, from its influence surface."""

from collections.abc import Iterator

import numpy as np
from scipy.sparse import csr_array

from fem_grid.analysis.running_envelope import RunningEnvelope
from fem_grid.analysis.search.climb import Climb
from fem_grid.analysis.search.lattice import Lattice, tire_patches
from fem_grid.analysis.search.problem import SIGNS, TOLERANCE, UNSEEN, Governing, Problem, off_the_deck
from fem_grid.analysis.search.scan import Estimates
from fem_grid.analysis.search.starts import starts_on
from fem_grid.analysis.search.vectors import WIDTH
from fem_grid.parallel import cores, side_by_side
from fem_grid.protocol import Array, Indices
from fem_grid.solve.solver import Influence, Solver

_UNFELT = 1e-3  # of a response's greatest under one tire: a tire that gives less cannot steer a climb
_SURFACE_ENTRIES = 8e6  # held at once by each core


class TireLoads:
    """The load vector of one tire at each crossing of a lattice. Searches on the same lines share it."""

    def __init__(self, solver: Solver, lattice: Lattice) -> None:
        patches = tire_patches(lattice.axis, lattice.tires, *lattice.lines).reshape(-1, 1, 5)
        self.vectors = solver.model.loads(patches)
        some = np.linspace(0, len(patches) - 1, WIDTH).astype(int)
        states = solver.solve(self.vectors[:, some])
        self.movement = np.abs(states, out=states).max(axis=1)  # about the most, for each unknown


class PeakFinder:
    """Solves influence surfaces and climbs them."""

    def __init__(
        self, problem: Problem, lattice: Lattice, estimates: Estimates, tire_loads: TireLoads
    ) -> None:
        self.problem = problem
        self.lattice = lattice
        self.record = estimates.record
        self.on_lattice = RunningEnvelope([estimates.record.position_sets[0], *lattice.position_sets()])
        self.tire_loads = tire_loads.vectors

    def peaks(self, rows: Indices, sides: Indices) -> list[Governing]:
        """The exact peak of each goal, without its dead load."""
        most = max(1, int(_SURFACE_ENTRIES / self.problem.solver.model.size / WIDTH))
        size = WIDTH * min(most, -(-len(rows) // (WIDTH * cores())))
        # Neighbours climb together: on a deck that lifts, their trucks have much the same contact.
        order = np.argsort(self.problem.places[rows, 0], kind="stable")
        blocks = [order[first : first + size] for first in range(0, len(rows), size)]
        found = side_by_side(lambda block: self._block(rows[block], sides[block]), blocks)
        in_order = [peak for peaks in found for peak in peaks]
        return [in_order[place] for place in np.argsort(order)]

    def _reach(self, responses: Array) -> Array:
        """For each column, the least x and y and the greatest at which a tire is felt, (columns, 2, 2)."""
        tables = responses.reshape(*self.lattice.shape, -1)
        reach = np.empty((responses.shape[1], 2, 2))
        axes = (self.lattice.axis, 1 - self.lattice.axis)
        for axis, lines, others in zip(axes, self.lattice.lines, ((0, 2), (0, 1)), strict=True):
            sizes = np.maximum(tables.max(axis=others), -tables.min(axis=others))
            felt = sizes >= _UNFELT * sizes.max(axis=0)
            padded = np.pad(lines, 1, mode="edge")  # so that each is the next line out
            reach[:, 0, axis] = padded[felt.argmax(axis=0)]
            reach[:, 1, axis] = padded[-1 - felt[::-1].argmax(axis=0)]
        return reach

    def _starts(self, responses: Array, rows: Indices) -> tuple[Indices, Indices, Array]:
        parts = []
        for first in range(0, len(rows), WIDTH):
            block = slice(first, first + WIDTH)
            caps = None if self.problem.caps is None else self.problem.caps[rows[block]]
            starts = starts_on(self.lattice, responses[:, block], caps)
            parts.append((first + starts.columns, 1 + starts.numbers, starts.bounds))
        columns, numbers, bounds = map(np.concatenate, zip(*parts, strict=True))
        return columns, numbers, bounds

    def _climbs(
        self,
        influence: Influence,
        reach: Array,
        rows: Indices,
        record: RunningEnvelope,
        columns: Indices,
        numbers: Indices,
    ) -> Iterator[Climb]:
        """One for each load group among these positions, which are (starts, ends)."""
        if not len(columns):
            return
        on_deck = numbers.max(axis=1)
        sets, placed = record.locate(on_deck)
        positions = record.locate(numbers.ravel())[1].reshape(*numbers.shape, 4)
        groups = {
            id(position_set.load_group): position_set.load_group for position_set in record.position_sets
        }
        group_of = np.array([id(position_set.load_group) for position_set in record.position_sets])[sets]
        for key, group in groups.items():
            chosen = np.flatnonzero((group_of == key) & (on_deck > 0))
            if len(chosen):
                # An end with no truck waits off the deck, on the same wheel line.
                waiting = placed[chosen].copy()
                waiting[:, group.along] = off_the_deck(self.problem.road, group)[0, group.along]
                ends = np.where(numbers[chosen, :, None] == 0, waiting[:, None], positions[chosen])
                yield Climb(
                    self.problem, influence, reach, group, columns[chosen], rows[columns[chosen]], ends
                )

    def _block(self, rows: Indices, sides: Indices) -> list[Governing]:
        problem = self.problem
        influence = problem.solver.influence(csr_array(problem.rows[rows] * SIGNS[sides, None]))
        responses = problem.solver.weigh(self.tire_loads, influence.surfaces)
        reach = self._reach(responses)
        ends = problem.ends(sides)
        best = [problem.unloaded(0.0, int(row), int(side)) for row, side in zip(rows, sides, strict=True)]

        def climb_from(record: RunningEnvelope, columns: Indices, numbers: Indices, looking: bool) -> None:
            for climb in self._climbs(influence, reach, rows, record, columns, numbers):
                reached = np.array([best[column].value for column in climb.columns])
                climb.to_the_top(self.lattice.steps, (1 + TOLERANCE / 2) * reached, looking)
                for column, score, positions, heights in zip(
                    climb.columns, climb.scores, climb.positions, climb.heights, strict=True
                ):
                    if score > best[column].value * (1 + 1e-6):
                        best[column] = best[column]._replace(
                            value=float(score),
                            load_group=climb.load_group,
                            positions=positions,
                            heights=heights,
                        )

        columns, numbers, bounds = self._starts(responses, rows)
        highest = np.diff(columns, prepend=-1) > 0
        lifts = problem.solver.model.bearings is not None
        if lifts:  # the lattice above holds the bearings down, and this record does not
            climb_from(self.record, np.arange(len(rows)), self.record.at[rows[:, None], ends], True)
        climb_from(self.on_lattice, columns[highest], numbers[highest], not lifts)
        reached = np.array([peak.value for peak in best])
        needed = reached[columns] * (1 + TOLERANCE / 2)
        # A hill that passed its bound has a crest that the lattice does not show, and so may its rivals.
        has_crest = np.zeros(len(rows), bool)
        has_crest[columns[highest]] = reached[columns[highest]] > bounds[highest] * (1 + TOLERANCE)
        rivals = ~highest & has_crest[columns] & (bounds * (1 + UNSEEN) > needed)
        others = ~highest & ~rivals & (bounds > needed)
        climb_from(self.on_lattice, columns[rivals], numbers[rivals], True)
        climb_from(self.on_lattice, columns[others], numbers[others], False)
        return best
