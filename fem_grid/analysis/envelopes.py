"""One load on one analysis: its envelopes, its peaks and what acts with them."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from fem_grid.analysis.deck import FactoredDeck
from fem_grid.analysis.responses import Field, Responses, select_responses
from fem_grid.analysis.running_envelope import RunningEnvelope, as_positions
from fem_grid.build.loads import LoadCase
from fem_grid.errors import InputError, within
from fem_grid.loads.groups import LoadGroup, LoadPositions
from fem_grid.loads.road import Road
from fem_grid.parallel import cached_property
from fem_grid.protocol import Array, weighted
from fem_grid.solve.solver import Solver

SIDES = ("max", "min")
_SAME = 1e-8  # of a peak: the first of the places this close to it is the one reported


@dataclass(frozen=True)
class Peak:
    """A field's largest or smallest value, where it is, and where the load stood."""

    field: Field
    site: int
    value: float
    number: int  # of the position, among those that the load took
    load_group: LoadGroup
    position: Array

    @property
    def x(self) -> float:
        return float(self.field.sites.x[self.site])

    @property
    def y(self) -> float:
        return float(self.field.sites.y[self.site])

    @property
    def patches(self) -> Array:
        return self.load_group.patches(self.position[None])[0]


@dataclass(frozen=True)
class LoadEnvelope:
    """In kip and inch. `dead_load` is each response to the load's pressure and weight alone."""

    load: LoadCase
    responses: Responses
    record: RunningEnvelope
    dead_load: Array
    solver: Solver
    steps: Array | None  # of the lattice, for a vehicle that went everywhere
    warnings: tuple[str, ...]

    @cached_property
    def extremes(self) -> Array:
        """Each row's largest and smallest value, (rows, 2)."""
        return self.record.extremes + self.dead_load[:, None]

    def envelope(self, field: str) -> Array:
        return self.extremes[self.responses.fields[field].rows]

    def peak(self, field: str, side: str) -> Peak:
        return self.peaks([(field, side)])[0]

    def peaks(self, goals: Sequence[tuple[str, str]]) -> list[Peak]:
        """The peak of each of these fields and sides."""
        found = []
        for name, side in goals:
            field = self.responses.fields[name]
            column = SIDES.index(side)
            heights = self.extremes[field.rows, column] * (1, -1)[column]
            top = heights.max()
            site = int((heights >= top - _SAME * abs(top)).argmax())
            entry = (field.rows.start + site, column)
            found.append((field, site, float(self.extremes[entry]), int(self.record.at[entry])))
        owners, positions = self.record.locate(np.array([number for *_, number in found]))
        return [
            Peak(*peak, self.record.position_sets[owner].load_group, position)
            for peak, owner, position in zip(found, owners, positions, strict=True)
        ]


def overhang_warnings(analysis: FactoredDeck, patches: Array) -> list[str]:
    """Refuse a patch that is wholly off the deck, and warn of one that is partly so."""
    shares = analysis.fraction_on_deck(patches)
    if len(shares) and shares.min() < 1e-9:
        x, y = (analysis.units.text(place) for place in patches[shares.argmin(), :2])
        raise InputError(f"the patch at x = {x}, y = {y} is wholly off the deck. Move it onto the deck.")
    if len(shares) and shares.min() < 1 - 1e-4:
        return [f"A patch hangs over the deck's edge, and only {shares.min():.1%} of its force is applied."]
    return []


def _check_standing(analysis: FactoredDeck, load: LoadCase, position_set: LoadPositions) -> list[str]:
    patches = position_set.patches(np.zeros(1, int))[0]
    if load.trucks:  # the rest of a truck is often beyond a panel
        patches = patches[analysis.fraction_on_deck(patches) > 1e-9]
        if not len(patches):
            raise InputError("no tire is on the deck. Check move, which places the middle of the front axle.")
    return overhang_warnings(analysis, patches)


def road_for(analysis: FactoredDeck, load: LoadCase) -> tuple[Road, list[LoadGroup], list[str]]:
    """Where the load may go, those of its groups that fit there, and a warning if some do not."""
    road = Road(analysis.bounds, load.kerbs, load.clearance)
    fitting = [load_group for load_group in load.groups if road.fits(load_group)]
    if not fitting:
        raise InputError("roadway is too narrow for the vehicle. Widen it, or lower clearance or trucks.")
    left_out = len(fitting) < len(load.groups)
    return road, fitting, ["The roadway is too narrow for some of the trucks, which are left out."] * left_out


