"""A row of wheels rolled along a continuous beam: the analysis behind every strip method."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from fem_grid.protocol import Array

_DIVISIONS = 60  # of each span, for sections and for wheel positions
_POINT = 1e-4  # inch: the length that stands for a point load


class WheelRow(NamedTuple):
    """Wheels in a line along the main bars."""

    places: tuple[float, ...]
    forces: tuple[float, ...]


class BeamPeak(NamedTuple):
    """The largest size of a response, the section where it acts, and where the wheels' centres stand."""

    value: float
    section: float
    wheels: tuple[float, ...]


@dataclass(frozen=True, eq=False)
class BeamEnvelope:
    """What a row of wheels can do to a beam. Places are measured from the first support."""

    sagging: tuple[BeamPeak, ...]  # at each section; hogging is positive too
    hogging: tuple[BeamPeak, ...]
    shear: BeamPeak
    deflections: tuple[BeamPeak, ...]  # times EI, in each span

    @property
    def moment(self) -> BeamPeak:
        return max(*self.sagging, *self.hogging)


class _Span(NamedTuple):
    """The moments at one span's sections, (sections, positions), and the shears at its two ends."""

    moments: Array
    shears: Array


def _support_moments(lengths: Array, turns: Array) -> Array:
    """Solve the three-moment equation. The end supports take no moment."""
    moments = np.zeros_like(turns)
    if len(lengths) > 1:
        shared = np.diag(lengths[1:-1], 1)
        flexibility = np.diag(2 * (lengths[:-1] + lengths[1:])) + shared + shared.T
        moments[1:-1] = np.linalg.solve(flexibility, turns[1:-1])
    return moments


def _loaded(lengths: Array, centres: Array, forces: Array, spread: float) -> list[_Span]:
    """Each span under wheels at these centres, (positions, wheels). What is beyond the ends does nothing."""
    starts = np.cumsum(lengths) - lengths
    turns = np.zeros((len(lengths) + 1, len(centres)))
    simple = []
    for index, (start, length) in enumerate(zip(starts, lengths, strict=True)):
        near = np.flatnonzero((np.abs(centres - start - length / 2) < (length + spread) / 2).any(axis=1))
        first = np.clip(centres[near] - start - spread / 2, 0, length)
        last = np.clip(centres[near] - start + spread / 2, 0, length)
        loads = forces * (last - first) / spread
        middle = (first + last) / 2
        for side in (-1, 1):  # two Gauss points are exact for these cubics
            a = middle + side * (last - first) / np.sqrt(12)
            b = length - a
            turns[index, near] -= (loads / 2 * a * b * (length + b) / length).sum(axis=1)
            turns[index + 1, near] -= (loads / 2 * a * b * (length + a) / length).sum(axis=1)
        right = (loads * middle / length).sum(axis=1)
        left = loads.sum(axis=1) - right
        x = np.linspace(0, length, _DIVISIONS + 1)[:, None, None]
        passed = np.clip(x, first, last)
        behind = (forces * (passed - first) / spread * (x - (first + passed) / 2)).sum(axis=2)
        simple.append((near, left * x[:, 0] - behind, np.array([left, -right])))
    over = _support_moments(lengths, turns)
    along = np.linspace(0, 1, _DIVISIONS + 1)[:, None]
    spans = []
    for length, (left, right), (near, sagging, end_shears) in zip(
        lengths, pairwise(over), simple, strict=True
    ):
        moments = left * (1 - along) + right * along
        moments[:, near] += sagging
        shears = np.tile((right - left) / length, (2, 1))
        shears[:, near] += end_shears
        spans.append(_Span(moments, shears))
    return spans


def moment_at(spans: Sequence[float], row: WheelRow, section: float) -> float:
    """The sagging moment at a section under point loads that stand at the row's own places."""
    lengths = np.array(spans, float)
    loaded = _loaded(lengths, np.array([row.places]), np.array(row.forces), _POINT)
    moments = np.concatenate([span.moments[:, 0] for span in loaded])
    return float(np.interp(section, _sections(lengths).ravel(), moments))


def _sections(lengths: Array) -> Array:
    """(spans, sections)."""
    starts = np.cumsum(lengths) - lengths
    return starts[:, None] + lengths[:, None] * np.linspace(0, 1, _DIVISIONS + 1)


def _positions(sections: Array, row: WheelRow, spread: float) -> Array:
    """Each wheel in turn at each section and flush with each support, with the row either way round."""
    stops = np.concatenate([sections.ravel(), sections[:, 0] + spread / 2, sections[:, -1] - spread / 2])
    places = np.array(row.places)
    from_leader = places - places[:, None]
    offsets = np.concatenate([from_leader, -from_leader])
    return (stops[:, None, None] + offsets).reshape(-1, len(places))


def _deflections(moments: Array, length: float) -> Array:
    """EI times the deflection, by the moment-area method."""
    x = np.linspace(0, length, _DIVISIONS + 1)
    unit_load_moments = np.minimum.outer(x, x) * (length - np.maximum.outer(x, x)) / length
    return unit_load_moments @ moments * length / _DIVISIONS


@lru_cache(maxsize=64)
def envelope(spans: tuple[float, ...], row: WheelRow, spread: float = 0.0) -> BeamEnvelope:
    """Roll a row of wheels, each `spread` long, along a beam that is continuous over these spans."""
    lengths = np.array(spans, float)
    spread = max(spread, _POINT)
    sections = _sections(lengths)
    centres = _positions(sections, row, spread)

    def peak(values: Array, section: float) -> BeamPeak:
        return BeamPeak(
            max(float(values.max()), 0.0), float(section), tuple(centres[values.argmax()].tolist())
        )

    sagging: list[BeamPeak] = []
    hogging: list[BeamPeak] = []
    shears: list[BeamPeak] = []
    deflections = []
    loaded = _loaded(lengths, centres, np.array(row.forces, float), spread)
    for span, length, places in zip(loaded, lengths, sections, strict=True):
        sagging += map(peak, span.moments, places)
        hogging += map(peak, -span.moments, places)
        shears += map(peak, np.abs(span.shears), places[[0, -1]])
        deflections.append(max(map(peak, _deflections(span.moments, length), places)))
    return BeamEnvelope(tuple(sagging), tuple(hogging), max(shears), tuple(deflections))


def extreme_moments(spans: Sequence[float], row: WheelRow, spread: float = 0.0) -> tuple[float, float]:
    """The largest sagging and hogging moments, both positive, with each wheel `spread` long."""
    rolled = envelope(tuple(spans), row, spread)
    return max(rolled.sagging).value, max(rolled.hogging).value
