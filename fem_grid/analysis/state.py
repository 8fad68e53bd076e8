"""A deck under one group of patches."""

from collections.abc import Sequence
from types import SimpleNamespace
from typing import TYPE_CHECKING, Any

import numpy as np
from scipy.sparse import csr_array

from fem_grid.analysis.deck import FactoredDeck
from fem_grid.analysis.places import deck_shape, places_of
from fem_grid.analysis.variables import place_variables
from fem_grid.build.arguments import places_of_points
from fem_grid.errors import InputError, choose, suggestion
from fem_grid.protocol import STATION_FIELDS, Array, Quantity, weighted
from fem_grid.units import LENGTH

if TYPE_CHECKING:
    from matplotlib.axes import Axes

# The power of length in an unknown. Slopes, rotations and a mesh's shapes have none.
_LENGTH_POWERS = {"w": 1, "ux": 1, "uy": 1, "w,sy": -1}


def unknown_sizes(deck: FactoredDeck) -> Array:
    """For each free unknown, the size in inches (to its power) of the case's unit of it."""
    names = deck.structure.unknown_names()[deck.model.free]
    sizes = np.ones(len(names))
    for name, power in _LENGTH_POWERS.items():
        sizes[names == name] = deck.units.length_size**power
    return sizes


class FieldValues(SimpleNamespace):
    """Each station field as an attribute."""

    def __getattr__(self, name: str) -> Any:
        raise AttributeError(f'This deck has no field "{name}". {suggestion(name, vars(self))}')


class State:
    """The deck's response to some patches, in the case's units. `Analysis.solve` makes it."""

    def __init__(self, deck: FactoredDeck, patches: Array, warnings: Sequence[str]) -> None:
        self._deck = deck
        self._patches = patches
        self._vector = deck.solver.states(patches[None])[:, 0]
        self.warnings = tuple(warnings)

    def _values(self, rows: csr_array, quantity: Quantity) -> Array:
        return self._deck.units.from_internal(rows @ self._vector, quantity.kind)

    def at(self, x: Any, y: Any) -> FieldValues:
        """Read every station field at one point, or at many.

        Args:
            x: The place along the main bars: a number in the case's unit of length, a text such as
                "2.5 ft", or an array.
            y: The place across the main bars, likewise. The two are broadcast together.

        Returns:
            An object with the attributes w, mx, my, mxy, vx and vy, and the bar stresses that the deck
            gives, such as main_bottom. Each is a number, or an array of the points' shape.

        Example:
            At midspan of a 60 in span, the moments of a cut add up to the beam's, 16 × (15 - 2.5):

            >>> import numpy as np
            >>> state = fem_grid.Analysis(panel).solve([tire])
            >>> y = np.linspace(0, 90, 181)
            >>> round(np.trapezoid(state.at(30, y).mx, y))
            200
        """
        deck = self._deck
        along, across = places_of_points(x, y, deck.units)
        if not along.size:
            raise InputError("There are no points. Give at least one x and y.")
        deck.require_on_deck(along, across)
        values = {}
        for name, rows in deck.model.probe(along.ravel(), across.ravel()).items():
            weights = deck.structure.stress_weights(name, (along.ravel(), across.ravel()))
            field = weighted(self._values(rows, STATION_FIELDS[name]), weights).reshape(along.shape)
            values[name] = field if field.ndim else float(field)
        return FieldValues(**values)

    @property
    def reactions(self) -> dict[str, float]:
        """The whole reaction of each support by its name, positive where it pushes up."""
        supports = self._deck.sites_of("support")
        forces = self._values(supports.fields["reaction"], supports.quantities["reaction"])
        return dict(zip(supports.labels["name"].tolist(), forces.tolist(), strict=True))

    @property
    def displacements(self) -> Array:
        """The value of each unknown, in the order of `Analysis.stiffness`."""
        sizes = unknown_sizes(self._deck)
        return self._vector[: len(sizes)] / sizes

    def plot(self, field: str = "mx", *, ax: "Axes | None" = None) -> "Axes":
        """Draw a station field in plan, with the patches and the supports.

        Args:
            field: Its name, such as "mx", "my", "w" or "main_bottom".
            ax: The matplotlib axes to draw on; those of a new figure if not given.

        Returns:
            The axes.

        Example:
            >>> axes = fem_grid.Analysis(panel).solve([tire]).plot("my")
            >>> axes.get_title(loc="left")
            'my (kip-in/in)'
        """
        from fem_grid.plotting.plan import plan_on

        deck = self._deck
        units = deck.units
        stations = deck.sites_of("station")
        field = choose(field, stations.fields, "field")
        quantity = stations.quantities[field]
        places = places_of(
            place_variables(stations, units) | place_variables(deck.sites_of("bearing"), units)
        )
        shape = deck_shape(deck.case, places, units.from_internal(deck.model.outline, LENGTH))
        plan = plan_on(ax, shape)
        values = self._values(stations.fields[field], quantity)
        plan.contours(weighted(values, deck.structure.stress_weights(field)))
        plan.tires(units.from_internal(self._patches[:, :4], LENGTH))
        plan.title(f"{field} ({units.label(quantity.kind)})")
        return plan.axes
