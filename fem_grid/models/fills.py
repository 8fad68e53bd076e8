"""The concrete at each of some places on a deck, and the stresses that follow from it."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from fem_grid.deck.filled import FilledDeck
from fem_grid.protocol import Array, Indices


class Fills(NamedTuple):
    """Each zone's filled section, or None where the deck is open; and the zone of each place."""

    of_zone: Sequence[FilledDeck | None]
    zone: Indices

    def each(self, value: Callable[[FilledDeck], Any], where_open: Any) -> Array:
        """A value of the section at each place."""
        return np.array([value(fill) if fill else where_open for fill in self.of_zone])[self.zone]

    def gives(self, field: str) -> NDArray[np.bool_]:
        """Whether each place takes this stress on a filled section."""
        return self.each(lambda fill: field in fill.stresses, False).astype(bool)

    def groups(self) -> Iterator[tuple[FilledDeck, Indices]]:
        """Each filled section, with the places that have it."""
        for fill in dict.fromkeys(filter(None, self.of_zone)):
            zones = [number for number, other in enumerate(self.of_zone) if other == fill]
            if len(places := np.flatnonzero(np.isin(self.zone, zones))):
                yield fill, places
