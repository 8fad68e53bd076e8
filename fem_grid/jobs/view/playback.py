"""One load, position by position, for the 3-D view. A position is solved only when it is shown."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from fem_grid.analysis.engine import Analysis, analyse
from fem_grid.analysis.envelopes import SIDES, dead_load_state, load_envelope
from fem_grid.analysis.places import PlaceResults, places_of
from fem_grid.analysis.responses import Responses, select_responses
from fem_grid.analysis.running_envelope import RunningEnvelope
from fem_grid.analysis.variables import layout_variables
from fem_grid.build.arguments import chosen_load
from fem_grid.build.loads import LoadCase
from fem_grid.build.stated import stated_position
from fem_grid.case.case import Case, needed
from fem_grid.errors import choose
from fem_grid.jobs.run.result import Result
from fem_grid.loads.groups import LoadGroup, LoadPositions, positions_along
from fem_grid.outcome import Outcome
from fem_grid.protocol import FORCE, Array
from fem_grid.table import Table, figure
from fem_grid.units import FORCE as FORCE_KIND
from fem_grid.units import LENGTH

STRESS = "stress"  # in the bars, from top to bottom, and at the connectors
BAR_STRESSES = ("bar_top", "bar_bottom")
_CONNECTOR_STRESSES = ("connector_main_stress", "connector_cross_stress")
_DRAWN = ("station", "bar", "connector")
_STEPS_TO_A_TIRE = 4


@dataclass(frozen=True)
class Snapshot:
    """In the case's units."""

    position: Array  # x and y
    tires: Array  # (tires, 5), those on the deck
    traffic: int | None  # the axis that a vehicle runs along
    values: dict[str, Array]


@dataclass(frozen=True, repr=False, eq=False)
class Playback(Outcome):
    """A load's positions, and the one that governs the field shown. In the case's units."""

    case: Case
    load: str
    field: str
    meaning: str
    unit: str
    painted: tuple[str, ...]  # the responses that colour the deck
    peak: Mapping[str, float]  # the value of greatest size, with its x and y
    deflection: float  # the greatest, up or down
    span: float
    places: Mapping[str, PlaceResults]
    count: int
    governing: int
    at: Callable[[int], Snapshot]
    warnings: tuple[str, ...]

    def _job_summary(self) -> Mapping[str, Any]:
        peak = {**self.peak, "position": dict(zip("xy", self.at(self.governing).position, strict=True))}
        return {
            "units": self.case.units,
            "load": self.load,
            "field": self.field,
            "positions": self.count,
            "peak": peak,
        }

    def conclusions(self) -> list[str]:
        return [f'Under "{self.load}", {self.field} peaks at {figure(self.peak["value"])} {self.unit}.']

    def tables(self) -> list[Table]:
        length = self.case.system.length_name
        columns = ("load", "field", "peak", "unit", f"x ({length})", f"y ({length})", "positions")
        x, y = (round(self.peak[axis], 9) for axis in "xy")
        return [
            Table("", columns, [(self.load, self.field, self.peak["value"], self.unit, x, y, self.count)])
        ]


@dataclass(frozen=True)
class _Found:
    """What governs, and the positions to show."""

    peak: dict[str, float]
    deflection: float
    position_sets: Sequence[LoadPositions]
    governing: int
    warnings: tuple[str, ...]


def _chosen_field(analysis: Analysis, name: str | None) -> tuple[str, tuple[str, ...]]:
    """The field, and the responses that make it up."""
    choices: dict[str, tuple[str, ...]] = {
        field: (field,) for sites in analysis.model.sites() if sites.kind in _DRAWN for field in sites.fields
    }
    if BAR_STRESSES[0] in choices:
        choices[STRESS] = tuple(field for field in (*BAR_STRESSES, *_CONNECTOR_STRESSES) if field in choices)
    usual = next(field for field in (STRESS, "bar_moment", "mx") if field in choices)
    field = usual if name is None else choose(name, choices, "field")
    return field, choices[field]


def _passing(analysis: Analysis, load_group: LoadGroup, position: Array) -> tuple[list[LoadPositions], int]:
    """The vehicle's straight run over the deck through this position, and the position's number."""
    axis, (tires,) = load_group.along, load_group.patches(position[None])
    step = tires[:, 2 + axis].min() / _STEPS_TO_A_TIRE
    reach = tires[:, 2 + axis].max() / 2
    low, high = analysis.bounds[:, axis] - (tires[:, axis].max() + reach, tires[:, axis].min() - reach)
    steps = np.union1d(np.arange(np.ceil(low / step), high / step), [0])[:: 1 if load_group.forward else -1]
    positions = position + positions_along(axis, step * steps)
    shares = analysis.fraction_on_deck(load_group.patches(positions).reshape(-1, 5)).reshape(
        len(positions), -1
    )
    kept = (shares.max(axis=1) > 1e-9) | (steps == 0)
    return [LoadPositions.through(load_group, positions[kept])], int(np.argmax(steps[kept] == 0))


