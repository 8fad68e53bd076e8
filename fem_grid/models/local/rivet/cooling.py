"""Follow a rivet from its driving heat to room temperature."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise
from math import ceil

import numpy as np
from scipy.interpolate import make_interp_spline

from fem_grid.models.local.rivet import steel
from fem_grid.models.local.rivet.conduction import conduct
from fem_grid.models.local.rivet.equilibrium import Balance, Equilibrium, JointHistory
from fem_grid.models.local.rivet.joint import NotConverged, RivetedJoint
from fem_grid.models.local.rivet.mesh import JointMesh, mesh_joint
from fem_grid.models.local.rivet.rings import HOOP, SHEAR
from fem_grid.parallel import one_blas_thread
from fem_grid.progress import track
from fem_grid.protocol import Array

_HEATED_STEPS = 40
_COLD_STEPS = 20
_MOST_HALVINGS = 5


@dataclass(frozen=True, eq=False)
class CooledRivet:
    """The joint's history, step by step, and its state at the end. In kip, inch, °F and seconds."""

    joint: RivetedJoint
    mesh: JointMesh
    times: Array  # NaN with cold plates, where time plays no part
    temperatures: Array  # (step, node)
    clamping: Array  # the mean stress in the shank at mid-grip
    hoop_stress: Array  # at the bore, on the faying face
    displacements: Array  # (node, 2)
    stresses: Array  # (node, component): radial, axial, hoop and shear
    plastic_strains: Array  # equivalent, at each node
    bore_gap: Array
    head_pressure: Array
    faying_pressure: Array

    @property
    def shank_temperature(self) -> Array:
        """On the axis at mid-grip."""
        return self.temperatures[:, self.mesh.shank[0, 0]]

    @property
    def bore_temperature(self) -> Array:
        """The plate's, at the bore on the faying face."""
        return self.temperatures[:, self.mesh.plate[0, 0]]

    @property
    def from_bore(self) -> Array:
        """The distance of each of the plate's columns of nodes from the bore."""
        return self.mesh.points[self.mesh.plate[0], 0] - self.joint.radius

    @property
    def from_faying_face(self) -> Array:
        """The height of each of its rows."""
        return self.mesh.points[self.mesh.plate[:, 0], 1]

    @property
    def plate_hoop(self) -> Array:
        """The plate's hoop stress, by row and column."""
        return self.stresses[self.mesh.plate, HOOP]

    @property
    def mean_hoop(self) -> Array:
        """Its mean through the thickness, by column."""
        integral = np.trapezoid(self.plate_hoop, self.from_faying_face, axis=0)
        return np.asarray(integral) / self.joint.thickness


def _temperature_path(joint: RivetedJoint, mesh: JointMesh) -> tuple[Array, Array]:
    """The times and temperatures of the steps, in each of which the greatest change is about the same."""
    room = np.full(len(mesh.points), steel.ROOM)
    if not joint.heated:
        left = np.linspace(1, 0, ceil(_COLD_STEPS * joint.refinement) + 1)
        return np.full(len(left), np.nan), room + np.outer(left, mesh.in_rivet * (joint.temperature - room))
    times, temperatures = conduct(joint, mesh)
    temperatures[-1] = room
    changes = np.abs(np.diff(temperatures, axis=0)).max(axis=1)
    travelled = np.concatenate([[0], np.cumsum(changes)])
    marks = np.linspace(0, travelled[-1], ceil(_HEATED_STEPS * joint.refinement) + 1)
    return np.interp(marks, travelled, times), make_interp_spline(travelled, temperatures, k=1)(marks)


def _steps(equilibrium: Equilibrium, path: Array, centre: int) -> Iterator[tuple[Balance, JointHistory]]:
    """The balance at each set of temperatures after the first. A step that fails is taken in halves."""
    history = equilibrium.at_rest()
    displacements = np.zeros(2 * path.shape[1])
    pace = np.zeros_like(displacements)  # their change in a whole step, as it was last
    for start, end in pairwise(path):
        done = 0.0
        share = 1.0
        while done < 1:
            temperature = start + (done + share) * (end - start)
            settled = equilibrium.settle(temperature, history, displacements + share * pace)
            if settled is None:
                share /= 2
                if share < 0.5**_MOST_HALVINGS:
                    raise NotConverged(float(start[centre]))
                continue
            balance, history = settled
            pace = (balance.displacements - displacements) / share
            displacements = balance.displacements
            done += share
        yield balance, history


def _to_lines(lines: Array) -> Array:
    """The matrix that takes values midway between grid lines to the lines, straight on at both ends."""
    middles = (lines[:-1] + lines[1:]) / 2
    return make_interp_spline(middles, np.eye(len(middles)), k=1)(lines)


class _Recovery:
    """Takes the elements' mean values to the nodes. In the plate they are extrapolated to its faces."""

    def __init__(self, mesh: JointMesh) -> None:
        self._cells = mesh.cells
        self._plate = mesh.plate
        self._along_r = _to_lines(mesh.points[mesh.plate[0], 0])
        self._along_z = _to_lines(mesh.points[mesh.plate[:, 0], 1])

    def __call__(self, values: Array) -> Array:
        nodes = self._cells.ravel()
        at_nodes = np.bincount(nodes, np.repeat(values, 4)) / np.bincount(nodes)
        rows = self._along_z.shape[1]
        columns = self._along_r.shape[1]
        in_plate = values[-rows * columns :].reshape(rows, columns)
        at_nodes[self._plate] = self._along_z @ in_plate @ self._along_r.T
        return at_nodes


def cool(joint: RivetedJoint) -> CooledRivet:
    """Solve the conduction, and then the stresses step by step. Raises `NotConverged`."""
    mesh = mesh_joint(joint)
    at_nodes = _Recovery(mesh)
    clamping = [0.0]
    hoop_stress = [0.0]
    with one_blas_thread():
        times, path = _temperature_path(joint, mesh)
        equilibrium = Equilibrium(joint, mesh, path[0])
        contacts = equilibrium.contacts
        with track("Cooling", len(path) - 1) as advance:
            for balance, history in _steps(equilibrium, path, mesh.shank[0, 0]):
                stresses = equilibrium.rings.mean(balance.response.stress)
                plastic_strains = history.plastic.equivalent.mean(axis=1)
                # What pulls the shank is what presses the plates together.
                clamping.append(balance.touch.push[contacts.faying].sum() / (np.pi * joint.radius**2))
                hoop_stress.append(at_nodes(stresses[:, HOOP])[mesh.plate[0, 0]])
                advance(1)
    stresses[:, SHEAR] /= np.sqrt(2)
    pressures = balance.touch.push / contacts.areas
    return CooledRivet(
        joint=joint,
        mesh=mesh,
        times=times,
        temperatures=path,
        clamping=np.array(clamping),
        hoop_stress=np.array(hoop_stress),
        displacements=balance.displacements.reshape(-1, 2),
        stresses=np.column_stack([at_nodes(component) for component in stresses.T]),
        plastic_strains=np.maximum(at_nodes(plastic_strains), 0),
        bore_gap=np.maximum(balance.touch.gap[contacts.bore], 0),
        head_pressure=pressures[contacts.head],
        faying_pressure=pressures[contacts.faying],
    )
