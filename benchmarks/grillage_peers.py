"""A grillage in OpenSeesPy and in ospgrillage."""

import time
from contextlib import chdir
from tempfile import TemporaryDirectory

import numpy as np
import openseespy.opensees as ops

from fem_grid.models.grillage.structure import Grillage

_DOWN = np.array([1, 1, -1, 1, 1, 1])  # fem-grid's vertical unknown points down


def _standard_beam(structure: Grillage, beam: int, tags: list[int]) -> None:
    """The documented element that takes both shear and rigid arms."""
    frame, beams, tag = structure.frame, structure.frame.beams, beam + 1
    area, inertias = beams.area[beam], (beams.lateral_inertia[beam], beams.inertia[beam])
    shear = (beams.lateral_shear_area[beam] / area, beams.shear_area[beam] / area)
    ops.section(
        "Elastic", tag, frame.modulus, area, *inertias, frame.shear_modulus, beams.torsion[beam], *shear
    )
    ops.beamIntegration("Legendre", tag, tag, 2)
    ops.element("forceBeamColumn", tag, *tags, tag, tag)


def _tuned_beam(structure: Grillage, beam: int, tags: list[int]) -> None:
    """The quickest way: a plain elastic beam whose end stiffnesses are modified by hand for shear."""
    frame, beams = structure.frame, structure.frame.beams
    factors = []
    for inertia, area in (
        (beams.inertia, beams.shear_area),
        (beams.lateral_inertia, beams.lateral_shear_area),
    ):
        phi = (
            12 * frame.modulus * inertia[beam] / (frame.shear_modulus * area[beam] * beams.length[beam] ** 2)
        )
        factors += [(4 + phi) / (1 + phi), (4 + phi) / (1 + phi), (2 - phi) / (1 + phi)]
    section = (beams.torsion[beam], beams.inertia[beam], beams.lateral_inertia[beam])
    moduli = (frame.modulus, frame.shear_modulus)
    ops.element("ModElasticBeam3d", beam + 1, *tags, beams.area[beam], *moduli, *section, *factors, beam + 1)


def _connector(tag: int, tags: list[int], stiffness: np.ndarray) -> None:
    rigid = np.flatnonzero(np.isinf(stiffness)) + 1
    flexible = np.flatnonzero(np.isfinite(stiffness) & (stiffness > 0))
    if len(rigid):
        ops.equalDOF(*tags, *rigid.tolist())
    for axis in flexible.tolist():
        ops.uniaxialMaterial("Elastic", 6 * tag + axis, stiffness[axis])
    if len(flexible):
        ops.element(
            "zeroLength", tag, *tags, "-mat", *(6 * tag + flexible).tolist(), "-dir", *(flexible + 1).tolist()
        )


