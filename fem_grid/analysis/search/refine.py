"""Take every response that could win a contest to its exact peak.

Each costs a solve. A uniform deck has thousands that nearly tie, so what one gains over the lattice also
bounds its twins: the responses with the same coefficients, whose hills on the lattice have the same shape.
"""

from itertools import count
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array

from fem_grid.analysis.search.lattice import Lattice
from fem_grid.analysis.search.peaks import PeakFinder, TireLoads
from fem_grid.analysis.search.problem import NOT_WANTED, SIGNS, TOLERANCE, UNSEEN, Governing, Problem
from fem_grid.analysis.search.scan import Estimates
from fem_grid.analysis.search.starts import hill_distance
from fem_grid.parallel import compiled
from fem_grid.protocol import Array, Indices

_SLIGHT = 1e-4  # of the greater side of an envelope: the other side needs no more accuracy than this
_SPIKE = 0.8  # of a height: the sum of its drops to either side
# A few samples say little of a hill, and less of a spike. So between twins that differ by more than this
# share of their height, the difference counts several times.
_ALIKE = 0.01
_DOUBT = 2.0
_SPIKE_DOUBT = 8.0
_SAME = 1e-6  # of a height: the rounding of the lattice's sums
_ROUNDING = 1e-10  # of the terms that a response is the sum of


class _Goals(NamedTuple):
    """Sides of rows that could win their contests."""

    rows: Indices
    sides: Indices
    contests: Indices
    dead: Array
    heights: Array  # on the lattice, without the dead load
    margins: Array  # what they may gain between its lines; infinite for a row that was not scanned
    drops: Array  # (goals, 4 to each end)
    is_spike: NDArray[np.bool_]

    @property
    def gains(self) -> Array:
        return UNSEEN * self.heights + self.margins


def _stencils(rows: csr_array, signs: Array) -> tuple[Indices, Indices, Array]:
    """For each row: a number that is the same for rows whose coefficients are in proportion; one that is
    the same if they also read the same unknowns; and its size."""
    owner = np.repeat(np.arange(rows.shape[0]), np.diff(rows.indptr))
    sizes = np.maximum(np.bincount(owner, np.abs(rows.data), rows.shape[0]), 1e-300)
    shares = rows.data * (signs / sizes)[owner]
    signature = np.bincount(owner, shares * np.cos(7 * shares + 1), rows.shape[0])
    marks = np.random.default_rng(0).random((rows.shape[1], 2))
    responses = (rows @ marks * (signs / sizes)[:, None]).round(11) @ (1, 1j)
    return (
        np.unique(signature.round(8), return_inverse=True)[1],
        np.unique(responses, return_inverse=True)[1],
        sizes,
    )


@compiled
def _bound_by_twins(
    goals: Indices,
    firsts: Indices,
    stops: Indices,
    twins: Indices,
    shapes: Array,
    heights: Array,
    doubts: Array,
    gains: Array,
) -> None:
    """Lower each goal's possible gain to what a refined twin gained, plus what their difference could add."""
    for number, goal in enumerate(goals):
        for twin in twins[firsts[number] : stops[number]]:
            distance = hill_distance(shapes[goal], shapes[twin])
            if distance > _ALIKE * heights[goal]:
                distance *= doubts[goal]
            distance += UNSEEN * abs(heights[goal] - heights[twin])
            gains[goal] = min(gains[goal], gains[twin] + distance)


