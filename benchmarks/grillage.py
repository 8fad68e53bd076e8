"""A tire rolled over a grillage, beside OpenSeesPy and ospgrillage.

One 20 x 10 in tire takes 41 x 17 = 697 positions on two continuous 60 in spans of a welded and of a
riveted deck. Each side builds the frame, factors it once, and gives the envelopes of the deflection and
of the bars' forces. fem-grid's time is warm, starts from the case, and includes sharing the tire among
the bars. OpenSeesPy gets its nodal loads ready made, merged nodes at rigid welds, rigid arms without
extra nodes, its quickest beam, BandSPD with -factorOnce, and its own envelope recorders.

ospgrillage builds only plane grids on its own mesh, so it is compared on the equivalent grid of one span.
Its time is measured on 3 positions and scaled to the 697.
"""

import numpy as np

from benchmarks.grillage_peers import OpenSeesFrame, ospgrillage_line
from benchmarks.timing import Figure, best_time, require_same, show
from fem_grid import Case, run
from fem_grid.studies.analysis import analyse
from fem_grid.studies.respond import respond

DECKS = {"welded": ("7.5DIAG2.5TYP1", 90), "riveted": ("37-R-L-5x1/4", 92.25)}
TIRE = (20, 10, 10)
FORCES = ("bar_w", "bar_axial", "bar_shear", "bar_moment", "bar_torque")


def _case(deck: dict, layout: dict, x: np.ndarray, y: np.ndarray, **model: object) -> Case:
    tire = dict(zip(("size_x", "size_y", "force"), TIRE, strict=True))
    load = {"name": "tire", "patches": [tire], "move": {"x": x.tolist(), "y": y.tolist()}}
    return Case(units="kip-in", deck=deck, layout=layout, model={"kind": "grillage", **model}, load=[load])


def _envelopes(case: Case):
    return respond(analyse(case), case.load[0], FORCES)


def _beside_opensees(kind: str, x: np.ndarray, y: np.ndarray) -> list[Figure]:
    name, width = DECKS[kind]
    case = _case({"type": name}, {"supports": [-60, 0, 60], "width": width}, x, y)
    ours, found = best_time(lambda: _envelopes(case))
    whole, _ = best_time(lambda: run(case), repeats=3)

    structure = analyse(case).model.structure
    loads = structure.loads(np.array([[[i, j, *TIRE]] for i in x for j in y], float))
    peer = OpenSeesFrame(structure)
    positions = [peer.nodal(loads[:, [n]].toarray().ravel()) for n in range(loads.shape[1])]
    theirs, (w, axial) = best_time(
        lambda: OpenSeesFrame(structure).envelope(positions), repeats=1, warm=False
    )

    sites = found.responses.fields["bar_axial"].sites
    ends = structure.frame.beams.ends[:, 0, :2]
    starts = np.setdiff1d(sites.cells[:, 0], sites.cells[:, 1])
    assert np.allclose(np.column_stack([sites.x, sites.y])[starts], ends)
    on_lines = starts[: len(structure.grid.lattice.node_x) - len(structure.grid.lattice.lines)]
    nodes = structure.frame.beams.nodes[: len(on_lines), 0]
    difference = max(
        require_same("axial force", found.envelope("bar_axial")[starts, ::-1], axial.T, 1e-6),
        require_same("deflection", found.envelope("bar_w")[on_lines, ::-1], w.T[nodes], 1e-6),
    )
    return [
        Figure(f"{kind}: fem-grid, seconds", ours),
        Figure(f"{kind}: fem-grid with every field of `run`, seconds", whole),
        Figure(f"{kind}: OpenSeesPy, seconds", theirs),
        Figure(f"{kind}: difference from OpenSeesPy", difference, 1e-6, lower_is_better=True),
        Figure(f"{kind}: times as fast as OpenSeesPy", theirs / ours, 100),
    ]


def _beside_ospgrillage(x: np.ndarray, y: np.ndarray) -> list[Figure]:
    def case(x: np.ndarray, y: np.ndarray) -> Case:
        deck = {"dx": 21971, "dy": 2300, "dxy": 108}
        return _case(deck, {"span": 120, "width": 90}, x, y, mesh_size=[4, 7.5])

    ours, _ = best_time(lambda: _envelopes(case(x + 60, y)))
    few = case(np.array([49.0, 59.0, 69.0]), np.array([44.0]))
    building, each, deflection = ospgrillage_line(analyse(few).model.structure, TIRE, 49, 69, 44, 3)
    difference = require_same("ospgrillage", _envelopes(few).peak("bar_w", "max").value, deflection, 0.03)
    return [
        Figure("plane grid: difference from ospgrillage", difference),
        Figure("plane grid: times as fast as ospgrillage", (building + each * len(x) * len(y)) / ours),
    ]


def measure() -> list[Figure]:
    x, y = np.linspace(-50, 50, 41), np.linspace(5, 85, 17)
    return [
        *(figure for kind in DECKS for figure in _beside_opensees(kind, x, y)),
        *_beside_ospgrillage(x, y),
    ]


if __name__ == "__main__":
    show("A tire rolled over a grillage", measure())
