"""What governs in a result, as sentences and tables."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import groupby
from textwrap import fill
from typing import Any, NamedTuple

from fem_grid.analysis.variables import Variable
from fem_grid.case.case import Case
from fem_grid.case.load import Load
from fem_grid.jobs.run.sections import sections_tables
from fem_grid.table import Cell, Table, counted, figure

HEADLINES = {  # what a reader looks for first, in that order
    "mx": "Strong moment, mx",
    "face_mx": "mx at a flange's edge",
    "my": "Weak moment, my",
    "w": "Deflection, w",
    "vx": "Strong shear, vx",
    "main_shear": "Main bar, shear",
    "main_top": "Main bar, top",
    "main_bottom": "Main bar, bottom",
    "cross_top": "Cross bar, top",
    "cross_bottom": "Cross bar, bottom",
    "main_reinforcement": "Reinforcement along x",
    "main_lower_reinforcement": "Lowest reinforcement along x",
    "cross_reinforcement": "Reinforcement along y",
    "cross_lower_reinforcement": "Lowest reinforcement along y",
    "edge_moment": "Edge beam, moment",
    "edge_top": "Edge beam, top",
    "edge_bottom": "Edge beam, bottom",
    "bar_top": "Any bar, top",
    "bar_bottom": "Any bar, bottom",
    "bar_shear": "Any bar, shear",
    "connector_main_stress": "Joint, bar along x",
    "connector_cross_stress": "Joint, bar across",
    "connector_fx": "Connector, force along x",
    "connector_fy": "Connector, force along y",
    "connector_fz": "Connector, vertical force",
    "reaction": "Reaction",
}
_SMEARED = ("vx", "main_top", "main_bottom", "cross_top", "cross_bottom")  # the bars' own values say more
_BAR_STRESSES = tuple(field for field in HEADLINES if field.endswith(("_top", "_bottom")))
# Of these, only the size matters.
_UNSIGNED = (
    "vx",
    "main_shear",
    "bar_shear",
    "connector_fx",
    "connector_fy",
    "connector_fz",
)
_TRACE = 0.01  # of the peak of the other sign


class Extreme(NamedTuple):
    """A field's largest or smallest value under one load."""

    field: str
    side: str
    value: float
    load: str
    peak: Mapping[str, Any]


def described(position: Mapping[str, Any]) -> str:
    """Where a load stood, in a few words."""
    words = [f"({figure(round(position['x'], 9))}, {figure(round(position['y'], 9))})"]
    if "vehicle" in position:
        words.append(position["direction"])
        if position["vehicle"].startswith("FLM4"):
            words.append(position["vehicle"])
    if "axle_spacing" in position:
        words.append(f"spacing {figure(position['axle_spacing'])}")
    if "truck_gap" in position:
        words.append(f"2 trucks, gap {figure(position['truck_gap'])}")
    return " ".join(words)


def _from_to(ends: Sequence[float]) -> str:
    return " to ".join(dict.fromkeys(figure(round(end, 6) + 0.0) for end in ends))


def _tidy(value: float, peak: float) -> float:
    """Rounding noise shown as the zero that it is."""
    return 0.0 if abs(value) < 1e-9 * peak else value


