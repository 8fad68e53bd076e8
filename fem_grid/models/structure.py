"""What every model of a deck gives: its three linear parts, and its answers about itself."""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csc_array, csr_array

from fem_grid.deck.bars import BarLayout
from fem_grid.deck.cracking import NO_ALLOWANCE, Allowance
from fem_grid.deck.filled import FilledDeck
from fem_grid.deck.properties import DeckProperties
from fem_grid.deck.stress import StressSection
from fem_grid.errors import InputError
from fem_grid.models.added_beams import BeamOnNodes
from fem_grid.models.breakable import Breakable
from fem_grid.models.error import MODEL_ERRORS, gauges_for
from fem_grid.models.fills import Fills
from fem_grid.protocol import LINEAR, Array, Indices, Sites
from fem_grid.units import Units

EDGE_SHARE = 0.4  # of a panel's width: the most that counts as one edge, so that some interior is left
WEB_REACH = 1.5  # inch: a shear holds this far along a bar, so a region between two places is not missed


@dataclass(frozen=True)
class Restraint:
    """One support, as the points where it meets the deck."""

    name: str
    vertical: Indices  # the downward deflection at each point
    share: Array  # the length of support that each point stands for
    held: Indices  # every unknown that the support fixes, the vertical ones among them
    springs: csr_array | None = None  # the support's own stiffness, where it gives
    lifting: bool = False


class FieldChoice(NamedTuple):
    """Some fields at one kind of place; only on the bars of `role`, if there is one."""

    sites: str
    fields: tuple[str, ...]
    role: str = ""


class BarMoments(NamedTuple):
    """Each main bar's moment on one cut, with its name, its y and the width that it stands for."""

    rows: csr_array
    names: list[str]
    y: Array
    widths: Array


