"""The report of a rivet."""

from typing import Any

import numpy as np
from matplotlib.collections import PolyCollection

from fem_grid.jobs.rivet.result import RivetStresses, degrees, temperature_unit
from fem_grid.models.local.rivet.rings import AXIAL, HOOP, RADIAL
from fem_grid.plotting.figures import GREY, Picture, panels, picture
from fem_grid.plotting.page import Bullets, ReportSection, page
from fem_grid.protocol import Array
from fem_grid.units import LENGTH, STRESS

_ASSUMPTIONS = (
    "The joint is a body of revolution, with two equal plates flat on each other. Strains are small.",
    "The rivet starts evenly hot and free of stress, and just fills its hole. Forging is not modelled.",
    "The steel's laws with temperature are those of Kafie Martinez (2017). There is no creep, and no change "
    "of volume with the change of phase.",
    "Heat crosses to heated plates as if the gaps stayed closed, and leaves only at their rim.",
    "The corner between the shank and the head is sharp, so the stresses right at it depend on the mesh.",
    "Measured clamping scatters widely, and rivets work loose. No fatigue life takes credit for it unless "
    "the case asks.",
)
_SHOWN_RADII = 1.7  # of the head's radius


def _section(panel: Any, outcome: RivetStresses, values: Array, label: str, **colours: Any) -> None:
    """Draw nodal values over the cooled section."""
    cooled = outcome.cooled
    units = outcome.case.system
    mesh = cooled.mesh
    points = units.from_internal(mesh.points + cooled.displacements, LENGTH)
    triangles = np.vstack([mesh.cells[:, :3], mesh.cells[:, [0, 2, 3]]])
    field = panel.tripcolor(*points.T, triangles, values, shading="gouraud", **colours)
    panel.add_collection(PolyCollection(points[mesh.cells], facecolors="none", edgecolors="#0003", lw=0.3))
    reach = min(_SHOWN_RADII * cooled.joint.head_radius, cooled.joint.plate_radius)
    panel.set(aspect="equal", xlim=(0, units.from_internal(reach, LENGTH)), ylim=0)
    panel.set(
        xlabel=f"radius ({units.label(LENGTH)})", ylabel=f"from the faying face ({units.label(LENGTH)})"
    )
    panel.grid(False)
    panel.figure.colorbar(field, ax=panel, label=label, extend="both" if "vmax" in colours else "neither")


def _fields(outcome: RivetStresses) -> Picture:
    cooled = outcome.cooled
    units = outcome.case.system
    stresses = units.from_internal(cooled.stresses, STRESS)
    # The sharp corner would otherwise set the scale.
    most = np.percentile(np.abs(stresses[:, [AXIAL, HOOP, RADIAL]]), 98)
    drawing, (*stress_panels, last) = panels(2, 2, 3.7)
    for panel, (name, part) in zip(
        stress_panels, {"axial": AXIAL, "hoop": HOOP, "radial": RADIAL}.items(), strict=True
    ):
        label = f"{name} stress ({units.label(STRESS)})"
        _section(panel, outcome, stresses[:, part], label, cmap="RdBu_r", vmin=-most, vmax=most)
    caption = "A quarter of the section when cold, in its true shape. Tension is red."
    if cooled.joint.heated:
        hottest = degrees(cooled.temperatures[cooled.bore_temperature.argmax()], units)
        _section(last, outcome, hottest, f"temperature ({temperature_unit(units)})", cmap="inferno")
        caption += " The temperatures are those when the bore is hottest."
    else:
        _section(last, outcome, 100 * cooled.plastic_strains, "plastic strain (%)", cmap="Oranges")
    return picture(drawing, caption)


def _profiles(outcome: RivetStresses) -> Picture:
    units = outcome.case.system
    face = outcome.along_face()
    bore = outcome.along_bore()
    stress = f"stress ({units.label(STRESS)})"
    drawing, (outward, upward) = panels(columns=2)
    curves = {
        "hoop_stress": "hoop",
        "mean_hoop_stress": "hoop, mean through the plate",
        "radial_stress": "radial",
        "pressure": "pressure between the plates",
    }
    for column, label in curves.items():
        outward.plot(face["distance"], face[column], label=label)
    outward.set(xlabel=f"from the bore ({units.label(LENGTH)})", ylabel=stress, xlim=0)
    outward.legend()
    upward.plot(bore["distance"], bore["hoop_stress"])
    upward.set(xlabel=f"from the faying face ({units.label(LENGTH)})", ylabel=f"hoop {stress}", xlim=0)
    for panel in (outward, upward):
        panel.axhline(0, color=GREY, linewidth=0.8)
    caption = "The plate's stresses along the faying face, and up the bore. The bore ends at a sharp corner."
    return picture(drawing, caption)


def _history(outcome: RivetStresses) -> Picture:
    units = outcome.case.system
    history = outcome.history()
    scale = temperature_unit(units)
    heated = outcome.cooled.joint.heated
    drawing, (stress, *heat) = panels(columns=1 + heated)
    stress.plot(history["shank_temperature"], history["clamping"], label="clamping")
    stress.plot(history["shank_temperature"], history["hoop_stress"], label="hoop stress at the bore")
    stress.set(xlabel=f"temperature of the shank ({scale})", ylabel=f"stress ({units.label(STRESS)})")
    stress.invert_xaxis()
    stress.legend()
    for panel in heat:
        for place in ("shank", "bore"):
            panel.semilogx(history["seconds"][1:], history[f"{place}_temperature"][1:], label=place)
        panel.set(xlabel="seconds", ylabel=f"temperature ({scale})")
        panel.legend()
    return picture(drawing, "The joint at the faying face, as the rivet cools.")


def report_page(outcome: RivetStresses) -> str:
    sections = [
        ReportSection("Results", [outcome.results(), _fields(outcome)]),
        ReportSection("Round the hole", [_profiles(outcome)]),
        ReportSection("Cooling", [_history(outcome)]),
        ReportSection("Basis and assumptions", [outcome.basis(), Bullets(_ASSUMPTIONS)]),
    ]
    return page("Hot-driven rivet", sections, outcome, outcome.case)
