"""Two classical skew plates under a uniform pressure, on a triangle mesh and on a skewed layout."""

from math import cos, radians, sin, tan
from typing import Any

import numpy as np

from fem_grid.analysis.engine import analyse
from fem_grid.case.case import Case
from fem_grid.models.meshed.grids import halved_at, parallelogram
from fem_grid.models.meshed.triangulation import Triangulation
from fem_grid.validation.comparison import ComparedValue, Comparison, Difference, recorded
from fem_grid.validation.sources import printed_values

_SIDE = 100.0
_ISOTROPIC = {"dx": 1.0, "dy": 1.0, "d1": 0.3, "dxy": 0.35}
_RATE = 0.4  # twice the excess over 1 of the corner's exponent, 180°/150°
_SINGULAR = (
    "The moments are infinite at the 150° corners, and a conforming element on an even mesh is too stiff "
    "there: its error falls only as the 0.4th power of its size. Grading into those corners cures it."
)


def _at_centre(skew: float, shift: float, tables: dict[str, Any]) -> tuple[float, np.ndarray]:
    """Give w in q a⁴/D and the moment tensor in q a², at the centre of a rhombus with two sides along x."""
    analysis = analyse(Case.from_keys({"units": "kip-in", "deck": _ISOTROPIC, **tables}))
    x, y = shift + _SIDE / 2 * np.array([[1 + sin(radians(skew))], [cos(radians(skew))]])
    state = analysis.solver.states(analysis.pressure(1.0)[None])
    w, mx, my, mxy = ((analysis.model.probe(x, y)[name] @ state).item() for name in ("w", "mx", "my", "mxy"))
    return w / _SIDE**4, np.array([[mx, mxy], [mxy, my]]) / _SIDE**2


def _meshed(
    skew: float, count: int, edges: str, shift: float = 0.0, halvings: int = 0
) -> tuple[float, np.ndarray]:
    marks = np.linspace(0, _SIDE, count + 1)
    nodes, triangles, lines = parallelogram(marks, marks * cos(radians(skew)), tan(radians(skew)))
    for blunt in (count, count * (count + 1)) * halvings:
        nodes, triangles = halved_at(blunt, nodes, triangles)
    whole = Triangulation(nodes, triangles)
    held = np.vstack([lines["left"], lines["right"]]) if edges == "free" else whole.edges[whole.border]
    mesh = {
        "nodes": (nodes + shift).tolist(),
        "triangles": triangles.tolist(),
        "support": [{"group": "held"}],
    }
    return _at_centre(skew, shift, {"mesh": mesh | {"groups": {"held": {"lines": held.tolist()}}}})


def _laid_out(skew: float, count: int, edges: str) -> tuple[float, np.ndarray]:
    width = _SIDE * cos(radians(skew))
    layout = {"span": _SIDE, "width": width, "skew": skew, "edges": edges}
    return _at_centre(skew, 0.0, {"layout": layout, "model": {"mesh_size": (_SIDE / count, width / count)}})


def _razzaque() -> Comparison:
    normal = np.array([cos(radians(30)), -sin(radians(30))])
    models = {
        "8 × 8 mesh": _meshed(30, 8, "free"),
        "8 × 8 mesh, 2,000 in from the origin": _meshed(30, 8, "free", shift=2000),
        "32 × 32 skewed layout": _laid_out(30, 32, "free"),
    }
    printed = printed_values("razzaque-1973/skew-plate")
    rows = []
    for name, (w, moments) in models.items():
        computed = {"w": w, "M normal to the supports": normal @ moments @ normal}
        for what, value in computed.items():
            rows.append(ComparedValue(f"{name}: {what}", printed[what], float(value), 0.01))
    note = "A 60° rhombus with two edges free and ν = 0.3; at the centre, in q a⁴/D and q a²."
    return Comparison("Razzaque's skew plate", "Razzaque 1973, as commonly quoted", rows, note)


def _morley() -> Comparison:
    printed = printed_values("morley-1963/skew-plate")
    rows = []

    def compare(name: str, solved: tuple[float, np.ndarray], expected: dict[str, float]) -> dict[str, float]:
        smaller, larger = np.linalg.eigvalsh(solved[1])
        values = {"w": solved[0], "M1": float(larger), "M2": float(smaller)}
        for what, value in values.items():
            if expected:
                known = Difference(_SINGULAR, expected[what], 0.01)
            else:
                known = recorded(_SINGULAR, f"Morley, {name}: {what}")
            rows.append(ComparedValue(f"{name}: {what}", printed[what], value, 0.01, known))
        return values

    def refined(coarse: dict[str, float], halvings: int) -> dict[str, float]:
        """What theory makes of a coarse mesh's values, when the elements at the corners are halved."""
        left = 0.5 ** (_RATE * halvings)
        return {what: printed[what] + left * (value - printed[what]) for what, value in coarse.items()}

    for count in (4, 8, 16):
        even = compare(f"{count} × {count} mesh", _meshed(60, count, "simple"), {})
    for halvings in (4, 8, 16, 24):
        name = f"8 × 8 mesh, halved {halvings} times at the blunt corners"
        compare(name, _meshed(60, 8, "simple", halvings=halvings), refined(even, halvings - 1))
    for count, halvings in ((16, 0), (32, 1), (64, 2)):
        compare(f"{count} × {count} skewed layout", _laid_out(60, count, "simple"), refined(even, halvings))
    note = (
        "A simply supported 30° rhombus with ν = 0.3; at the centre, in q a⁴/D and q a². Finer meshes are "
        "held to the error of the 16 × 16 mesh, less what theory takes off it."
    )
    return Comparison(
        "Morley's skew plate, and its convergence", "Morley 1963, as commonly quoted", rows, note
    )


def comparisons() -> list[Comparison]:
    return [_razzaque(), _morley()]
