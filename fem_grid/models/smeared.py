"""Bars' stresses and shears in a plate, which has no bars."""

from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

import numpy as np
from scipy.sparse import csc_array, csr_array, vstack

from fem_grid.deck.bar_effects import cross_moment_gain, lag_length, share_over_a_stringer, shear_stiffness
from fem_grid.deck.filled import FilledDeck
from fem_grid.deck.laboratory import full_set_up
from fem_grid.deck.properties import DeckProperties
from fem_grid.deck.stress import HEIGHTS, StressSection, sag_between_main_bars, smeared_sections
from fem_grid.models.corroded import CorrodedZones
from fem_grid.models.fills import Fills
from fem_grid.models.lazy import Lazy
from fem_grid.models.pressure import PressureGrid
from fem_grid.models.supported import scaled_rows
from fem_grid.parallel import compiled
from fem_grid.protocol import MAIN_SHEAR, Array, Indices, Sites

Probe = Callable[[Array, Array], Mapping[str, csr_array]]
Columns = tuple[Indices, Indices, Array]

SHEAR_STEP = 2.0  # inch, between the moments that give a bar's shear: two of them fit under any tire
TO_NO_MOMENT = 0.15  # of a span, from a continuous end

_GAUSS, _WEIGHTS = np.polynomial.legendre.leggauss(5)
_ONE_SIDED = (-1.5, 2.0, -0.5)  # a slope at the first of three evenly spaced points


def _arrays(matrix: csc_array) -> Columns:
    return (
        matrix.indptr.astype(np.int32, copy=False),
        matrix.indices.astype(np.int32, copy=False),
        matrix.data,
    )


@compiled
def _interleave(
    loads: Columns, pressures: Columns, last: int, count: int, entries: Indices, values: Array
) -> None:
    """Each column of the loads and then of the `count` pressures, which take the rows from `last` on."""
    at = np.uintp(0)
    for column in range(len(loads[0]) - 1):
        for entry in range(np.uintp(loads[0][column]), np.uintp(loads[0][column + 1])):
            entries[at] = loads[1][entry] + count * (loads[1][entry] == last)
            values[at] = loads[2][entry]
            at += np.uintp(1)
        for entry in range(np.uintp(pressures[0][column]), np.uintp(pressures[0][column + 1])):
            entries[at] = last + pressures[1][entry]
            values[at] = pressures[2][entry]
            at += np.uintp(1)


class Surroundings(NamedTuple):
    """Where some places lie among the supports and the bars."""

    bending_span: Array  # between the points of no moment in its span; infinite if the plate itself shears
    from_stringer: Array  # along x, to the nearest one over which the deck is continuous
    outer: Array | float = 0.0  # 1 on a panel's outer main bar


