"""Where a deck lies on its bridge: supports, edges, regions and joints.

With skew, every x here is measured along y = 0: the line called s is x = s + y tan(skew).
"""

from dataclasses import dataclass
from itertools import pairwise
from typing import Literal

import numpy as np

from fem_grid.deck.corrosion import Loss
from fem_grid.deck.filled import FilledDeck
from fem_grid.deck.rigidity import Rigidity
from fem_grid.deck.sections import BarSection
from fem_grid.protocol import Array

SupportKind = Literal["simple", "clamped", "lifting", "free"]
EdgeKind = Literal["free", "simple", "clamped"]

BOLT_STIFFNESS = 1000.0  # kip/in: an estimate for a snug 1/2 in splice bolt in shear, bending and bearing


@dataclass(frozen=True)
class SupportLine:
    """A stringer. A lifting one pushes but cannot pull; a free one is an end that nothing holds."""

    name: str
    x: float
    kind: SupportKind = "simple"
    spring: float | None = None  # force per deflection, per length of support
    ei: float | None = None  # of a stringer that bends between floor beams
    floor_beams: tuple[float, ...] = ()  # their y
    flange_width: float = 0.0
    concrete_width: float = 0.0  # of a strip cast into the deck over this stringer


@dataclass(frozen=True)
class Zone:
    """A part of the deck with its own stiffness and, if given, its own weight per unit area."""

    x: tuple[float, float]
    y: tuple[float, float]
    rigidity: Rigidity
    weight: float | None = None
    is_cracked: bool = False  # where a filled deck hogs, and not a region of the user's
    filled: FilledDeck | None = None  # its own concrete


@dataclass(frozen=True)
class Splice:
    """Two panels meet at `y`, their outer main bars `gap` apart. With no bolts they act alone."""

    y: float
    gap: float
    bolt_spacing: float | None


@dataclass(frozen=True)
class AddedBeam:
    """An edge beam along the main bars at y = `place`, or a banding bar across their ends at x = `place`."""

    name: str
    is_along_bars: bool
    place: float
    ei: float
    section: BarSection | None = None


@dataclass(frozen=True)
class Plan:
    supports: tuple[SupportLine, ...]  # in order of x
    start: float
    end: float
    width: float
    edge_strip: float = 0.0
    tan_skew: float = 0.0
    edges: tuple[EdgeKind, EdgeKind] = ("free", "free")
    zones: tuple[Zone, ...] = ()
    splices: tuple[Splice, ...] = ()  # in order of y
    cross_bar_at: float | None = None  # the x of any one cross bar or row of rivets
    losses: tuple[Loss, ...] = ()
    beams: tuple[AddedBeam, ...] = ()

    @property
    def holding(self) -> list[SupportLine]:
        return [line for line in self.supports if line.kind != "free"]

    @property
    def spans(self) -> list[float]:
        return [right.x - left.x for left, right in pairwise(self.holding)]

    @property
    def fills(self) -> list[FilledDeck]:
        """The sections of the regions that have concrete of their own."""
        return list(dict.fromkeys(zone.filled for zone in self.zones if zone.filled))

    @property
    def sides(self) -> tuple[float, float]:
        """The least and the greatest y that takes load. A supported edge has no strip beyond it."""
        low, high = (self.edge_strip if edge == "free" else 0.0 for edge in self.edges)
        return 0.0 - low, self.width + high

    @property
    def panels(self) -> list[tuple[float, float]]:
        """The y of each panel's two outer main bars."""
        marks = [0.0]
        for splice in self.splices:
            marks += [splice.y - splice.gap / 2, splice.y + splice.gap / 2]
        marks.append(self.width)
        return list(zip(marks[::2], marks[1::2], strict=True))

    @property
    def free_edges(self) -> list[float]:
        """The y of each panel's outer main bars, but for those that a support holds."""
        bars = [bar for panel in self.panels for bar in panel]
        return bars[int(self.edges[0] != "free") : len(bars) - int(self.edges[1] != "free")]

    @property
    def outline(self) -> Array:
        low, high = self.sides
        corners = ((self.start, low), (self.end, low), (self.end, high), (self.start, high))
        return np.array([(s + y * self.tan_skew, y) for s, y in corners])

    @property
    def faces(self) -> list[tuple[str, float]]:
        """The edges of the stringers' flanges that lie under the deck, each with its stringer's name."""
        reach = float(np.hypot(1, self.tan_skew)) / 2
        edges = []
        for line in self.holding:
            if line.flange_width:
                edges += [(line.name, line.x + side * reach * line.flange_width) for side in (-1, 1)]
        return [(name, place) for name, place in edges if self.start < place < self.end]

    def joint_at(self, y: float) -> Splice | None:
        """The joint that has one of its two outer main bars at this y, if there is one."""
        return next((splice for splice in self.splices if abs(y - splice.y) < splice.gap / 2 + 1e-6), None)

    def crossings(self, s: Array, y: Array) -> tuple[Array, Array]:
        """The x and y at which each of the lines s meets each of the lines y."""
        across = np.tile(y, len(s))
        return np.repeat(s, len(y)) + across * self.tan_skew, across

    def bolts(self, spacing: float) -> Array:
        """Where the bolts of a splice are: evenly along the deck, centred on its length."""
        count = max(1, round((self.end - self.start) / spacing))
        return (self.start + self.end) / 2 + spacing * (np.arange(count) - (count - 1) / 2)
