"""The Timoshenko beam: its stiffness, its rigid arms, and the forces that hold its ends under load.

A beam's own axes are x along it, z up, and y to complete them. The load on a beam varies linearly,
and is given as the two downward forces that it would put on simple supports at the ends.
"""

import numpy as np

from fem_grid.models.grillage.frame import Frame
from fem_grid.protocol import Array, Indices


def freedoms(nodes: Indices) -> Indices:
    """The twelve movements of each pair of nodes: along and about x, y and z."""
    return (6 * nodes[:, :, None] + np.arange(6)).reshape(len(nodes), 12)


def rigid_arms(arm: Array) -> Array:
    """(n, 6, 6): the movement of each arm's tip from that of its node."""
    matrix = np.tile(np.eye(6), (len(arm), 1, 1))
    for axis in range(3):
        matrix[:, :3, 3 + axis] = np.cross(np.eye(3)[axis], arm)
    return matrix


def local_axes(frame: Frame) -> Array:
    """(n, 12, 12): the movements of each beam's ends in its own axes, from those of its nodes."""
    beams = frame.beams
    cos, sin, _ = beams.direction.T
    turn = np.tile(np.eye(6), (len(cos), 1, 1))
    for x, y in ((0, 1), (3, 4)):
        turn[:, x, x], turn[:, x, y], turn[:, y, x], turn[:, y, y] = cos, sin, -sin, cos
    matrix = np.zeros((len(cos), 12, 12))
    for end, block in enumerate((slice(0, 6), slice(6, 12))):
        matrix[:, block, block] = turn @ rigid_arms(beams.ends[:, end] - frame.nodes[beams.nodes[:, end]])
    return matrix


def _shear_ratio(frame: Frame, inertia: Array, shear_area: Array) -> Array:
    return 12 * frame.modulus * inertia / (frame.shear_modulus * shear_area * frame.beams.length**2)


def _bending(frame: Frame, inertia: Array, shear_area: Array, sense: int) -> Array:
    length = frame.beams.length
    phi = _shear_ratio(frame, inertia, shear_area)
    a = np.full(len(length), 12.0)
    b = 6 * sense * length
    near, far = (4 + phi) * length**2, (2 - phi) * length**2
    matrix = np.array([[a, b, -a, b], [b, near, -b, far], [-a, -b, a, -b], [b, far, -b, near]])
    return (matrix * frame.modulus * inertia / ((1 + phi) * length**3)).transpose(2, 0, 1)


def stiffness(frame: Frame) -> Array:
    """(n, 12, 12): each beam's stiffness in its own axes."""
    beams = frame.beams
    pair = np.array([[1, -1], [-1, 1]]) / beams.length[:, None, None]
    blocks = {
        (0, 6): frame.modulus * beams.area[:, None, None] * pair,
        (3, 9): frame.shear_modulus * beams.torsion[:, None, None] * pair,
        (1, 5, 7, 11): _bending(frame, beams.lateral_inertia, beams.lateral_shear_area, 1),
        (2, 4, 8, 10): _bending(frame, beams.inertia, beams.shear_area, -1),
    }
    matrix = np.zeros((len(pair), 12, 12))
    for places, block in blocks.items():
        matrix[:, np.array(places)[:, None], places] = block
    return matrix * beams.intact[:, None, None]


def fixed_end_forces(frame: Frame) -> Array:
    """(n, 12, 2): what holds each beam's ends still, in its own axes, for each of its two loads."""
    beams = frame.beams
    length = beams.length[:, None]
    intact = beams.intact[:, None]
    phi = _shear_ratio(frame, beams.inertia, beams.shear_area)[:, None]
    even = -length / 12 * intact
    odd = -length / (20 * (1 + phi)) * [1, -1] * intact
    forces = np.zeros((len(length), 12, 2))
    forces[:, 2] = [1, 0] - 2 * odd / length
    forces[:, 4] = even + odd
    forces[:, 8] = [0, 1] + 2 * odd / length
    forces[:, 10] = odd - even
    return forces
