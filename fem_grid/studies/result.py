"""The outcome of the main job."""

import json
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

from fem_grid import __version__
from fem_grid.case.case import Case
from fem_grid.outcome import FORMAT, Outcome
from fem_grid.table import Cell, Table, figure

if TYPE_CHECKING:
    import xarray

_COORDINATES = ("x", "y", "name", "role")


def described(position: Mapping[str, Any]) -> str:
    """Where a load stood, in a few words."""
    words = [f"({figure(round(position['x'], 9))}, {figure(round(position['y'], 9))})"]
    if "vehicle" in position:
        words += [position["direction"]] + [position["vehicle"]] * position["vehicle"].startswith("FLM4")
    if "axle_spacing" in position:
        words.append(f"spacing {figure(position['axle_spacing'])}")
    if "truck_gap" in position:
        words.append(f"2 trucks, gap {figure(position['truck_gap'])}")
    return " ".join(words)


def _tidy(value: float, peak: float) -> float:
    """Rounding noise shown as the zero that it is."""
    return 0.0 if abs(value) < 1e-9 * peak else value


@dataclass(frozen=True, repr=False, eq=False)
class Result(Outcome):
    """Envelopes and governing positions of every load of a case, in the case's units."""

    job = "run"

    case: Case
    _summary: Mapping[str, Any]
    variables: Mapping[str, tuple[tuple[str, ...], Any, dict[str, str]]]
    warnings: tuple[str, ...]
    version: str = __version__  # the release that computed it

    def _figures(self) -> Mapping[str, Any]:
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

    @property
    def coordinates(self) -> list[str]:
        """The variables that say where a place is or what it is called."""
        kinds = {name: dimensions[0] for name, (dimensions, _, _) in self.variables.items()}
        return [name for name, kind in kinds.items() if name.removeprefix(f"{kind}_") in _COORDINATES]

    @cached_property
    def dataset(self) -> "xarray.Dataset":
        """Every envelope, labelled and with units. It holds the case and the summary too."""
        import xarray

        return xarray.Dataset(self.variables, attrs=self.attributes).set_coords(self.coordinates)

    def _unit(self, field: str) -> str:
        return self.variables[field][2]["units"]

    def _scale(self, load: Mapping[str, Any], field: str) -> float:
        return max(abs(peak["value"]) for peak in load["envelope"][field].values())

    def _peaks(self, name: str, load: Mapping[str, Any]) -> Table:
        length, force = self._unit("x"), self._unit("reaction")
        moves = load["positions"] > 1
        rows: list[list[Cell]] = []
        for field, sides in load["envelope"].items():
            for side, peak in sides.items():
                value, x, y = _tidy(peak["value"], self._scale(load, field)), peak["x"], peak["y"]
                stood = [described(peak["position"])] * moves
                rows.append(
                    [
                        field,
                        side,
                        value,
                        self._unit(field),
                        round(x, 9),
                        round(y, 9),
                        *stood,
                        peak.get("name", ""),
                    ]
                )
        columns = [
            "field",
            "",
            "value",
            "unit",
            f"x ({length})",
            f"y ({length})",
            *["load at"] * moves,
            "part",
        ]
        least, most = (
            figure(_tidy(load["applied"][side], abs(load["applied"]["max"]))) for side in ("min", "max")
        )
        title = f'Load "{name}": {load["positions"]:,} position{"s" * moves}, '
        title += f"{most if least == most else f'{least} to {most}'} {force} on the deck"
        return Table(title, columns, rows, " ".join(_factors(own) for own in load["factors"]).strip())

    def _points(self, name: str, load: Mapping[str, Any]) -> Table:
        fields = list(next(iter(load["points"].values())))
        sides = ("max", "min") if load["positions"] > 1 else ("max",)
        rows = [
            (
                point,
                side * (len(sides) > 1),
                *(_tidy(own[field][side], self._scale(load, field)) for field in fields),
            )
            for point, own in load["points"].items()
            for side in sides
        ]
        return Table(f'Load "{name}" at the named points, in the same units', ("point", "", *fields), rows)

    def load_tables(self, name: str) -> list[Table]:
        load = self._summary["loads"][name]
        tables = [self._peaks(name, load), *([self._points(name, load)] if load["points"] else [])]
        if sharing := load.get("sharing"):
            rows = [(bar["name"], bar["y"], round(100 * bar["share"], 1)) for bar in sharing["bars"]]
            width = f"Effective width: {figure(sharing['effective_width'])} {self._unit('x')}."
            columns = ("bar", f"y ({self._unit('x')})", "share %")
            title = f'Load "{name}": how the main bars share the governing strong moment'
            tables.append(Table(title, columns, [row for row in rows if abs(row[2]) >= 1], width))
        return tables

    def tables(self) -> list[Table]:
        return [table for name in self._summary["loads"] for table in self.load_tables(name)]


def _factors(own: Mapping[str, float]) -> str:
    live = (own["load_factor"], 1 + own["dynamic_allowance"], own["multiple_presence"])
    if live == (1, 1, 1) and own["dead_factor"] == 1:
        return ""
    return (
        "{}: tires × {:g} load factor × {:g} dynamic allowance × {:g} multiple presence; ".format(
            "One truck" if own["trucks"] == 1 else "Two trucks", *live
        )
        + f"any pressure or self-weight × {own['dead_factor']:g}."
    )
