"""The mesh lines along one direction, and the weights that give derivatives between them."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import pairwise
from math import ceil

import numpy as np

from fem_grid.models.hermite import shapes
from fem_grid.protocol import Array, Indices

_GROWTH = 0.2  # of an element's size, per distance from a place that needs small ones
_POWERS = np.arange(6)


@dataclass(frozen=True)
class Axis:
    """Nodes in order. Curvature is smooth within a stretch, and may jump from one to the next.

    At a joint two nodes stand at one place, and the element between them has no length.
    """

    nodes: Array
    stretches: Indices  # (stretches, 2): the first and last node of each

    @property
    def lengths(self) -> Array:
        return np.diff(self.nodes)

    @property
    def middles(self) -> Array:
        return (self.nodes[1:] + self.nodes[:-1]) / 2

    def node_at(self, place: float) -> int:
        return int(np.abs(self.nodes - place).argmin())

    def stretch_at(self, places: Array) -> Indices:
        """The stretch that holds each place; on a break, the one that follows it."""
        return np.searchsorted(self.nodes[self.stretches[1:, 0]], places + 1e-9, "right")

    def stations(self, more: Iterable[float] = ()) -> tuple[Array, Indices]:
        """Every stretch's nodes with that stretch, so that a break is reported from both sides.

        `more` are further places to report at.
        """
        extra = np.array([place for place in more if np.abs(self.nodes - place).min() > 1e-6])
        places = []
        for first, last in self.stretches:
            nodes = self.nodes[first : last + 1]
            places.append(np.sort([*nodes, *extra[(nodes[0] < extra) & (extra < nodes[-1])]]))
        return np.concatenate(places), np.repeat(np.arange(len(places)), [len(points) for points in places])

    def weights(self, places: Array, stretch: Indices) -> tuple[Indices, Indices, Array]:
        """Each place's element, the first of three nodes near it, and weights [place, order, 6 unknowns].

        Values and slopes come from the element's own cubic. Second and third derivatives come from the
        quintic through the three nodes, which is two orders more accurate.
        """
        first, last = self.stretches[stretch].T
        element = np.clip(np.searchsorted(self.nodes, places, "right") - 1, first, last - 1)
        h = self.lengths[element]
        t = (places - self.nodes[element]) / h
        smooth = last - first >= 2
        start = np.where(smooth, np.clip(element - (t < 0.5), first, last - 2), element)
        weights = np.zeros((len(places), 4, 6))
        cubic = shapes(t, h)
        later = element > start
        weights[~later, :, :4] = cubic[~later]
        weights[later, :, 2:] = cubic[later]
        three = self.nodes[start[smooth, None] + np.arange(3)]
        weights[smooth, 2:] = _quintic(three - places[smooth, None], h[smooth])
        return element, start, weights

    def longest_near(self, place: float, reach: float) -> float:
        """The length of the longest element that comes within `reach` of a place."""
        near = np.abs(self.middles - place) < reach + self.lengths / 2
        return float(self.lengths[near].max(initial=0))


def _quintic(offsets: Array, h: Array) -> Array:
    """Weights for the second and third derivative at 0 from values and slopes at three offsets."""
    z = (offsets / h[:, None])[:, :, None]
    values = z**_POWERS
    slopes = _POWERS * z ** np.maximum(_POWERS - 1, 0) / h[:, None, None]
    coefficients = np.linalg.inv(np.stack([values, slopes], axis=2).reshape(-1, 6, 6))
    return coefficients[:, 2:4] * np.stack([2 / h**2, 6 / h**3], axis=1)[:, :, None]


def _joined(marks: Sequence[float], more: Iterable[float], least: float) -> list[float]:
    """`marks`, and those of `more` that lie between them and would not make a sliver."""
    kept = sorted(marks)
    for mark in more:
        if kept[0] < mark < kept[-1] and min(abs(mark - other) for other in kept) > least:
            kept = sorted([*kept, mark])
    return kept


def _divided(start: float, stop: float, size: float, fine: Array, even: bool) -> Array:
    """The nodes after `start`, at most `size` apart and closer near each (from, to, size) of `fine`."""
    places = np.array([start, stop])
    wanted = np.full(2, size)
    if len(fine):
        places = np.linspace(
            start, stop, 2 + min(20_000, ceil(4 * (stop - start) / min(size, fine[:, 2].min())))
        )
        distance = np.maximum(0, np.maximum(fine[:, :1] - places, places - fine[:, 1:2]))
        wanted = np.minimum(size, (fine[:, 2:] + _GROWTH * distance).min(axis=0))
    elements = np.concatenate([[0], np.cumsum(np.diff(places) * 2 / (wanted[1:] + wanted[:-1]))])
    count = max(1, ceil(elements[-1] - 1e-6))
    if even and elements[-1] > 0.25:
        count += count % 2  # an even count puts a node at midspan
    nodes = np.interp(np.linspace(0, elements[-1], count + 1), elements, places)
    nodes[-1] = stop
    return nodes[1:]


def make_axis(
    ends: tuple[float, float],
    size: float,
    *,
    breaks: Iterable[float] = (),
    joints: Sequence[float] = (),
    marks: Iterable[float] = (),
    fine: Array | None = None,
) -> Axis:
    """Mesh lines on the ends, `joints` and `breaks`, and on each of `marks` that has room."""
    fine = np.empty((0, 3)) if fine is None else fine
    smallest = min(size, ends[1] - ends[0], *fine[:, 2])
    corners = _joined([*ends, *joints], breaks, smallest / 200)
    lines = _joined(corners, marks, smallest / 2)
    nodes = [ends[0]]
    stretches = []
    for low, high in pairwise(corners):
        if low in joints:
            nodes.append(low)
        first = len(nodes) - 1
        inner = [line for line in lines if low <= line <= high]
        for start, stop in pairwise(inner):
            nodes.extend(_divided(start, stop, size, fine, even=len(inner) == 2))
        stretches.append((first, len(nodes) - 1))
    return Axis(np.array(nodes), np.array(stretches))
