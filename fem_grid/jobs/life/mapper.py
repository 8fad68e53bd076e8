"""Damage over the whole deck, and against the wheel line, from a sample of the traffic."""

from dataclasses import dataclass, replace
from functools import cached_property, partial
from math import ceil, floor

import numpy as np
from scipy.sparse import csr_array

from fem_grid.analysis.influence_lines import SCOUTING, Lane
from fem_grid.analysis.tire_tables import Reading, Tile, TireTables, cutoff_for
from fem_grid.fatigue.passages import every_passage, packed
from fem_grid.fatigue.tally import Material
from fem_grid.jobs.life.places import DetailPlaces
from fem_grid.loads.fleet import Fleet
from fem_grid.loads.stream import Stream
from fem_grid.loads.traffic import LINE_STEP, Wander
from fem_grid.progress import track
from fem_grid.protocol import Array, Indices, weighted
from fem_grid.solve.batches import BATCH

_PASSAGES = 8e6  # that a map of a file's trucks may take
_SAMPLE = (24, 200)  # the least and most trucks that stand for a file
_LINES_AT_ONCE = 8  # wheel lines
_TILE_ROWS = 512
_TIRE_LENGTHS = 4  # more than this many are rounded to an inch
_FEW_ROWS = 256  # so few are taken from their influence surfaces
_MOST_LINES = 400
_MAP_ERROR = 0.05  # of a place's damage, from the long steps and the sample of trucks
_SAME_DAMAGE = 0.01


