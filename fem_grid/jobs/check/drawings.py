"""The drawings of a design check: the governing wheels and the utilisations."""

from collections.abc import Sequence
from itertools import accumulate
from math import ceil
from typing import Protocol

from matplotlib.patches import Polygon, Rectangle

from fem_grid.case.case import Case
from fem_grid.jobs.check.finding import Finding
from fem_grid.jobs.check.result import DesignCheck
from fem_grid.plotting.figures import BLUE, GREY, ORANGE, RED, Picture, panels, picture
from fem_grid.protocol import Array
from fem_grid.units import LENGTH, Units


def wheels_on_beam(spans: Sequence[float], findings: Sequence[Finding], units: Units) -> list[Picture]:
    """A hand method's beam, with the wheels that govern each check."""
    stances = [(finding.verification.name, finding.verification.stance) for finding in findings]
    drawn = [(name, stance) for name, stance in stances if stance is not None]
    if not drawn:
        return []
    scale = units.from_internal(1.0, LENGTH)
    supports = [scale * at for at in accumulate(spans, initial=0.0)]
    figure, axes = panels(len(drawn), height=0.75 + 0.5 / len(drawn), sharex=True)
    for panel, (name, stance) in zip(axes, drawn, strict=True):
        panel.plot([0, supports[-1]], [0, 0], color=GREY, linewidth=3)
        panel.plot(supports, [-0.3] * len(supports), "^", color=BLUE, markersize=9)
        for centre in stance.wheels:
            corner = (scale * (centre - stance.spread / 2), 0.1)
            panel.add_patch(Rectangle(corner, scale * stance.spread, 0.6, color=ORANGE, alpha=0.8))
        panel.plot(scale * stance.section, 0, "x", color="black", markersize=9, markeredgewidth=2)
        panel.set(xlim=(-0.05 * supports[-1], 1.05 * supports[-1]), ylim=(-0.6, 0.8), yticks=[])
        panel.set_title(f"{name}, on a width of {units.text(stance.width)}", fontsize=10, loc="left", pad=2)
        panel.spines["left"].set_visible(False)
    axes[-1].set_xlabel(f"from the first stringer ({units.label(LENGTH)})")
    return [picture(figure, "The tires that govern each check, the stringers, and the section checked (×).")]


def utilisations(check: DesignCheck, main_bars: str) -> list[Picture]:
    made = [finding.verification for finding in check.findings if finding.main_bars == main_bars]
    made = [verification for verification in made if verification.utilisation is not None]
    if not made:
        return []
    figure, (panel,) = panels(height=1.1 + 0.33 * len(made))
    labels = [f"{verification.limit_state}: {verification.item}" for verification in made]
    colours = [RED if verification.verdict == "fails" else BLUE for verification in made]
    panel.barh(labels, [verification.utilisation for verification in made], 0.55, color=colours, alpha=0.75)
    for method, marker in zip(check.methods[main_bars], "osD^v", strict=False):
        points = []
        for verification in method.verifications:
            label = f"{verification.limit_state}: {verification.item}"
            if verification.utilisation and label in labels:
                points.append((verification.utilisation, labels.index(label)))
        if points:
            panel.plot(
                *zip(*points, strict=True), marker, color="black", markerfacecolor="white", label=method.name
            )
    panel.axvline(1, color="black", linewidth=1)
    panel.invert_yaxis()
    panel.set_xlabel("utilisation")
    if panel.get_legend_handles_labels()[0]:
        figure.legend(loc="outside right upper", frameon=False)
    return [
        picture(figure, "Bars are the finite-element results, and markers the hand methods. Past 1 fails.")
    ]


class OnAPlan(Protocol):
    """An outcome that knows its deck's plan."""

    @property
    def case(self) -> Case: ...
    @property
    def outline(self) -> Array: ...
    @property
    def stringer_lines(self) -> Array: ...


def wheels_in_plan(check: OnAPlan, findings: list[Finding]) -> list[Picture]:
    """The wheels that govern each limit state."""
    governing = {
        finding.verification.limit_state: finding
        for finding in sorted(findings, key=lambda finding: finding.verification.utilisation or 0)
        if finding.place
    }
    in_order = dict.fromkeys(finding.verification.limit_state for finding in findings)
    states = [state for state in in_order if state in governing]
    if not states:
        return []
    units = check.case.system
    scale = check.case.system.from_internal(1.0, LENGTH)
    columns = min(len(states), 2)
    figure, axes = panels(ceil(len(states) / columns), columns, height=2.9)
    outline = scale * check.outline
    for panel, state in zip(axes, states, strict=False):
        finding = governing[state]
        assert finding.patches is not None and finding.place is not None
        panel.add_patch(Polygon(outline, facecolor="#eef2f7", edgecolor=GREY))
        for ends in check.stringer_lines:
            panel.plot(*(scale * ends).T, color=BLUE, linewidth=2.5)
        for x, y, size_x, size_y, _ in scale * finding.patches:
            panel.add_patch(
                Rectangle((x - size_x / 2, y - size_y / 2), size_x, size_y, color=ORANGE, alpha=0.8)
            )
        panel.plot(*(scale * at for at in finding.place), "x", color="black", markersize=9, markeredgewidth=2)
        (x0, y0), (x1, y1) = outline.min(axis=0) - 12 * scale, outline.max(axis=0) + 12 * scale
        label = units.label(LENGTH)
        panel.set(xlim=(x0, x1), ylim=(y0, y1), aspect="equal", xlabel=f"x ({label})", ylabel=f"y ({label})")
        panel.set_title(f"{state}: {finding.verification.item}", fontsize=10)
    for panel in axes[len(states) :]:
        panel.set_axis_off()
    return [
        picture(figure, "The tires that govern each limit state, the stringers, and the place checked (×).")
    ]