class Structure(ABC):
    """A deck before it is supported. Its vectors hold every unknown, then `extras` more entries.

    The extras are loads that a response needs, such as a beam's fixed-end moments. The last of
    them is the force that landed on the deck. The answers here are those of a smeared plate.
    """

    deck: DeckProperties
    stiffness: csr_array
    coordinates: Array
    extras: int
    outline: Array
    resolution: tuple[float, float]
    held: Indices  # unknowns fixed apart from any support, such as a rigid slide in plan
    in_plane: Indices = np.empty(0, int)  # unknowns that slide or turn in plan
    restraints: Sequence[Restraint]
    added_beams: Sequence[BeamOnNodes] = ()  # edge beams and banding bars
    notes: Sequence[str] = ()  # assumptions, for the report
    warnings: Sequence[str] = ()
    sections_are_per_width = True

    @abstractmethod
    def loads(self, patches: Array) -> csc_array: ...

    @abstractmethod
    def sites(self) -> Sequence[Sites]: ...

    @abstractmethod
    def probe(self, x: Array, y: Array) -> Mapping[str, csr_array]: ...

    @abstractmethod
    def unknown_names(self) -> NDArray[np.str_]:
        """What each unknown is, such as "w"."""

    @property
    @abstractmethod
    def spans(self) -> list[float]:
        """The distances between stringers, if they are known."""

    @property
    def clear_spans(self) -> list[float]:
        """The same between the edges of the stringers' flanges."""
        return self.spans

    @abstractmethod
    def span_lengths(self, x: Array, y: Array) -> dict[str, Array]:
        """For "spans" and "overhangs": the length of the one that each place is on, or else zero."""

    @property
    @abstractmethod
    def stringer_lines(self) -> Array:
        """The ends of the lines of support, (lines, 2, 2)."""

    @abstractmethod
    def region_weights(self, deck_weight: float) -> Array:
        """What regions and added beams weigh beyond the deck's own weight, as patches."""

    @property
    @abstractmethod
    def has_regions(self) -> bool:
        """Whether any part, or any strip of concrete, has its own stiffness."""

    @property
    def has_plain_regions(self) -> bool:
        """Whether any of those is known only by its stiffness, and not by its section."""
        return self.has_regions

    @property
    @abstractmethod
    def irregularities(self) -> list[str]:
        """In words, what sets it apart from square spans on rigid stringers."""

    @abstractmethod
    def near_free_edge(self, x: Array, y: Array) -> NDArray[np.bool_]:
        """Which of these places are so near a free edge or a joint that a wheel there spreads less."""

    @property
    def supports_give(self) -> bool:
        return any(restraint.springs is not None for restraint in self.restraints)

    def layout_summary(self, units: Units) -> dict[str, Any]:
        """Its supports and edges, for a result's summary."""
        return {}

    def coarse_mesh_warnings(self, patches: Array, units: Units) -> list[str]:
        """Warnings that the mesh is too coarse for patches, (patches, 5), that it was not made for."""
        return []

    @abstractmethod
    def stress_sections(self) -> dict[str, StressSection]:
        """Every section that a stress is taken on, by name."""

    @property
    def fills(self) -> list[FilledDeck]:
        """The filled sections that it was built with. An open deck has none."""
        return [self.deck.filled] if self.deck.filled else []

    @abstractmethod
    def fills_at(self, x: Array, y: Array) -> Fills:
        """The filled section at each of these points, on the side of any border that `probe` reads."""

    @property
    @abstractmethod
    def station_fills(self) -> Fills:
        """The same at the stations."""

    def allowance(self, fill: FilledDeck) -> Allowance:
        """What a verdict adds in this fill, as the model fixes the length over which it cracks."""
        return NO_ALLOWANCE

    def stress_weights(
        self, field: str, points: tuple[Array, Array] | None = None, *, for_verdict: bool = False
    ) -> Array | None:
        """What brings a field's rows to its true values, (2, places); None if they are true already.

        The places are these x and y, or else the stations. A verdict's weights include the `allowance`.
        """
        if not any(field in fill.stresses for fill in self.fills):
            return None
        fills = self.station_fills if points is None else self.fills_at(*points)
        return fills.each(
            lambda fill: fill.weights(field, self.allowance(fill) if for_verdict else NO_ALLOWANCE), LINEAR
        ).T

    def error_bound(self, response: str) -> float:
        """The factor on this field that covered 95 % of the peaks in the load tests."""
        return MODEL_ERRORS[self.validated_as][gauges_for(response)].bound

    @property
    def validated_as(self) -> str:
        """Which of the models in the load tests it is most like."""
        return "plate"

    @property
    def calibrated_bars(self) -> BarLayout | None:
        """The bars whose sections its stresses are taken on, if they are known."""
        return self.deck.sections.bars

    @property
    def bare_bar_warnings(self) -> list[str]:
        """Warnings that stresses in regions are taken on the bare bars.

        A model knows a region's stiffness, but not the sections that give it.
        """
        if not self.has_plain_regions or self.deck.filled:
            return []
        return [
            "Where a region or concrete stiffens the deck, the whole force is put on the bare bars, so their "
            "stresses are too high. Where a region softens it, the bars are thinned in the same proportion."
        ]

    def bending_fields(self) -> dict[str, FieldChoice]:
        """For each kind of bar, the stresses that can govern; or the moment, where no depth is known."""
        sections = self.deck.plate_sections
        choices = {}
        for role, moment, section in (("main", "mx", sections.main), ("cross", "my", sections.cross)):
            fields = (moment,) if section is None else self._governing_fibres(role, section)
            choices[role] = FieldChoice("station", fields)
        return choices

    def _governing_fibres(self, role: str, section: StressSection) -> tuple[str, ...]:
        """The fibres whose stress can govern: the farther one, as stress is proportional to the moment."""
        sections = [section]
        if not self.deck.filled:
            sections += [section for name, section in self.stress_sections().items() if name.startswith(role)]
        at_bottom = {section.per_moment("bottom") > -section.per_moment("top") for section in sections}
        return tuple(sorted(f"{role}_bottom" if bottom else f"{role}_top" for bottom in at_bottom))

    def shear_field(self) -> FieldChoice:
        """The shear in a main bar, or else the shear per width."""
        return FieldChoice("station", ("vx",))

    def softening(self, dx: float) -> float:
        """The share of the main bars' section that a region of this stiffness is taken to have left.

        A filled deck is softer where its concrete has cracked or gone, which leaves its steel whole.
        """
        assert self.deck.rigidity is not None
        return 1.0 if self.deck.filled else min(dx / self.deck.rigidity.dx, 1.0)

    @abstractmethod
    def web_left(self, x: Array, y: Array) -> Array:
        """The least `softening` within `WEB_REACH` of each place, along the main bars."""

    @property
    def joint_stress_fields(self) -> dict[str, str]:
        """For main and cross bars, the stress at the welds or rivets, or where those would be."""
        return {"main": "main_top", "cross": "cross_top"}

    def breaks(self) -> Breakable:
        """Its parts, as a solver can take them out."""
        raise InputError(
            'cracks can only be followed through real, open bars. Set model.kind = "grillage", and give an '
            "unfilled deck by its type or its bars."
        )

    def main_bar_moments(self, x: float, y: float) -> BarMoments | None:
        """The main bars' moments on the cut through this point along the supports; None with no bars."""
        return None

    def gauge_strain(self, role: str, x: Array, y: Array, fibre: str) -> csr_array | None:
        """What a gauge at the "top" or "bottom" of such a bar would read; None if there is no such bar."""
        deck = self.deck
        stresses = self.probe(x, y)
        if role in ("main", "cross"):
            name = f"{role}_{fibre}"
            return stresses[name] / deck.modulus if name in stresses else None
        # A lighter bar along x bends with the main bars, and is flush with their tops.
        section = deck.bars and (deck.bars.diagonal if role == "crimp" else deck.bars.secondary)
        if not section or deck.main is None:
            return None
        down = section.depth / deck.main.depth if fibre == "bottom" else 0.0
        return ((1 - down) * stresses["main_top"] + down * stresses["main_bottom"]) / deck.modulus
