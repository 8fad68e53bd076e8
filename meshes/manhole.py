"""Make manhole.msh: a tapered two-span panel with an opening and a repair, in millimetres. Needs gmsh."""

from pathlib import Path

import gmsh

SPAN, WIDTHS, SIZE = 1500, (2400, 2700, 3000), 160

gmsh.initialize()
geo = gmsh.model.geo
near = [geo.addPoint(SPAN * k, 0, 0, SIZE) for k in range(3)]
far = [geo.addPoint(SPAN * k, width, 0, SIZE) for k, width in enumerate(WIDTHS)]
stringers = [geo.addLine(start, end) for start, end in zip(near, far, strict=True)]
bays = [
    geo.addCurveLoop(
        [geo.addLine(near[k], near[k + 1]), stringers[k + 1], geo.addLine(far[k + 1], far[k]), -stringers[k]]
    )
    for k in range(2)
]
centre = geo.addPoint(750, 1300, 0)
rim = [geo.addPoint(750 + x, 1300 + y, 0, SIZE / 2) for x, y in ((300, 0), (0, 300), (-300, 0), (0, -300))]
opening = geo.addCurveLoop([geo.addCircleArc(rim[k - 1], centre, rim[k]) for k in range(4)])
box = [geo.addPoint(x, y, 0, SIZE) for x, y in ((1900, 900), (2600, 900), (2600, 1700), (1900, 1700))]
border = geo.addCurveLoop([geo.addLine(box[k - 1], box[k]) for k in range(4)])
deck = [geo.addPlaneSurface([bays[0], opening]), geo.addPlaneSurface([bays[1], border])]
repair = geo.addPlaneSurface([border])
geo.synchronize()

for name, line in zip(("left", "middle", "right"), stringers, strict=True):
    gmsh.model.addPhysicalGroup(1, [line], name=name)
gmsh.model.addPhysicalGroup(2, deck, name="deck")
gmsh.model.addPhysicalGroup(2, [repair], name="repair")
gmsh.model.mesh.generate(2)
gmsh.write(str(Path(__file__).with_suffix(".msh")))
gmsh.finalize()