@dataclass(frozen=True, eq=False)
class DamageMap:
    places: DetailPlaces
    by_row: Array  # the damage of one truck

    @cached_property
    def damage(self) -> Array:
        """At each place, by the worst of its stresses."""
        return self.by_row.reshape(len(self.places.stresses), -1).max(axis=0)

    def contenders(self, least: int) -> Indices:
        """The rows that the map's own error could hide the worst among: at least so many, worst first.

        A uniform deck has hundreds that tie, so one stands for all of its stress with the same damage.
        """
        order = np.argsort(-self.by_row, kind="stable")
        close = order[self.by_row[order] > (1 - 2 * _MAP_ERROR) * self.by_row.max()]
        band = (self.by_row[close] / self.by_row.max() / _SAME_DAMAGE).astype(int)
        kinds = np.column_stack([band, close // len(self.places.x)])
        firsts = np.unique(kinds, axis=0, return_index=True)[1]
        return order[np.union1d(np.arange(least), firsts)]


@dataclass(frozen=True, eq=False)
class DamageMapper:
    """Sends the traffic over many places or many wheel lines."""

    road: Lane
    stream: Stream
    wheel_line: float
    wander: Wander

    @property
    def wheel_paths(self) -> list[tuple[float, float]]:
        """Across traffic, the two sides of each tire of the commonest axle, on the wheel line."""
        fleet = self.stream.sample(100)
        kind = fleet.footprints[np.bincount(fleet.footprint).argmax()]
        centres = self.road.tires_on_deck(kind, self.wheel_line).tolist()
        return [(centre - kind.width / 2, centre + kind.width / 2) for centre in centres]

    def sample(self, crossings: int) -> Fleet:
        """The trucks that stand for the traffic. The more places that each must cross, the fewer."""
        most = int(np.clip(_PASSAGES / crossings, *_SAMPLE))
        fleet = self.stream.sample(most if self.stream.screening else self.stream.trucks).compact()
        return (
            fleet.compact(1.0) if len(fleet.footprints) > _TIRE_LENGTHS and self.stream.tires.grows else fleet
        )

    def count(self, lines: Array, material: Material, fleet: Fleet) -> tuple[Array, Array]:
        """The damage and the greatest range on each of these lines, (lines, footprints, places)."""
        passages = every_passage(fleet, np.ones(len(lines)))
        counted = material.count_on_all_cores(packed(lines, SCOUTING * self.road.step), fleet, passages)
        ranges = (counted.highest - counted.lowest).reshape(len(lines), -1)
        return counted.damage.reshape(len(lines), -1) @ fleet.count, ranges.max(axis=1)

    def _sweep(
        self, rows: csr_array, material: Material, fleet: Fleet, wheel_lines: Array
    ) -> tuple[Array, Array]:
        """The damage and the greatest range of a few rows, each (wheel lines, rows)."""
        places = self.road.places[::SCOUTING]
        damage, ranges = np.zeros((2, len(wheel_lines), rows.shape[0]))
        blocks = [slice(first, first + _FEW_ROWS) for first in range(0, rows.shape[0], _FEW_ROWS)]
        with track("Wheel lines", len(wheel_lines) * len(blocks)) as advance:
            for block in blocks:
                influence = self.road.solver.influence(rows[block])
                for index, line in enumerate(wheel_lines):
                    lines = [self.road.crossing(influence, kind, line, places) for kind in fleet.footprints]
                    damage[index, block], ranges[index, block] = self.count(
                        np.stack(lines, axis=1), material, fleet
                    )
                    advance(1)
        return damage, ranges

    def _everywhere(
        self, places: DetailPlaces, material: Material, fleet: Fleet, wheel_lines: Array
    ) -> Array:
        """The damage of many rows, (wheel lines, rows), from the tables that the truck search uses."""
        damage = np.zeros((len(wheel_lines), places.rows.shape[0]))
        along = self.road.places[::SCOUTING]
        way = 1 if along[-1] > along[0] else -1
        where = np.tile(np.column_stack([places.x, places.y]), (len(places.stresses), 1))

        def count(first_line: int, tile: Tile) -> None:
            first_line += tile.corner[1]
            for first, table in zip(range(0, len(tile.rows), BATCH), tile.tables, strict=True):
                rows = tile.rows[first : first + BATCH]
                lines = table[:, ::way, :, : len(rows)].transpose(2, 3, 0, 1)
                found = self.count(lines.reshape(-1, *lines.shape[2:]), material, fleet)[0]
                damage[first_line : first_line + len(lines), rows] = found.reshape(len(lines), -1)

        for first in range(0, len(wheel_lines), _LINES_AT_ONCE):
            axles = self.road.axles(
                fleet.footprints, along[::way], wheel_lines[first : first + _LINES_AT_ONCE]
            )
            reading = Reading(places.rows, where, np.arange(len(where)), _TILE_ROWS, partial(count, first))
            TireTables(self.road.solver, axles).read(reading)
        return damage

    def map(self, places: DetailPlaces, material: Material) -> DamageMap:
        if len(parts := places.by_weights()) > 1:
            by_row = np.empty(places.rows.shape[0])
            for rows, part in parts:
                by_row[rows] = self.map(part, material).by_row
            return DamageMap(places, by_row)
        material = replace(material, weights=places.weights_of(0))
        offsets, shares = self.wander
        # On a large deck. Damage changes smoothly as a tire moves along the main bars, but not across them.
        if cutoff_for(self.road.solver) and self.road.along == 1:
            offsets, shares = self.wander.thinned(min(kind.width for kind in self.stream.footprints) / 5)
        fleet = self.sample(places.rows.shape[0] * len(offsets))
        wheel_lines = self.wheel_line + offsets
        if places.rows.shape[0] <= _FEW_ROWS:
            return DamageMap(places, shares @ self._sweep(places.rows, material, fleet, wheel_lines)[0])
        return DamageMap(places, shares @ self._everywhere(places, material, fleet, wheel_lines))

    def _wheel_lines(self, fleet: Fleet) -> Array:
        """Every wheel line that puts a tire on the deck, in even steps from the case's own."""
        reach = max(max(kind.across) + kind.width / 2 for kind in fleet.footprints)
        low, high = self.road.sides[0] - reach, self.road.sides[1] + max(k.width for k in fleet.footprints)
        step = max(LINE_STEP, (high - low) / _MOST_LINES)
        steps = np.arange(floor((low - self.wheel_line) / step), ceil((high - self.wheel_line) / step) + 1)
        return self.wheel_line + step * steps

    def against_wheel_line(self, rows: csr_array, material: Material) -> tuple[Array, Array]:
        """Wheel lines, and the damage of the worst of these rows as the traffic wanders about each."""
        fleet = self.sample(rows.shape[0] * 100)
        lines = self._wheel_lines(fleet)
        damage, _ = self._sweep(rows, material, fleet, lines)
        beside = lines[:, None] + self.wander.offsets
        wandering = [np.interp(beside, lines, row, 0.0, 0.0) @ self.wander.shares for row in damage.T]
        return lines, np.max(wandering, axis=0)

    def axle_range(self, row: csr_array, material: Material, axle: Fleet) -> float:
        """The range that one axle gives on its worst wheel line."""
        lines = self._wheel_lines(axle)
        worst = lines[self._sweep(row, material, axle, lines)[1].argmax()]
        closer = worst + (lines[1] - lines[0]) * np.linspace(-1, 1, 9)
        fine = self.road.lines(row, closer).of(0, axle.footprints)
        return float(axle.load[0] * np.ptp(weighted(fine, material.weights), axis=2).max())

    def abreast(self, found: DamageMap) -> Indices:
        """For each stress, the row numbers of the places abreast of its worst one, across traffic."""
        places = found.places
        along = (places.x, places.y)[self.road.along]
        reach = self.road.solver.model.resolution[self.road.along] / 8
        worst = found.by_row.reshape(len(places.stresses), -1).argmax(axis=1)
        return np.flatnonzero(np.abs(along - along[worst, None]) <= reach)
