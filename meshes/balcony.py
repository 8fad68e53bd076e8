"""Make balcony.inp: a sixth of a ring, with a wall on its inner curve and two posts, in feet. Needs gmsh."""

from contextlib import chdir
from math import cos, radians, sin
from pathlib import Path

import gmsh

INNER, OUTER, HALF_ANGLE, SIZE = 6, 10, radians(30), 0.5

gmsh.initialize()
geo = gmsh.model.geo
centre = geo.addPoint(0, 0, 0)
inner, outer = (
    [geo.addPoint(radius * cos(HALF_ANGLE), side * radius * sin(HALF_ANGLE), 0, SIZE) for side in (-1, 1)]
    for radius in (INNER, OUTER)
)
wall, rim = (geo.addCircleArc(start, centre, end) for start, end in (inner, outer))
loop = geo.addCurveLoop([geo.addLine(inner[0], outer[0]), rim, geo.addLine(outer[1], inner[1]), -wall])
deck = geo.addPlaneSurface([loop])
geo.synchronize()

gmsh.model.addPhysicalGroup(0, outer, name="posts")
gmsh.model.addPhysicalGroup(1, [wall], name="wall")
gmsh.model.addPhysicalGroup(2, [deck], name="deck")
gmsh.option.setNumber("Mesh.SaveGroupsOfNodes", 1)
gmsh.model.mesh.generate(2)
with chdir(Path(__file__).parent):  # the file's heading repeats its path
    gmsh.write("balcony.inp")
gmsh.finalize()