def dead_load_state(analysis: FactoredDeck, load: LoadCase) -> tuple[Solver, Array]:
    """The solver for the moving part, and the state that the pressure and the weight add to it."""
    if load.pressure is None and not load.self_weight:
        return analysis.solver, np.zeros(analysis.model.size)
    if load.self_weight and analysis.deck.weight is None:
        raise InputError("self_weight needs the deck's weight. Give deck.weight.")
    factor, lifts = load.dead_factor, analysis.model.bearings is not None
    parts = [analysis.pressure(factor * (load.pressure or 0.0))]
    if load.self_weight or lifts:
        parts.append(analysis.weight() * (1, 1, 1, 1, factor if load.self_weight else 1))
    solver = analysis.solver.carrying(np.concatenate(parts))
    return solver, solver.rest - (0 if load.self_weight else analysis.solver.rest)


def check_load(analysis: FactoredDeck, load: LoadCase) -> list[str]:
    """Refuse a load that cannot be placed, before anything is solved. Returns its warnings."""
    with within(f'load "{load.name}"'):
        if load.is_searched:
            warnings = road_for(analysis, load)[2]
        else:
            position_sets = load.position_sets
            warnings = [
                text
                for position_set in position_sets
                if position_set.count == 1
                for text in _check_standing(analysis, load, position_set)
            ]
    warnings += load.warnings
    return [f'Load "{load.name}": {text[0].lower()}{text[1:]}' for text in dict.fromkeys(warnings)]


def _apply_weights(record: RunningEnvelope, responses: Responses, dead_load: Array) -> None:
    """Bring a filled deck's extremes to the section for the sign of their moment."""
    for field in responses.fields.values():
        if field.weights is None:
            continue
        dead = dead_load[field.rows, None]
        linear = record.extremes[field.rows] + dead
        ends = weighted(linear, field.weights[..., None])
        order = np.argsort(-ends, axis=1, kind="stable")
        ends = np.take_along_axis(ends, order, axis=1)
        # A fibre may be in tension under both signs. It is then least as the moment passes through zero.
        reverses = linear[:, 0] * linear[:, 1] < 0
        ends[reverses] = ends[reverses].clip([0, -np.inf], [np.inf, 0])
        record.extremes[field.rows] = ends - dead
        record.at[field.rows] = np.take_along_axis(record.at[field.rows], order, axis=1)


def load_envelope(
    analysis: FactoredDeck, load: LoadCase, fields: Collection[str] | Responses | None = None
) -> LoadEnvelope:
    """Take the load through all of its positions, watching these fields or all of them."""
    warnings = check_load(analysis, load)
    responses = fields if isinstance(fields, Responses) else select_responses(analysis, fields)
    _ = analysis.solver  # its errors are the deck's, not this load's
    with within(f'load "{load.name}"'):
        solver, state = dead_load_state(analysis, load)
        dead_load, steps = responses.matrix @ state, None
        if load.is_searched:
            from fem_grid.analysis.search.governing import search_envelope  # slow to import

            road, lined_up, _ = road_for(analysis, load)
            record, steps = search_envelope(solver, responses, lined_up, road, dead_load)
        else:
            record = RunningEnvelope()
            record.roll(solver, responses.matrix, load.position_sets)
        if record.count > 1 and not record.extremes.any():
            raise InputError("no position puts any load on the deck. Check move, path and the offsets.")
    if not np.isfinite(record.extremes).all():
        raise InputError(
            f'load "{load.name}": the results overflow. Check the units of the deck and the load.'
        )
    _apply_weights(record, responses, dead_load)
    return LoadEnvelope(load, responses, record, dead_load, solver, steps, tuple(warnings))


Peaks = dict[tuple[str, str], Peak]


def peaks_of(result: LoadEnvelope) -> Peaks:
    fields = [name for name, field in result.responses.fields.items() if field.sites.kind != "point"]
    goals = [(name, side) for name in fields for side in SIDES]
    return dict(zip(goals, result.peaks(goals), strict=True))


class PeakStates:
    """The deck at each position that governs something. `columns` has each one's column, by its number."""

    def __init__(self, result: LoadEnvelope, peaks: Iterable[Peak]) -> None:
        self._result = result
        self._peaks = {peak.number: peak for peak in peaks}
        self.columns = {number: column for column, number in enumerate(self._peaks)}

    @cached_property
    def _states(self) -> Array:
        return self._result.solver.states(as_positions([peak.patches for peak in self._peaks.values()]))

    def responses(self, rows: slice | list[int]) -> Array:
        """These rows with the dead load, (rows, columns). All the rows of a large deck would fill memory."""
        result = self._result
        if result.record.count == 1 and not result.load.is_searched:
            return result.extremes[rows, :1]
        values = result.responses.matrix[rows] @ self._states + result.dead_load[rows, None]
        return result.responses.true_values(values, rows)