def _searched(analysis: Analysis, load: LoadCase, responses: Responses, painted: Sequence[str]) -> _Found:
    units, result = analysis.units, load_envelope(analysis, load, responses)
    peak = max((result.peak(name, side) for name in painted for side in SIDES), key=lambda p: abs(p.value))
    summary = {
        "value": units.from_internal(peak.value, peak.field.quantity.kind),
        "x": units.from_internal(peak.x, LENGTH),
        "y": units.from_internal(peak.y, LENGTH),
    }
    position_sets, governing = result.record.position_sets, peak.number
    if load.is_searched:
        position_sets, governing = _passing(analysis, peak.load_group, peak.position)
    deflection = units.from_internal(np.abs(result.envelope("w")).max(), LENGTH)
    return _Found(summary, deflection, position_sets, governing, (*analysis.warnings, *result.warnings))


def _recalled(analysis: Analysis, load: LoadCase, known: Result, painted: Sequence[str]) -> _Found:
    """A result has the vehicle's governing position already, and the search is the slow part."""
    envelope = known.summary()["loads"][load.name]["envelope"]
    peak = max((envelope[name][side] for name in painted for side in SIDES), key=lambda p: abs(p["value"]))
    position_sets, governing = _passing(analysis, *stated_position(load, peak["position"], analysis.units))
    deflection = max(abs(envelope["w"][side]["value"]) for side in SIDES)
    return _Found(
        {key: peak[key] for key in ("value", "x", "y")}, deflection, position_sets, governing, known.warnings
    )


def _frame_maker(
    analysis: Analysis, load: LoadCase, responses: Responses, position_sets: Sequence[LoadPositions]
) -> Callable[[int], Snapshot]:
    units, record = analysis.units, RunningEnvelope(list(position_sets))
    solver, dead_load = dead_load_state(analysis, load)

    def frame(number: int) -> Snapshot:
        (position_set,), positions = record.locate(np.array([number]))
        load_group = position_sets[position_set].load_group
        patches = load_group.patches(positions)
        state = dead_load + solver.states(patches)[:, 0] if patches.size else dead_load
        values = responses.true_values(responses.matrix @ state)
        tires = patches[0, analysis.fraction_on_deck(patches[0]) > 1e-9]
        return Snapshot(
            units.from_internal(positions[0, :2], LENGTH),
            np.column_stack(
                [
                    units.from_internal(tires[:, :FORCE], LENGTH),
                    units.from_internal(tires[:, FORCE], FORCE_KIND),
                ]
            ),
            None if load_group.truck is None else load_group.along,
            {
                name: units.from_internal(values[f.rows], f.quantity.kind)
                for name, f in responses.fields.items()
            },
        )

    return frame


def frames_of(case: Case, load: str | None, field: str | None, known: Result | None = None) -> Playback:
    """The positions that the load is given; for a vehicle that goes everywhere, its governing pass."""
    needed(case.load, "[[load]]", "h20")
    analysis = analyse(case)
    chosen = chosen_load(analysis.loads, load, analysis.units)
    field, painted = _chosen_field(analysis, field)
    responses = select_responses(analysis, {"w", "bar_w", *painted})
    if known is not None and chosen.is_searched:
        found = _recalled(analysis, chosen, known, painted)
    else:
        found = _searched(analysis, chosen, responses, painted)
    units, (kind, meaning) = analysis.units, responses.fields[painted[0]].quantity
    sites = select_responses(analysis, {"w", "bar_w", "connector_fz", "line_reaction"})
    return Playback(
        case=case,
        load=chosen.name,
        field=field,
        meaning="stress along the bars" if field == STRESS else meaning,
        unit=units.label(kind),
        painted=painted,
        peak=found.peak,
        deflection=found.deflection,
        span=units.from_internal(analysis.longest_span, LENGTH),
        places=places_of(layout_variables(analysis, sites)),
        count=sum(position_set.count for position_set in found.position_sets),
        governing=found.governing,
        at=_frame_maker(analysis, chosen, responses, found.position_sets),
        warnings=found.warnings,
    )