class OpenSeesFrame:
    """The same frame, on rigid supports and without splices. The two nodes of a rigid weld are merged."""

    def __init__(self, structure: Grillage, tuned: bool = False) -> None:
        frame, self.unknown = structure.frame, structure.assembly.unknown
        self.beams = np.flatnonzero(frame.beams.intact)
        self.tag = np.arange(len(frame.nodes)) + 1
        welded = np.isinf(frame.connectors.stiffness).all(axis=1)
        self.tag[frame.connectors.nodes[welded, 1]] = frame.connectors.nodes[welded, 0] + 1
        self.nodes = np.unique(self.tag) - 1
        self.owner = np.unique(self.unknown, return_index=True)[1]  # the first node to have each unknown
        ops.wipe()
        ops.model("basic", "-ndm", 3, "-ndf", 6)
        for node in self.nodes.tolist():
            ops.node(node + 1, *frame.nodes[node])
        for beam in self.beams.tolist():
            ends = frame.beams.nodes[beam]
            arms = frame.beams.ends[beam] - frame.nodes[ends]
            ops.geomTransf("Linear", beam + 1, 0.0, 0.0, 1.0, "-jntOffset", *arms.ravel())
            (_tuned_beam if tuned else _standard_beam)(structure, beam, self.tag[ends].tolist())
        for own in np.flatnonzero(~welded).tolist():
            tag = len(frame.beams.nodes) + own + 1
            _connector(tag, self.tag[frame.connectors.nodes[own]].tolist(), frame.connectors.stiffness[own])
        held = np.zeros(self.unknown.shape, int)
        held.flat[
            self.owner[np.concatenate([structure.held, *(line.held for line in structure.restraints)])]
        ] = 1
        for node in np.flatnonzero(held.any(axis=1)).tolist():
            ops.fix(node + 1, *held[node].tolist())
        ops.timeSeries("Constant", 1)
        ops.constraints("Plain")
        ops.numberer("RCM")
        ops.system("BandSPD")
        ops.algorithm("Linear", "-factorOnce")
        ops.integrator("LoadControl", 1.0)
        ops.analysis("Static")

    def nodal(self, loads: np.ndarray) -> list[tuple]:
        """One of fem-grid's load vectors as the arguments of `load` commands."""
        forces = np.zeros(self.unknown.shape)
        forces.flat[self.owner] = loads[: len(self.owner)]
        return [
            (node + 1, *(forces[node] * _DOWN).tolist())
            for node in np.flatnonzero(forces.any(axis=1)).tolist()
        ]

    def solve(self, loads: list[tuple]) -> None:
        ops.remove("loadPattern", 1)
        ops.pattern("Plain", 1, 1)
        for load in loads:
            ops.load(*load)
        if ops.analyze(1):
            raise SystemExit("OpenSees could not solve the frame")

    def movements(self) -> np.ndarray:
        """(nodes, 6), in fem-grid's signs."""
        return np.array([ops.nodeDisp(tag) for tag in self.tag.tolist()]) * _DOWN

    def envelope(self, positions: list[list[tuple]]) -> tuple[np.ndarray, np.ndarray]:
        """The least and greatest deflection of each node and axial force of each beam, by recorders."""
        with TemporaryDirectory() as folder, chdir(folder):
            nodes, beams = (self.nodes + 1).tolist(), (self.beams + 1).tolist()
            ops.recorder(
                "EnvelopeNode", "-file", "w.txt", "-precision", 12, "-node", *nodes, "-dof", 3, "disp"
            )
            ops.recorder(
                "EnvelopeElement",
                "-file",
                "f.txt",
                "-precision",
                12,
                "-ele",
                *beams,
                "-dof",
                5,
                7,
                11,
                "localForce",
            )
            for loads in positions:
                self.solve(loads)
            ops.remove("recorders")
            return -np.loadtxt("w.txt")[[1, 0]], np.loadtxt("f.txt")[:2, 1::3]


def ospgrillage_times(structure: Grillage, tires: np.ndarray) -> tuple[float, float, float]:
    """Seconds to build a plane grid on one span, seconds to a tire, and the greatest deflection."""
    import ospgrillage as og

    bars, plan, frame = structure.grid.bars, structure.plan, structure.frame
    clock = time.perf_counter()
    steel = og.create_material(E=frame.modulus, G=frame.shear_modulus, v=0.3, rho=0)

    def member(section, share):
        sizes = {
            "A": section.area,
            "J": section.torsion,
            "Iz": section.inertia,
            "Iy": section.lateral_inertia,
        }
        own = og.create_section(**{name: share * size for name, size in sizes.items()})
        return og.create_member(section=own, material=steel)

    grid = og.create_grillage(
        bridge_name="deck",
        long_dim=plan.end,
        width=plan.width,
        skew=0,
        num_long_grid=len(structure.grid.lattice.lines),
        num_trans_grid=len(structure.grid.lattice.rows),
        edge_beam_dist=bars.main_spacing,
        mesh_type="Oblique",
    )
    for name in ("interior_main_beam", "exterior_main_beam_1", "exterior_main_beam_2"):
        grid.set_member(member(bars.main, 1), member=name)
    grid.set_member(member(bars.main, 0.5), member="edge_beam")
    grid.set_member(member(bars.cross, 1), member="transverse_slab")
    for name in ("start_edge", "end_edge"):
        grid.set_member(member(bars.cross, 0.5), member=name)
    grid.create_osp_model(pyfile=False)
    built = time.perf_counter()

    # A load case to a position: its moving patch loads come out as NaN.
    for number, (x, y, size_x, size_y, force) in enumerate(tires):
        points = {
            f"point{n}": og.create_load_vertex(
                x=x + i * size_x, z=y + j * size_y, p=force / (size_x * size_y)
            )
            for n, (i, j) in enumerate([(-0.5, -0.5), (0.5, -0.5), (0.5, 0.5), (-0.5, 0.5)], start=1)
        }
        load = og.create_load_case(name=f"tire {number}")
        load.add_load(og.create_load(loadtype="patch", **points))
        grid.add_load_case(load)
    grid.analyze()
    deflection = float(np.abs(grid.get_results().displacements.sel(Component="y").astype(float)).max())
    return built - clock, (time.perf_counter() - built) / len(tires), deflection
