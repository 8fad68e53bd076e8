"""Where a grillage reports: stations, flange faces, bars and connectors."""

from collections.abc import Callable
from functools import partial

import numpy as np
from scipy.sparse import csr_array

from fem_grid import units
from fem_grid.models.grillage.assembly import AXIAL, TORQUE, Assembly
from fem_grid.models.grillage.fields import Fields
from fem_grid.models.grillage.forces import Cut
from fem_grid.models.grillage.frame import Flags
from fem_grid.models.grillage.lattice import SAME_NODE
from fem_grid.models.grillage.members import Grid, runs_across
from fem_grid.models.grillage.places import Found
from fem_grid.models.lazy import Lazy
from fem_grid.protocol import FACE_MOMENT, STATION_FIELDS, Array, Quantity, Sites

BAR_FIELDS = {
    "bar_w": Quantity(units.LENGTH, "deflection of a bar"),
    "bar_axial": Quantity(units.FORCE, "axial force in a bar"),
    "bar_shear": Quantity(units.FORCE, "vertical shear in a bar"),
    "bar_moment": Quantity(units.MOMENT, "moment in a bar about its own centroid"),
    "bar_torque": Quantity(units.MOMENT, "torque in a bar"),
    "bar_top": Quantity(units.STRESS, "stress at the top of a bar"),
    "bar_bottom": Quantity(units.STRESS, "stress at the bottom of a bar"),
}
CONNECTOR_FIELDS = {
    "connector_fx": Quantity(units.FORCE, "connector force along the main bars"),
    "connector_fy": Quantity(units.FORCE, "connector force across the main bars"),
    "connector_fz": Quantity(units.FORCE, "vertical connector force"),
    "connector_mx": Quantity(units.MOMENT, "connector moment about x (prying)"),
    "connector_my": Quantity(units.MOMENT, "connector moment about y (turning)"),
    "connector_mz": Quantity(units.MOMENT, "connector moment about the vertical"),
    "connector_main_stress": Quantity(units.STRESS, "stress at a joint in the bar along x"),
    "connector_cross_stress": Quantity(units.STRESS, "stress at a joint in the cross or crimp bar"),
    "connector_main_top": Quantity(units.STRESS, "stress above a rivet, at the top of the bar along x"),
}
_BENDS_BETWEEN = 3.0  # inch: a longer segment is also reported at its middle
_STATIONS_APART = 4.1  # inch, at most: a tire's peak must not fall between widely spaced bars


def _filled(marks: Array) -> Array:
    parts = np.ceil(np.diff(marks) / _STATIONS_APART).astype(int)
    steps = np.concatenate([[0], np.cumsum(parts)])
    return np.interp(np.arange(steps[-1] + 1), steps, marks)


def _station_lines(grid: Grid) -> Array:
    """The rows, supports and midspans. The shear jumps at a support, so it gets a station on either side."""
    plan = grid.plan
    rows = grid.lattice.rows
    supports = np.array([line.x for line in plan.holding])
    marks = np.unique([plan.start, plan.end, *supports, *(supports[1:] + supports[:-1]) / 2])
    inner = supports[(supports > plan.start + 0.1) & (supports < plan.end - 0.1)]
    rows = rows[(rows > plan.start) & (rows < plan.end)]
    apart = rows[np.abs(rows[:, None] - marks).min(axis=1) > 0.1]
    return np.unique([*marks, *apart, *(inner - 2 * SAME_NODE), *(inner + 2 * SAME_NODE)])


def _with_borders(lines: Array, borders: Array) -> Array:
    """These lines, and one more on each side of each border that lies among them."""
    inner = borders[(borders > lines[0] + 0.1) & (borders < lines[-1] - 0.1)]
    return np.unique([*lines, *(inner - 2 * SAME_NODE), *(inner + 2 * SAME_NODE)])


def stations(fields: Fields) -> Sites:
    lattice = fields.grid.lattice
    s = _filled(_station_lines(fields.grid))
    panels = [_filled(lattice.lines[lattice.panel == panel]) for panel in np.unique(lattice.panel)]
    if fields.filled:
        along, across = fields.filled.borders
        s = _with_borders(s, along)
        panels = [_with_borders(lines, across) for lines in panels]
    x, y = fields.grid.plan.crossings(s, np.concatenate(panels))
    inside = np.concatenate([lines < lines[-1] for lines in panels])
    count = len(inside)
    corner = (count * np.arange(len(s) - 1)[:, None] + np.flatnonzero(inside)).ravel()
    cells = corner[:, None] + np.array([0, count, count + 1, 1])
    rows = fields.stations(x, y)
    return Sites("station", x, y, rows, {name: STATION_FIELDS[name] for name in rows}, cells=cells)