class ResultTables:
    """Made from a result's summary and variables, in the case's units."""

    def __init__(self, case: Case, summary: Mapping[str, Any], variables: Mapping[str, Variable]) -> None:
        self.case = case
        self._summary = summary
        self.variables = variables

    def _unit(self, field: str) -> str:
        return self.variables[field][2]["units"]

    def _scale(self, load: Mapping[str, Any], field: str) -> float:
        return max(abs(peak["value"]) for peak in load["envelope"][field].values())

    def _extreme(self, name: str, field: str, side: str) -> Extreme:
        load = self._summary["loads"][name]
        peak = load["envelope"][field][side]
        return Extreme(field, side, _tidy(peak["value"], self._scale(load, field)), name, peak)

    @property
    def _fields(self) -> list[str]:
        return list(next(iter(self._summary["loads"].values()))["envelope"])

    def governing(self, names: Sequence[str]) -> list[Extreme]:
        """The worst of these loads in each headline field, and in its other sign if that is above a trace."""
        fields = set(self._fields) - set(_SMEARED if "bar_top" in self._fields else ())
        found = []
        for field in HEADLINES:
            if field not in fields:
                continue
            most = max(
                (self._extreme(name, field, "max") for name in names), key=lambda extreme: extreme.value
            )
            least = min(
                (self._extreme(name, field, "min") for name in names), key=lambda extreme: extreme.value
            )
            greater, lesser = (least, most) if -least.value > (1 + 1e-6) * most.value else (most, least)
            reverses = most.value * least.value < 0 and abs(lesser.value) > _TRACE * abs(greater.value)
            found += [most, least] if reverses and field not in _UNSIGNED else [greater]
        return found

    def _table(self, title: str, extremes: Sequence[Extreme], note: str, named: bool = False) -> Table:
        moving = {name for name, load in self._summary["loads"].items() if load["positions"] > 1}
        moves = any(extreme.load in moving for extreme in extremes)
        length = self._unit("x")
        rows: list[list[Cell]] = []
        for field, side, value, name, peak in extremes:
            x, y = (round(peak[axis], 9) for axis in "xy")
            row: list[Cell] = [field, side, value, self._unit(field), x, y]
            if named:
                row.append(name)
            if moves:
                row.append(described(peak["position"]) if name in moving else None)
            rows.append([*row, peak.get("name", "")])
        columns = ["field", "", "value", "unit", f"x ({length})", f"y ({length})"]
        if named:
            columns.append("load")
        if moves:
            columns.append("load at")
        return Table(title, [*columns, "part"], rows, note)

    def _peaks(self, name: str, extremes: Sequence[Extreme]) -> Table:
        load = self._summary["loads"][name]
        least, most = (
            figure(_tidy(load["applied"][side], abs(load["applied"]["max"]))) for side in ("min", "max")
        )
        positions = counted(load["positions"], "position")
        applied = most if least == most else f"{least} to {most}"
        unit = self._unit("reaction")
        title = f'Load "{name}": {positions}, {applied} {unit} on the deck'
        return self._table(title, extremes, self.included(name))

    def included(self, name: str) -> str:
        """A load's factors, and whether the deck's weight is in it."""
        given = next(load for load in self.case.load if load.name == name)
        factors = "\n".join(
            _factors(given, factor_set) for factor_set in self._summary["loads"][name]["factors"]
        )
        return factors if given.self_weight else f"{factors} Self-weight is not included."

    def every_peak(self, name: str) -> Table:
        """One load's largest and smallest value of every field."""
        sides = ("max", "min")
        return self._peaks(
            name, [self._extreme(name, field, side) for field in self._fields for side in sides]
        )

    def _points(self, name: str, load: Mapping[str, Any]) -> Table:
        fields = list(next(iter(load["points"].values())))
        sides = ("max", "min") if load["positions"] > 1 else ("max",)
        rows = []
        for point, extremes in load["points"].items():
            for side in sides:
                values = [_tidy(extremes[field][side], self._scale(load, field)) for field in fields]
                rows.append((point, side if len(sides) > 1 else "", *values))
        by_unit = groupby(fields, self._unit)
        note = "Units: " + "; ".join(f"{', '.join(names)} ({unit})" for unit, names in by_unit) + "."
        return Table(f'Load "{name}" at the named points', ("point", "", *fields), rows, note)

    def detail_tables(self, name: str) -> list[Table]:
        """One load at the named points, and how the bars share it."""
        load = self._summary["loads"][name]
        tables = [self._points(name, load)] if load["points"] else []
        if sharing := load.get("sharing"):
            rows = [(bar["name"], bar["y"], round(100 * bar["share"], 1)) for bar in sharing["bars"]]
            width = f"Effective width: {figure(sharing['effective_width'])} {self._unit('x')}."
            columns = ("bar", f"y ({self._unit('x')})", "share (%)")
            title = f'Load "{name}": how the main bars share the governing strong moment'
            tables.append(Table(title, columns, [row for row in rows if abs(row[2]) >= 1], width))
        return tables

    def stress_sections(self) -> list[Table]:
        """The sections that the stresses are taken on, so that a reader can work them out again."""
        return sections_tables(self._summary["model"], self.case.system)

    def found_supports(self) -> list[Table]:
        """Where each support was found in a mesh. A layout states its own."""
        rows: list[list[Cell]] = []
        for support in self._summary["model"].get("supports", ()):
            if "sides" in support:
                ranges = [_from_to(support[key]) for key in ("x_range", "y_range")]
                counts = [support[key] for key in ("name", "kind", "sides", "length", "points")]
                rows.append([*counts, *ranges])
        unit = self._unit("x")
        columns = ("support", "kind", "sides", f"length ({unit})", "points", f"x ({unit})", f"y ({unit})")
        return [Table("Supports found in the mesh", columns, rows)] if rows else []

    def _key(self, shown: Sequence[Extreme]) -> str:
        lines = ["Sagging, tension and downward deflection are positive."]
        if any(load.vehicle is not None for load in self.case.load):
            lines.append('For a vehicle, "load at" is the middle of the front axle.')
        printed = {extreme.field for extreme in shown}
        others = [field for field in self._fields if field not in printed]
        return " ".join(lines) + "\n" + fill(f"--json and --out also give {', '.join(others)}.", 110)

    def conclusions(self) -> list[str]:
        names = list(self._summary["loads"])
        worst = self.governing(names)

        def greatest(*fields: str) -> Extreme | None:
            extremes = (extreme for extreme in worst if extreme.field in fields)
            return max(extremes, key=lambda extreme: abs(extreme.value), default=None)

        def stated(extreme: Extreme) -> str:
            x, y = (f"{figure(round(extreme.peak[axis], 9))} {self._unit('x')}" for axis in "xy")
            under = f', under "{extreme.load}"' if len(names) > 1 else ""
            value = f"{figure(extreme.value)} {self._unit(extreme.field)}"
            return f"{extreme.field} = {value}, at x = {x}, y = {y}{under}"

        subjects = {
            "strong moment": greatest("mx"),
            "weak moment": greatest("my"),
            "deflection": greatest("w"),
            "stress in a bar": greatest(*_BAR_STRESSES),
        }
        return [f"The greatest {what} is {stated(extreme)}." for what, extreme in subjects.items() if extreme]

    def tables(self) -> list[Table]:
        """Give the tables that the command prints, with what governs first."""
        names = list(self._summary["loads"])
        worst = self.governing(names)
        tables = []
        if len(names) > 1:
            tables.append(self._table(f"What governs, of {len(names):,} loads", worst, "", named=True))
        for name in names:
            tables += [self._peaks(name, self.governing([name])), *self.detail_tables(name)]
        tables[0] = replace(tables[0], note=f"{tables[0].note}\n{self._key(worst)}".lstrip())
        return [*tables, *self.stress_sections(), *self.found_supports()]


def _factors(load: Load, factors: Mapping[str, float]) -> str:
    """What the values include, so that nobody factors them twice, or not at all."""
    live = (factors["load_factor"], 1 + factors["dynamic_allowance"], factors["multiple_presence"])
    dead = []
    if load.pressure is not None:
        dead.append("pressure")
    if load.self_weight:
        dead.append("self-weight")
    parts = []
    if live != (1, 1, 1) and (load.vehicle is not None or load.patches):
        tires = "Tires"
        if load.vehicle is not None:
            tires = "One truck" if factors["trucks"] == 1 else "Two trucks"
        parts.append(
            "{} × {:g} load factor × {:g} dynamic allowance × {:g} multiple presence.".format(tires, *live)
        )
    if dead and factors["dead_factor"] != 1:
        parts.append(f"{' and '.join(dead).capitalize()} × {factors['dead_factor']:g}.")
    return " ".join(parts) or ("Two trucks are not factored." if factors["trucks"] == 2 else "Not factored.")
