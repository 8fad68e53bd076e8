"""What a model with real bars tells a job that breaks them one by one."""

from collections.abc import Mapping, Sequence
from typing import Protocol

from scipy.sparse import csc_array, csr_array

from fem_grid.deck.bars import Break
from fem_grid.protocol import Array, Indices, Part

Key = tuple[str, int]  # of a part: "bar" and a segment, or "connector" and a connector


class Breakable(Protocol):
    """The basics are the forces, loads and sags of every segment. Each stress is a row over them."""

    @property
    def basics(self) -> csr_array:
        """As rows over the structure's vector."""

    @property
    def first_at_joint(self) -> Indices:
        """For each connector, the first of those that fail together, which stands for them all."""

    @property
    def segment_ends(self) -> Array:
        """(segments, 2, 2), in plan."""

    @property
    def found_broken(self) -> list[Key]:
        """The parts that the case gives as [[damage]]."""

    def fields_at(self, kind: str) -> Mapping[str, csr_array]:
        """The stresses at the stations, bars or connectors, as rows over the basics."""

    def by_segment(self, rows: csr_array) -> tuple[csr_array, Indices, Indices]:
        """Split rows into what each segment adds. Gives the shares, and the row and segment of each."""

    def sag_under(self, basics: csc_array) -> csr_array:
        """For the basics of some load vectors, a row to each: the sag of the joints, weighed by its load."""

    def part(self, key: Key) -> Part:
        """The part as a solver takes it."""

    def holds_together(self, keys: Sequence[Key]) -> bool:
        """Whether every panel is still in one piece without these parts."""

    def as_damage(self, key: Key) -> Break:
        """The part, by its name and its middle."""

    def role(self, key: Key) -> str:
        """Such as "cross" or "weld"."""
