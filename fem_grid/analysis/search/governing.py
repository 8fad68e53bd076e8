"""The ways in to the search: a load's whole envelope, and the worst place for each of some checks."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy.sparse import vstack

from fem_grid.analysis.responses import CheckedResponse, Responses
from fem_grid.analysis.running_envelope import RunningEnvelope
from fem_grid.analysis.search.lattice import Lattice
from fem_grid.analysis.search.lifting import with_lift_off
from fem_grid.analysis.search.peaks import TireLoads
from fem_grid.analysis.search.problem import NOT_WANTED, SIGNS, Governing, Problem
from fem_grid.analysis.search.refine import refine
from fem_grid.analysis.search.scan import Estimates, scan
from fem_grid.errors import within
from fem_grid.loads.groups import LoadGroup, LoadPositions
from fem_grid.loads.road import Road
from fem_grid.parallel import one_blas_thread
from fem_grid.protocol import Array
from fem_grid.solve.solver import Solver

_WORK = 1e10  # multiplications in solving the lattice, above which it opens up
_WORK_WITH_LIFT = 3e11  # a climb then solves the contact at each move, and a fine lattice spares most climbs
_WIDEST_STEP = 0.45  # of a tire
_STEPS_TO_A_TIRE = 4  # where only peaks are wanted; an envelope or a deck that lifts has twice as many


class SearchedEnvelope(NamedTuple):
    record: RunningEnvelope
    steps: Array  # of the lattice, along x and y


class _Searched(NamedTuple):
    lattice: Lattice
    estimates: Estimates
    winners: list[Governing]


def _steps(problem: Problem, steps_to_a_tire: int, work: int) -> Array:
    """Whole elements, so that the lattice is in step with the mesh; halves of those that are long."""
    model = problem.solver.model
    tire = np.concatenate([group.offsets for group in problem.load_groups])[:, 2:4].min(axis=0)
    mesh = np.array(model.resolution)
    mesh = np.where(mesh > _WIDEST_STEP * tire, mesh / 2, mesh)
    multiple = np.maximum(np.floor(tire / steps_to_a_tire / mesh + 0.3), 1)
    extent = np.ptp(problem.road.deck, axis=0) + tire
    most_work = _WORK if model.bearings is None else _WORK_WITH_LIFT
    while (extent / (multiple * mesh)).prod() * work > most_work:
        shares = (multiple + 1) * mesh / tire
        if shares.min() > _WIDEST_STEP:
            break
        multiple[shares.argmin()] += 1
    return multiple * mesh


def _lattice(problem: Problem, everywhere: bool, work: int, coarse: bool = False) -> Lattice:
    model = problem.solver.model
    steps = _steps(problem, _STEPS_TO_A_TIRE * (2 if everywhere or model.bearings is not None else 1), work)
    origin = model.coordinates.min(axis=0)
    passages = problem.caps is not None
    return Lattice(problem.load_groups, problem.road, origin, steps, passages=passages, coarse=coarse)


def _search(problems: Sequence[Problem], everywhere: bool) -> list[_Searched]:
    """Problems on one deck. Those with the same tires share one scan."""
    lifts = problems[0].solver.model.bearings is not None
    work = problems[0].solver.work + 3 * max(problem.rows.nnz for problem in problems)
    lattices = {}
    alike: dict[tuple[bytes, ...], list[Problem]] = {}
    for problem in problems:
        with within(problem.name):
            lattice = lattices[problem] = _lattice(problem, everywhere, work)
        key = tuple(np.asarray(part).tobytes() for part in (lattice.axis, lattice.tires, *lattice.lines))
        alike.setdefault(key, []).append(problem)
    searched = {}
    with one_blas_thread(), np.errstate(over="ignore", invalid="ignore"):  # the caller refuses an overflow
        for group in alike.values():
            scanned = scan(group, [lattices[problem] for problem in group], everywhere, every_bound=lifts)
            tire_loads = TireLoads(group[0].solver, lattices[group[0]])
            for problem, estimates in zip(group, scanned, strict=True):
                lattice = lattices[problem]
                with within(problem.name):
                    if lifts:
                        coarse = _lattice(problem, everywhere, work, coarse=True)
                        estimates = with_lift_off(problem, coarse, estimates)
                    winners = refine(problem, lattice, estimates, tire_loads)
                searched[problem] = _Searched(lattice, estimates, winners)
    return [searched[problem] for problem in problems]


def search_envelope(
    solver: Solver, responses: Responses, load_groups: Sequence[LoadGroup], road: Road, dead_load: Array
) -> SearchedEnvelope:
    """Every response's extremes. They are exact for each field's peaks, each support and each named point."""
    count = responses.matrix.shape[0]
    places = np.zeros((count, 2))
    contests = np.empty(count, np.int32)
    far_reaching = np.ones(count, bool)
    number = 0
    for field in responses.fields.values():
        places[field.rows] = np.column_stack([field.sites.x, field.sites.y])
        each_alone = field.sites.kind in ("point", "support")
        far_reaching[field.rows] = each_alone
        contests[field.rows] = number + each_alone * np.arange(len(field.sites.x))
        number = int(contests[field.rows.stop - 1]) + 1
    contests[-1] = number  # the force applied
    sided = np.column_stack([2 * contests, 2 * contests + 1])
    problem = Problem(solver, load_groups, road, responses.matrix, places, sided, dead_load, far_reaching)
    lattice, estimates, winners = _search([problem], everywhere=True)[0]

    # A peak is exact, so no value that is read off the lattice may stand above it.
    record = estimates.record
    peaks = np.array([winner.value for winner in winners])
    for side, sign in enumerate(SIGNS):
        ceiling = (peaks - 1e-6 * np.abs(peaks))[sided[:, side]] - sign * dead_load
        record.extremes[:, side] = sign * np.minimum(sign * record.extremes[:, side], ceiling.clip(0))
    position_sets = []
    for group in load_groups:
        positions = [winner.positions for winner in winners if winner.load_group is group]
        if positions:
            position_sets.append(LoadPositions.through(group, np.unique(np.concatenate(positions), axis=0)))
    record.roll_together(solver, responses.matrix, position_sets)
    return SearchedEnvelope(record, lattice.steps)


def _problem(
    solver: Solver,
    checks: Sequence[CheckedResponse],
    load_groups: Sequence[LoadGroup],
    road: Road,
    dead_state: Array | None,
    caps: Sequence[float] | None,
) -> Problem:
    """One contest to a check."""
    counts = [len(check.x) for check in checks]
    rows = vstack([check.rows for check in checks], format="csr")
    places = np.concatenate([np.column_stack([check.x, check.y]) for check in checks])
    numbers = np.arange(len(checks), dtype=np.int32)
    both_signs = np.array([caps is None and check.either_sign for check in checks])
    contests = np.column_stack([numbers, np.where(both_signs, numbers, NOT_WANTED)])
    weights = [check.weights for check in checks]
    return Problem(
        solver,
        load_groups,
        road,
        rows,
        places,
        np.repeat(contests, counts, axis=0),
        np.zeros(len(places)) if dead_state is None else rows @ dead_state,
        np.repeat([check.far_reaching for check in checks], counts),
        None if caps is None else np.repeat(np.column_stack([caps, weights]), counts, axis=0),
    )


def _by_check(problem: Problem, winners: Sequence[Governing]) -> list[Governing]:
    """With each row counted among its own check's, and the ends of a range weighted."""
    found = []
    for contest, winner in enumerate(winners):
        first = int(np.searchsorted(problem.contests[:, 0], contest))
        weights = 1.0 if problem.caps is None else problem.caps[first, 1:]
        found.append(winner._replace(row=winner.row - first, heights=winner.heights * weights))
    return found