def faces(fields: Fields) -> list[Sites]:
    """The moment at each edge of a stringer's flange."""
    plan = fields.grid.plan
    lattice = fields.grid.lattice
    if not plan.faces:
        return []
    names, s = zip(*plan.faces, strict=True)
    x, y = fields.grid.plan.crossings(np.array(s), lattice.lines[lattice.mains])
    labels = {"name": np.repeat(names, len(lattice.mains))}
    return [Sites("face", x, y, {"face_mx": fields.stations(x, y)["mx"]}, {"face_mx": FACE_MOMENT}, labels)]


def bars(fields: Fields) -> Sites:
    frame = fields.grid.frame
    beams = frame.beams
    halved = (beams.length > _BENDS_BETWEEN) & ~np.isin(beams.role, ("diagonal", "crimp"))
    counts = np.where(halved, 3, 2) * beams.intact
    beam = np.repeat(np.arange(len(counts)), counts)
    along = (np.arange(len(beam)) - (np.cumsum(counts) - counts)[beam]) / (counts[beam] - 1)
    cut = Cut(frame, beam, along)
    weights: dict[str, Callable[[Cut], Array]] = {
        "bar_w": Cut.deflection,
        "bar_axial": lambda cut: cut.constant(AXIAL),
        "bar_shear": Cut.shear,
        "bar_moment": Cut.moment,
        "bar_torque": lambda cut: cut.constant(TORQUE),
    }
    labels = {"name": beams.name[beam], "role": beams.role[beam]}
    if set(beams.role.tolist()) <= set(fields.stressed):
        labels["section"] = fields.named_sections[1][beam]
        weights["bar_top"] = lambda cut: fields.stress(cut, "top")
        weights["bar_bottom"] = lambda cut: fields.stress(cut, "bottom")
    found = [Found(np.arange(len(beam)), np.ones(len(beam)), cut)]
    start, stop = beams.ends[beam, 0], beams.ends[beam, 1]
    x, y, _ = (start + along[:, None] * (stop - start)).T
    return Sites(
        "bar",
        x,
        y,
        Lazy({name: partial(fields.rows, found, len(beam), weigh) for name, weigh in weights.items()}),
        {name: BAR_FIELDS[name] for name in weights},
        labels,
        {"top": beams.top[beam], "bottom": beams.bottom[beam], "thickness": beams.thickness[beam]},
        np.flatnonzero(along < 1)[:, None] + np.arange(2),
    )


def _joint_stress(fields: Fields, side: int, eligible: Flags, z: float) -> csr_array:
    """The mean stress at the height z in the segments at each connector."""
    frame = fields.grid.frame
    joints = np.flatnonzero(frame.connectors.role != "bolt")
    beam, end = np.nonzero(np.tile(eligible[:, None], 2))
    meeting = csr_array(
        (np.ones(len(beam)), (frame.beams.nodes[beam, end], np.arange(len(beam)))),
        (len(frame.nodes), len(beam)),
    )[frame.connectors.nodes[joints, side]]
    counts = np.diff(meeting.indptr)
    cut = Cut(frame, beam[meeting.indices], end[meeting.indices].astype(float))
    found = Found(np.repeat(joints, counts), 1 / np.repeat(counts, counts), cut)
    return fields.rows([found], len(frame.connectors.name), lambda cut: fields.stress(cut, z))


def connectors(fields: Fields, assembly: Assembly) -> list[Sites]:
    """The sites of welds, rivets and bolts. An equivalent grid has no real joints but its bolts."""
    frame = fields.grid.frame
    real = not fields.grid.bars.equivalent
    joints = frame.connectors
    shown = np.flatnonzero((joints.role == "bolt") | real)
    if not len(shown):
        return []

    def force(axis: int) -> csr_array:
        rows = assembly.connector_forces[6 * shown + axis]
        rows.resize((len(shown), fields.basics.shape[1]))
        return rows

    makers: dict[str, Callable[[], csr_array]] = {
        name: partial(force, axis) for axis, name in enumerate(list(CONNECTOR_FIELDS)[:6])
    }
    if real:
        across = runs_across(frame.beams)
        along = ~across & (frame.beams.role != "diagonal")
        layout = fields.grid.bars
        rivets = layout.riveting
        height = layout.main.depth - (rivets.depth - rivets.diameter / 2 if rivets else 0)
        makers["connector_main_stress"] = partial(_joint_stress, fields, 0, along, height)
        makers["connector_cross_stress"] = partial(_joint_stress, fields, 1, across, height)
        if rivets:
            makers["connector_main_top"] = partial(_joint_stress, fields, 0, along, layout.main.depth)
    x, y, z = joints.point[shown].T
    labels = {"name": joints.name[shown], "role": joints.role[shown]}
    quantities = {name: CONNECTOR_FIELDS[name] for name in makers}
    return [Sites("connector", x, y, Lazy(makers), quantities, labels, {"z": z})]