class SmearedBars:
    """The sections of a plate's bars, in each of its zones. `regions` are the fills of parts of the deck.

    `hogged_span` is the shortest span beside a stringer over which the deck is continuous, if there is one.
    """

    def __init__(
        self,
        deck: DeckProperties,
        zones: CorrodedZones,
        outline: Array,
        hogged_span: float | None,
        regions: Sequence[FilledDeck] = (),
    ) -> None:
        self._deck = deck
        self._sections = deck.plate_sections
        self._filled = deck.filled
        self._fills = zones.fills
        self._left = {"main": zones.section_left[:, 0], "cross": zones.section_left[:, 1]}
        of_fills = (name for fill in (deck.filled, *regions) if fill for name in fill.stresses)
        self.stresses = list(dict.fromkeys([*deck.stress_factors(), *of_fills]))
        bars = self._sections.bars
        self._sag = sag_between_main_bars(bars) if bars and bars.cross else 0.0
        self._pressures = PressureGrid(outline) if self._sag else None
        self.extras = 1 + (self._pressures.count if self._pressures else 0)
        self._lag = lag_length(bars) if bars and hogged_span else 0.0
        self._over_stringers = self._sections
        if bars and hogged_span and self._lag:
            self._over_stringers = smeared_sections(bars, share_over_a_stringer(bars, hogged_span))

    def _gains(self, spans: Array) -> Array:
        """The share of my that the main bars' shear adds, on each of these spans."""
        deck = self._deck
        bars = self._sections.bars
        assert bars and deck.rigidity
        stiffness = shear_stiffness(bars, deck.modulus)
        test = full_set_up(bars, deck.set_up).strong
        lengths, which = np.unique(spans, return_inverse=True)
        gains = [
            cross_moment_gain(deck.rigidity, stiffness, test, span) if span < np.inf else 0.0
            for span in lengths.tolist()
        ]
        return np.array(gains)[which]

    def _main_per_moment(self, fibre: str, around: Surroundings) -> Array:
        stresses = []
        for main, _, edge, _ in (self._over_stringers, self._sections):
            assert main
            inner = main.per_moment(fibre)
            stresses.append(inner + around.outer * ((edge or main).per_moment(fibre) - inner))
        return np.where(around.from_stringer < self._lag, stresses[0], stresses[1])

    @property
    def notes(self) -> list[str]:
        if self._pressures:
            return [
                "A cross bar's stress includes my_local: its own sag between main bars, and what the main "
                "bars' shear adds to my."
            ]
        if self._sections.cross and not self._filled:
            return ["A cross bar's stress leaves out its own sag between main bars, which are not known."]
        return []

    def with_pressures(self, loads: csc_array, patches: Array) -> csc_array:
        """The plate's load vectors, with the pressures put in before the last entry."""
        if self._pressures is None:
            return loads
        pressures = self._pressures.loads(patches)
        starts = (loads.indptr + pressures.indptr).astype(np.int32)
        entries, values = np.empty(starts[-1], np.int32), np.empty(starts[-1])
        last = loads.shape[0] - 1
        _interleave(_arrays(loads), _arrays(pressures), last, pressures.shape[0], entries, values)
        return csc_array((values, entries, starts), (last + self.extras, len(patches)))

    def local_moment(
        self, weak: csr_array, x: Array, y: Array, zone: Indices, around: Surroundings
    ) -> csr_array | None:
        """What bare cross bars take beyond the moment `weak`, whose vector ends with the `extras`."""
        if self._pressures is None:
            return None
        local = self._pressures.rows(x, y) * self._sag
        sag = csr_array((local.data, local.indices + (weak.shape[1] - self.extras), local.indptr), weak.shape)
        rows = sag + scaled_rows(weak, self._gains(around.bending_span))
        return scaled_rows(rows, self.fills(zone).each(lambda fill: 0.0, 1.0)) if any(self._fills) else rows

    def with_stresses(
        self, fields: Mapping[str, csr_array], x: Array, y: Array, zone: Indices, around: Surroundings
    ) -> dict[str, csr_array]:
        """The plate's own fields at these places, and each known fibre's stress."""
        count, width = fields["mx"].shape
        shape = (count, width - 1 + self.extras)
        found = {
            name: csr_array((rows.data, rows.indices, rows.indptr), shape) for name, rows in fields.items()
        }
        weak = found["my"]
        if (local := self.local_moment(weak, x, y, zone, around)) is not None:
            found["my_local"] = local
            weak = weak + local
        for name, factors in self.per_moment(zone, around).items():
            found[name] = scaled_rows(found["mx"] if name.startswith("main") else weak, factors)
        return found

    def fills(self, zone: Indices) -> Fills:
        return Fills(self._fills, zone)

    def per_moment(self, zone: Indices, around: Surroundings) -> dict[str, Array]:
        """Each stress under a unit moment, at places in these zones."""
        main, cross, _, _ = self._sections
        factors = {name: np.zeros(len(zone)) for name in self.stresses}
        for fibre in HEIGHTS:
            if main:
                factors[f"main_{fibre}"] = self._main_per_moment(fibre, around) / self._left["main"][zone]
            if cross:
                factors[f"cross_{fibre}"] = cross.per_moment(fibre) / self._left["cross"][zone]
        for fill, places in self.fills(zone).groups():
            for name, values in factors.items():
                values[places] = fill.bound(name)
        return factors

    def named(self, with_outer: bool) -> dict[str, StressSection]:
        """Every section that a stress is taken on."""
        sections = self._sections
        listed = []
        by_place = {"": sections, ", over a stringer": self._over_stringers} if self._lag else {"": sections}
        for where, placed in by_place.items():
            listed.append((f"main{where}", "main", placed.main))
            if with_outer and placed.outer != placed.main:
                listed.append((f"main, outer{where}", "main", placed.outer))
        listed.append(("cross", "cross", sections.cross))
        is_open = np.array([fill is None for fill in self._fills])
        named = {}
        for name, role, section in () if self._filled else listed:
            for left in sorted({1.0, *self._left[role][is_open].tolist()}, reverse=True) if section else ():
                assert section
                where = "" if left == 1 else f", where {left:.4g} of the section is left"
                named[name + where] = section.scaled(left)
        for number, fill in enumerate(dict.fromkeys(filter(None, self._fills)), start=1):
            where = "" if self._filled and number == 1 else f", in filled section {number}"
            named |= {name + where: section for name, section in fill.stress_sections().items()}
        return named


class BarEnds(NamedTuple):
    """Each main bar on each side of each support. The last three are as `mean_shears` takes them."""

    names: list[str]
    x: Array
    y: Array
    ends: Array
    step: Array
    free: Array


def mean_shears(probe: Probe, ends: Array, step: Array, free: Array) -> csr_array:
    """The mean shear per width across each of some short cuts, whose `ends` are (cuts, 2, 2).

    The plate's own shear is unbounded at some corners, and a bar's is not. It is the slope of the cut's
    whole moment, read at two `step`s along x, and the difference in twisting moment between its ends. An
    end that is `free`, (cuts, 2), has no twisting moment: Kirchhoff's edge force stands for it.
    """
    count = len(ends)
    along = (1 + _GAUSS[:, None, None]) / 2
    x, y = (ends[:, 0] + along * (ends[:, 1] - ends[:, 0])).transpose(2, 0, 1)
    x = x + np.array([1e-6, 1, 2])[:, None, None] * step
    moments = probe(x.ravel(), np.broadcast_to(y, x.shape).ravel())["mx"]
    slope = np.multiply.outer(np.outer(_ONE_SIDED, _WEIGHTS / 2), 1 / step)
    twists = probe((ends[..., 0].T + 1e-6 * step).ravel(), ends[..., 1].T.ravel())["mxy"]
    change = np.array([[-1], [1]]) * (1 - free.T) / (ends[:, 1, 1] - ends[:, 0, 1])
    weights = np.concatenate([slope.ravel(), change.ravel()])
    places = np.arange(len(weights))
    return csr_array((weights, (places % count, places))) @ vstack([moments, twists], format="csr")


def bar_shear_sites(probe: Probe, cuts: BarEnds, spacing: float) -> Sites:
    """The shear in the main bar at each of these cuts."""
    fields = Lazy({"main_shear": lambda: spacing * mean_shears(probe, cuts.ends, cuts.step, cuts.free)})
    return Sites("end", cuts.x, cuts.y, fields, {"main_shear": MAIN_SHEAR}, {"name": np.array(cuts.names)})