class Searches:
    """Searches of one deck. All are run when the first answer is read, and share one tire's solutions."""

    def __init__(self) -> None:
        self._waiting: list[tuple[Problem, list[Governing]]] = []

    def ask(
        self,
        solver: Solver,
        checks: Sequence[CheckedResponse],
        load_groups: Sequence[LoadGroup],
        road: Road,
        *,
        dead_state: Array | None = None,
        caps: Sequence[float] | None = None,
        name: str = "",
    ) -> Iterator[Governing]:
        """For each check, its response of greatest size; its `row` counts among that check's own rows.

        With `caps`, one to a check, the greatest range in one passage instead: see `Problem`.
        """
        winners: list[Governing] = []
        problem = _problem(solver, checks, load_groups, road, dead_state, caps)
        self._waiting.append((replace(problem, name=name), winners))
        return self._answer(winners)

    def _answer(self, winners: list[Governing]) -> Iterator[Governing]:
        if not winners:
            self._run()
        yield from winners

    def _run(self) -> None:
        problems, answers = zip(*self._waiting, strict=True)
        self._waiting.clear()
        for problem, answer, searched in zip(problems, answers, _search(problems, False), strict=True):
            answer += _by_check(problem, searched.winners)


def worst_places(
    solver: Solver,
    checks: Sequence[CheckedResponse],
    load_groups: Sequence[LoadGroup],
    road: Road,
    *,
    dead_state: Array | None = None,
    caps: Sequence[float] | None = None,
) -> list[Governing]:
    """One search by itself: see `Searches.ask`."""
    return list(Searches().ask(solver, checks, load_groups, road, dead_state=dead_state, caps=caps))


def worst_places_for_each(
    solver: Solver, checks: Sequence[CheckedResponse], vehicles: Sequence[Sequence[LoadGroup]], road: Road
) -> list[list[Governing]]:
    """As `worst_places`, for each vehicle's load groups in turn. One tire's responses serve them all."""
    problem = _problem(solver, checks, vehicles[0], road, None, None)
    problems = [replace(problem, load_groups=load_groups) for load_groups in vehicles]
    return [_by_check(problem, searched.winners) for searched in _search(problems, everywhere=False)]
