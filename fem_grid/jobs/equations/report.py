"""The report of the design-moment equations."""

import numpy as np
from matplotlib.colors import LogNorm

from fem_grid.jobs.equations.laws import over_plate
from fem_grid.jobs.equations.moments import EFFECTS, FATIGUE, FETZER_GRID, STRENGTH, WIDTH
from fem_grid.jobs.equations.result import TABLE_GRID, VERSIONS, Equations
from fem_grid.plotting.figures import BLUE, GREEN, GREY, ORANGE, Picture, panels, picture
from fem_grid.plotting.page import Bullets, ReportSection, page
from fem_grid.table import Table

_BASIS = (
    f"An orthotropic plate on one simple span, {WIDTH:g} in wide, with free edges and no edge strip.",
    "One 20 × 10 in tire at midspan, moved from flush with a free edge to the middle. Transverse and "
    "parallel say how the main bars lie to the traffic.",
    f"The wheel is {STRENGTH:g} kip for strength (16 × 1.75 × 1.33 × 1.2) and {FATIGUE:g} kip for fatigue "
    "(16 × 0.75 × 1.15, the factors of 2007).",
    "A second wheel, a second axle, continuity and Fetzer's factor λ are left out. Safe means never below "
    "this model within this range.",
    "The published Eq. 8.2 keeps the multiple presence factor of 1.2, which does not apply to fatigue.",
    "Source: P. C. Fetzer, MS thesis, Oregon State University, 2013, chapters 7 and 8.",
)


def _where_unsafe(study: Equations) -> Picture:
    figure, axes = panels(2, 4, 2.9, sharey=True)
    grid = FETZER_GRID
    for panel, number in zip(axes, EFFECTS, strict=False):
        least = over_plate(study.laws["published"][number], grid.cases(), study.moments[number]).min(axis=1).T
        shading = panel.pcolormesh(least, cmap="RdBu", norm=LogNorm(1 / 1.4, 1.4))
        panel.set_xticks(np.arange(len(grid.ratios)) + 0.5, [f"{r:g}" for r in grid.ratios], rotation=90)
        panel.set_yticks(np.arange(0, len(grid.alphas), 3) + 0.5, [f"{a:g}" for a in grid.alphas[::3]])
        panel.set(title=f"Eq. {number}", xlabel="Dx/Dy")
        panel.grid(False)
    for panel in axes[::4]:
        panel.set_ylabel("alpha")
    axes[-1].set_axis_off()
    ticks = (0.75, 0.8, 0.9, 1, 1.1, 1.2, 1.3)
    bar = figure.colorbar(
        shading, axes[-1].inset_axes((0.1, 0, 0.1, 1)), extend="max", label="published / FE"
    )
    bar.set_ticks(ticks, labels=[f"{tick:g}" for tick in ticks])
    bar.minorticks_off()
    return picture(figure, "The published moment over the plate's, at the worst of the spans. Red is unsafe.")


def _against_plate(study: Equations) -> Picture:
    figure, axes = panels(2, 4, 2.9)
    for panel, (number, moments) in zip(axes, study.moments.items(), strict=False):
        panel.axhline(1, color=GREY, linewidth=0.8)
        for version, colour in zip(VERSIONS, (ORANGE, BLUE, GREEN), strict=True):
            ratios = over_plate(study.laws[version][number], FETZER_GRID.cases(), moments)
            panel.plot(moments.ravel(), ratios.ravel(), ".", color=colour, markersize=1.5, label=version)
        panel.set(title=f"Eq. {number}", xlabel="FE moment (kip-in/in)")
    for panel in axes[::4]:
        panel.set_ylabel("equation / FE")
    axes[-1].set_axis_off()
    axes[-1].legend(*axes[0].get_legend_handles_labels(), loc="center", markerscale=8, frameon=False)
    return picture(figure, "Each equation over the plate's moment in the 760 cases. Below 1 is unsafe.")


def _design_table(study: Equations, number: str) -> ReportSection:
    grid = TABLE_GRID
    moments = study.table[number]
    columns = ("alpha", *(f"D = {ratio:g}" for ratio in grid.ratios))
    tables = [
        Table(f"L = {span:g} in", columns, np.column_stack([grid.alphas, moments[:, index].T]).tolist())
        for index, span in enumerate(grid.spans)
    ]
    return ReportSection(
        f"In place of Eq. {number}: {EFFECTS[number].meaning} (kip-in/in)", tables, folded=True
    )


def report_page(study: Equations) -> str:
    laws, unsafe, interpolation = study.tables()
    use = "Interpolate the logarithm of the moment along the logarithms of D, L and alpha."
    sections = [
        ReportSection("The equations", [laws, _against_plate(study)]),
        ReportSection("The published equations", [unsafe, _where_unsafe(study)]),
        ReportSection(
            "Design table", [use, interpolation, *(_design_table(study, number) for number in EFFECTS)]
        ),
        ReportSection("Basis", [Bullets(_BASIS)]),
    ]
    return page("Design-moment equations", sections, study)
