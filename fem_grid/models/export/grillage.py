"""A grillage as springs on rigid arms.

A Timoshenko beam is exactly six uncoupled springs at its middle, on rigid arms from its two ends.
"""

import numpy as np
from scipy.sparse import csr_array

from fem_grid.models.export.model import Exported, ExportModel, SpringSet, Z
from fem_grid.models.export.stringers import add_stringer
from fem_grid.models.grillage.beams import rigid_arms
from fem_grid.models.grillage.frame import Frame
from fem_grid.models.grillage.structure import Grillage
from fem_grid.models.structure import Restraint
from fem_grid.models.supported import picking
from fem_grid.protocol import Array, Indices

_NOTES = (
    "Each piece of bar is six springs on rigid arms, which are exactly a Timoshenko beam.",
    "members.csv lists the sections behind those springs. The comparison checks how the frame is assembled, "
    "supported and solved, and takes the sections and the tires' shares of load from fem-grid.",
)


def _beam_springs(frame: Frame) -> dict[str, Array]:
    """The stiffness of each beam's six springs, along and about its own axes."""
    beams = frame.beams
    length = frame.beams.length
    e = frame.modulus
    g = frame.shear_modulus
    sideways = length**3 / (12 * e * beams.lateral_inertia) + length / (g * beams.lateral_shear_area)
    vertical = length**3 / (12 * e * beams.inertia) + length / (g * beams.shear_area)
    return {
        "axial, EA/L": e * beams.area / length,
        "sideways shear, 1/(L3/12EI + L/GAs)": 1 / sideways,
        "vertical shear, 1/(L3/12EI + L/GAs)": 1 / vertical,
        "torsion, GJ/L": g * beams.torsion / length,
        "vertical bending, EI/L": e * beams.inertia / length,
        "sideways bending, EI/L": e * beams.lateral_inertia / length,
    }


def _slips(frame: Frame, nodes: Indices, points: Array) -> Array:
    """(n, 6, 12): how far the second node's arm moves past the first's at each point."""
    first, second = (rigid_arms(points - frame.nodes[end]) for end in nodes.T)
    return np.concatenate([-first, second], axis=2)


def _add_members(exported: ExportModel, frame: Frame, movements: Indices) -> None:
    beams = frame.beams
    connectors = frame.connectors
    across = np.cross((0, 0, 1), beams.direction)
    axes = np.stack([beams.direction, across, np.cross(beams.direction, across)], axis=1)
    slips = _slips(frame, beams.nodes, beams.ends.mean(axis=1))
    slips = np.hstack([axes @ slips[:, :3], axes @ slips[:, 3:]])
    ends = movements[beams.nodes].reshape(-1, 12)
    for k, (name, stiffness) in enumerate(_beam_springs(frame).items()):
        exported.add_springs(f"bars: {name}", ends, slips[:, k], stiffness * beams.intact)
    slips = _slips(frame, connectors.nodes, connectors.point)
    ends = movements[connectors.nodes].reshape(-1, 12)
    giving = np.where(np.isinf(connectors.stiffness), 0, connectors.stiffness)
    for k in range(6):
        what = f"connectors: {'along' if k < 3 else 'about'} {'xyz'[k % 3]}"
        exported.add_springs(what, ends, slips[:, k], giving[:, k])


def _add_bed(exported: ExportModel, restraint: Restraint, movements: Indices) -> None:
    """Add an elastic support, as a spring for each term of its stiffness L D L'.

    An elastic support runs on between the bars, and so couples them.
    """
    assert restraint.springs is not None
    lower = np.linalg.cholesky(restraint.springs[restraint.vertical][:, restraint.vertical].toarray())
    pivots = np.diag(lower)
    exported.add_springs(
        "elastic support", np.tile(movements, (len(pivots), 1)), (lower / pivots).T, pivots**2
    )


def _add_ties_and_beams(
    exported: ExportModel, grillage: Grillage, movement: Indices, vertical: Indices
) -> None:
    to_movements = picking(movement, 3 * len(exported.nodes))
    to_movements.data[vertical] = -1  # z is up
    if ties := grillage.slope_ties:
        springs = np.full(len(ties.points), ties.spring)
        stretch = csr_array(ties.stretch @ to_movements)
        exported.springs.append(SpringSet("slope along a stringer", ties.points, stretch, springs))
    for joined in grillage.added_beams:
        stretch, stiffness = joined.springs
        stretch = csr_array(stretch @ to_movements)
        stretch.eliminate_zeros()
        middles = np.tile((joined.points[1:] + joined.points[:-1]) / 2, (2, 1))
        places = np.column_stack([middles, np.zeros(len(middles))])
        exported.springs.append(SpringSet("edge beam or banding bar", places, stretch, stiffness))


def export_grillage(grillage: Grillage) -> Exported:
    frame = grillage.frame
    unknown = grillage.assembly.unknown
    plan = grillage.plan
    exported = ExportModel()
    moving = exported.add_nodes(frame.nodes)
    turning = exported.add_nodes(frame.nodes)
    node_movements = np.hstack([3 * nodes[:, None] + np.arange(3) for nodes in (moving, turning)])
    first = np.unique(unknown, return_index=True)[1]
    movement = node_movements.ravel()[first]  # rigidly tied nodes share the first's
    _add_members(exported, frame, movement[unknown])
    exported.held.append(movement[grillage.held])
    for restraint, line in zip(grillage.restraints, [*plan.holding, None, None], strict=False):
        exported.held.append(movement[restraint.held])
        if line is not None:
            add_stringer(exported, plan, line, movement[restraint.vertical] // 3)
        if line is not None and line.spring is not None:
            _add_bed(exported, restraint, movement[restraint.vertical])
    vertical = np.unique(unknown[:, Z])
    _add_ties_and_beams(exported, grillage, movement, vertical)
    exported.watched = movement[vertical] // 3

    def forces(patches: Array) -> Array:
        vector = np.zeros(3 * len(exported.nodes))
        vector[movement] = grillage.loads(patches[None]).toarray()[: len(movement), 0]
        vector[movement[vertical]] *= -1
        return vector

    return Exported(exported, forces, picking(vertical, len(grillage.coordinates)), _NOTES, frame)
