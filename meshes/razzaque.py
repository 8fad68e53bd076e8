"""Make razzaque.vtu: a 60 degree rhombus with sides of 100, with a flag on the nodes of each support."""

from pathlib import Path

import meshio
import numpy as np

SIDE, DIVISIONS = 100, 8

i, j = np.divmod(np.arange((DIVISIONS + 1) ** 2), DIVISIONS + 1)
points = SIDE / DIVISIONS * np.column_stack([i + j / 2, j * np.sqrt(3) / 2, 0 * i])
corner, step = np.flatnonzero((i < DIVISIONS) & (j < DIVISIONS))[:, None], DIVISIONS + 1
triangles = np.vstack([corner + np.array([0, step, 1]), corner + np.array([step, step + 1, 1])])
flags = {"near": (j == 0).astype(np.int32), "far": (j == DIVISIONS).astype(np.int32)}
meshio.write(Path(__file__).with_suffix(".vtu"), meshio.Mesh(points, [("triangle", triangles)], flags))
