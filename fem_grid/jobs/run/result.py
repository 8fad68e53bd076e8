"""The outcome of the main job."""

import json
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property, partial
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from fem_grid import __version__
from fem_grid.analysis.places import MESHED_PLACES, places_of
from fem_grid.analysis.variables import coordinate_names
from fem_grid.case.case import Case
from fem_grid.errors import InputError, choose
from fem_grid.io.vtu import point_mesh
from fem_grid.jobs.run.tables import ResultTables
from fem_grid.jobs.run.views import DeckResults
from fem_grid.outcome import FORMAT, Outcome
from fem_grid.table import Table

if TYPE_CHECKING:
    import pyvista
    import xarray
    from matplotlib.axes import Axes


@dataclass(frozen=True, repr=False, eq=False)
class Result(Outcome):
    """Envelopes and governing positions of every load of a case, in the case's units."""

    case: Case
    _summary: Mapping[str, Any]
    variables: Mapping[str, tuple[tuple[str, ...], Any, dict[str, str]]]
    warnings: tuple[str, ...]
    version: str = __version__  # the release that computed it

    def _job_summary(self) -> Mapping[str, Any]:
        return self._summary

    @property
    def attributes(self) -> dict[str, Any]:
        return {
            "fem_grid_format": FORMAT,
            "fem_grid_version": self.version,
            "units": self.case.units,
            "source": self.case.source.replace("\\", "/").rpartition("/")[2],
            "case": json.dumps(self.case.as_keys()),
            "summary": json.dumps(self.summary()),
        }

    @cached_property
    def dataset(self) -> "xarray.Dataset":
        """Every envelope, labelled and with units. It holds the case and the summary too."""
        import xarray

        return xarray.Dataset(self.variables, attrs=self.attributes).set_coords(
            coordinate_names(self.variables)
        )

    @cached_property
    def _views(self) -> DeckResults:
        return DeckResults(self.case, self.summary(), self.variables)

    def plot(
        self,
        field: str = "mx",
        load: str | None = None,
        *,
        extreme: str | None = None,
        governing: bool = False,
        ax: "Axes | None" = None,
        window: ArrayLike | None = None,
        turned: bool = False,
    ) -> "Axes":
        """Draw one field's envelope in plan, with the supports and the peak.

        Args:
            field: Its name, such as "mx", "w", "bar_bottom" or "line_reaction".
            load: The name of a load; the first if not given.
            extreme: "max" or "min"; the one with the peak of greater size if not given.
            governing: Draw the field with the load where it gives the peak, in place of the envelope.
                A result keeps this for mx and my, and for the greatest w.
            ax: The matplotlib axes to draw on; those of a new figure if not given.
            window: The part to show, as [[least x, least y], [most x, most y]] in the case's unit of length.
            turned: On your own axes, lay y across the page, which suits a wide deck.

        Returns:
            The axes.

        Example:
            >>> result = fem_grid.run(panel.replace(load=[{"name": "tire", "patches": [tire]}]))
            >>> result.plot("reaction", load="tire").get_title(loc="left")
            'reaction max = 8 kip'
        """
        from fem_grid.jobs.run.plot import plot_field
        from fem_grid.plotting.plan import plan_on

        loads = {loaded.load.name: loaded for loaded in self._views.loaded()}
        name = next(iter(loads)) if load is None else load
        loaded = loads[name if name in loads else choose(name, loads, "load")]
        box = None if window is None else np.asarray(window, float)
        if box is not None and (box.shape != (2, 2) or not (box[0] < box[1]).all()):
            raise InputError("window is no box. Give [[least x, least y], [most x, most y]].")
        new_plan = partial(plan_on, ax, self._views.shape, box, turned)
        return plot_field(loaded, field, extreme, governing, new_plan).axes

    def to_pyvista(self, places: str = "station") -> "pyvista.UnstructuredGrid":
        """Give the envelopes as a mesh, like that of the VTU files.

        Args:
            places: "station" for the deck's surface; for a grillage also "bar" or "connector".

        Returns:
            A mesh in the case's units, with an array "LOAD.FIELD.max" and ".min" for each load and field.

        Example:
            >>> result = fem_grid.run(panel.replace(load=[{"name": "tire", "patches": [tire]}]))
            >>> round(float(result.to_pyvista()["tire.mx.max"].max()), 1)
            7.0
        """
        import pyvista

        known = places_of(self.variables)
        chosen = known[choose(places, [kind for kind in known if kind in MESHED_PLACES], "kind of place")]
        names = [load.name for load in self.case.load]
        return pyvista.from_meshio(point_mesh(chosen.points_in_space, chosen.cells, chosen.point_data(names)))

    @property
    def tabulated(self) -> ResultTables:
        return ResultTables(self.case, self._summary, self.variables)

    def conclusions(self) -> list[str]:
        return self.tabulated.conclusions()

    def tables(self) -> list[Table]:
        return self.tabulated.tables()