def _rounding_noise(problem: Problem, lattice: Lattice, movement: Array) -> Array:
    """For each contest, the size below which its responses are only the rounding of their terms."""
    rows = np.arange(0, len(problem.contests), 1 + len(problem.contests) // 20_000)
    terms = abs(problem.rows[rows]) @ movement
    noise = np.zeros(problem.contest_count + 1)
    np.maximum.at(noise, problem.contests[rows].ravel(), np.repeat(terms, 2))
    return _ROUNDING * lattice.unit * noise


def _spike_margins(drops: Array, heights: Array) -> Array:
    """Half the second difference, where a hill is too narrow for chords to show its top.

    `drops` is (goals, ends, 4). Shear has such a spike as a tire's edge passes.
    """
    bends = (drops[..., ::2] + drops[..., 1::2]).sum(axis=1).max(axis=1)
    return np.where(bends > _SPIKE * heights, bends / 2, 0.0)


def _one_of_each(stencils: Indices, contests: Indices, promise: Array, share: int) -> Indices:
    """For each stencil in each contest, the most promising goal, and others spread evenly down the rest."""
    order = np.lexsort((-promise, contests, stencils))
    new = (np.diff(stencils[order], prepend=-1) != 0) | (np.diff(contests[order], prepend=-1) != 0)
    firsts = np.flatnonzero(new)
    counts = np.diff(np.append(firsts, len(order)))
    rank = np.arange(len(order)) - np.repeat(firsts, counts)
    return order[rank % np.repeat(-(-counts // share), counts) == 0]


def _unloaded_winners(problem: Problem) -> list[Governing]:
    """With no truck on the deck, the greatest dead load wins each contest."""
    contests = problem.contests.ravel()
    heights = (problem.dead_load[:, None] * SIGNS).ravel()
    best = np.full(problem.contest_count + 1, -np.inf)  # the last is for NOT_WANTED
    np.maximum.at(best, contests, heights)
    leaders = np.flatnonzero(heights == best[contests])[::-1]
    leader_of = np.empty(len(best), int)
    leader_of[contests[leaders]] = leaders
    return [problem.unloaded(float(heights[leader]), *divmod(int(leader), 2)) for leader in leader_of[:-1]]


def _goals(problem: Problem, lattice: Lattice, estimates: Estimates) -> _Goals:
    wanted = problem.contests != NOT_WANTED
    rows, sides = np.nonzero(wanted & ((estimates.bounds > 0) | problem.far_reaching[:, None]))
    ends = problem.ends(sides)
    heights = problem.scores(rows, estimates.record.extremes[rows[:, None], ends] * SIGNS[ends])
    drops = lattice.unit * estimates.drops[rows[:, None], ends].astype(float)
    spikes = _spike_margins(drops, heights)
    # No spike is so narrow as to fit between lines that are two elements apart.
    spikes *= (lattice.steps > 2.01 * np.array(problem.solver.model.resolution)).any()
    margins = np.maximum(lattice.unit * estimates.bounds[rows, sides] - heights, spikes)
    margins[problem.far_reaching[rows]] = np.inf
    dead = problem.dead_load[rows] * SIGNS[sides]
    drops = drops.reshape(len(rows), 4 * ends.shape[1])
    return _Goals(rows, sides, problem.contests[rows, sides], dead, heights, margins, drops, spikes > 0)


def _contenders(problem: Problem, goals: _Goals, best: Array) -> tuple[_Goals, Array]:
    """The goals that could win; and for each contest, about the greatest height on its other side."""
    likely = np.append(best, -np.inf)
    np.maximum.at(likely, goals.contests, goals.dead + goals.heights)
    opposite = np.zeros(len(likely))
    np.maximum.at(opposite, goals.contests, likely[problem.contests[goals.rows, 1 - goals.sides]].clip(0))
    # The lattice's heights are not exact, so they rule out only what is well below them.
    floors = likely - UNSEEN * np.abs(likely)
    near = goals.dead + goals.heights + goals.gains > floors[goals.contests]
    return _Goals(*(values[near] for values in goals)), opposite


def _on_a_plateau(goals: _Goals, level: Indices) -> NDArray[np.bool_]:
    """The goals whose sample is the very peak of one of these, which gained nothing, in the same contest.

    Two samples agree so closely only where a response is level, as the pressure under a tire is.
    """
    found = np.zeros(len(goals.rows), bool)
    for contest in np.unique(goals.contests[level]):
        mine = level[goals.contests[level] == contest]
        top = mine[goals.heights[mine].argmax()]
        is_same = np.abs(goals.heights - goals.heights[top]) < _SAME * goals.heights[top]
        found |= is_same & (goals.contests == contest) & (goals.dead <= goals.dead[top])
    return found


def refine(
    problem: Problem, lattice: Lattice, estimates: Estimates, tire_loads: TireLoads
) -> list[Governing]:
    """The winner of each contest."""
    finder = PeakFinder(problem, lattice, estimates, tire_loads)
    winners = _unloaded_winners(problem)
    best = np.array([winner.value for winner in winners])
    goals, opposite = _contenders(problem, _goals(problem, lattice, estimates), best)
    slack = np.maximum(_SLIGHT * opposite, _rounding_noise(problem, lattice, tire_loads.movement))[:-1]
    stencils, responses, sizes = _stencils(problem.rows[goals.rows], SIGNS[goals.sides])
    if problem.caps is not None:  # a range depends on its caps too
        responses = np.arange(len(sizes))
    shapes = np.column_stack([goals.drops, goals.margins]) / sizes[:, None]
    doubts = np.where(goals.is_spike, _SPIKE_DOUBT, _DOUBT)
    gains = goals.gains / sizes
    on_lattice = goals.dead + goals.heights
    is_far = np.isinf(gains)
    done = np.zeros(len(sizes), bool)
    known: dict[int, tuple[Governing, float]] = {}  # each response's peak, and the size of that row

    for turn in count():
        needed = best + np.maximum(TOLERANCE * np.abs(best), slack)
        still = np.flatnonzero(~done & (on_lattice + gains * sizes > needed[goals.contests]))
        if not len(still):
            break
        kinds = stencils[still] if turn else np.zeros(len(still), int)
        chosen = still[_one_of_each(kinds, goals.contests[still], on_lattice[still], 2 ** max(turn - 1, 0))]
        chosen = np.union1d(chosen, np.flatnonzero(is_far & ~done))
        new = np.sort(chosen[np.unique(responses[chosen], return_index=True)[1]])
        for goal, peak in zip(new, finder.peaks(goals.rows[new], goals.sides[new]), strict=True):
            known[responses[goal]] = (peak, sizes[goal])

        # A moment and the stresses that it gives are one response, and peak together.
        chosen = np.flatnonzero(~done & np.isin(responses, responses[new]))
        for goal in chosen:
            peak, size = known[responses[goal]]
            scale = sizes[goal] / size
            gains[goal] = (scale * peak.value - goals.heights[goal]) / sizes[goal]
            value = float(scale * peak.value + goals.dead[goal])
            contest = goals.contests[goal]
            if value > best[contest] + 1e-6 * abs(value):
                best[contest] = value
                winners[contest] = peak._replace(
                    value=value,
                    row=int(goals.rows[goal]),
                    side=int(goals.sides[goal]),
                    heights=scale * peak.heights,
                )
        done[chosen] = True
        done |= _on_a_plateau(
            goals, chosen[np.abs(gains[chosen]) * sizes[chosen] < _SAME * goals.heights[chosen]]
        )
        twins = new[~is_far[new]]
        twins = twins[np.argsort(stencils[twins], kind="stable")]
        still = still[~done[still]]
        firsts = np.searchsorted(stencils[twins], stencils[still], "left")
        stops = np.searchsorted(stencils[twins], stencils[still], "right")
        _bound_by_twins(still, firsts, stops, twins, shapes, goals.heights / sizes, doubts, gains)
    return winners
