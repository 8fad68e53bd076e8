"""The report of a crack's growth."""

from math import inf

import numpy as np

from fem_grid.fatigue.cracks.geometries import GEOMETRIES, MODEL_SOURCE
from fem_grid.jobs.crack.result import CrackLife
from fem_grid.plotting.figures import BLUE, GREEN, GREY, RED, Picture, panels, picture
from fem_grid.plotting.page import Bullets, ReportSection, page
from fem_grid.units import LENGTH, STRESS, STRESS_INTENSITY

_ASSUMPTIONS = (
    "Fracture mechanics is linear and elastic. Yield of the remaining section is not checked.",
    "The stress is that of the uncracked part, and does not shed to its neighbours as the crack grows.",
    "The part of a cycle in which the total K is negative does not count.",
    "The cycles are evenly mixed, and an overload does not slow the growth that follows it.",
    "The highest stress of the spectrum may come at any time, so it decides fracture.",
)


def _clock(life: CrackLife) -> str:
    return "years" if life.service.volume else "cycles"


def _growth(life: CrackLife) -> Picture:
    units = life.case.system
    curve = life.curve()
    clock = _clock(life)
    drawing, (sizes, intensity) = panels(columns=2, height=3.9)
    for tip in life.tips:
        sizes.plot(curve[clock], curve[tip], label=tip)
    if life.inspection:
        sizes.axvline(life.inspection[clock], color=GREEN, linestyle=":", label="next inspection")
    sizes.set(xlabel=f"{clock} from now", ylabel=f"size ({units.label(LENGTH)})", xlim=0, ylim=0)
    sizes.legend()
    tip = life.tips[-1]
    toughness = life.problem.law.toughness
    intensity.plot(curve[tip], curve["peak_intensity"], color=BLUE)
    if toughness < inf:
        intensity.axhline(
            units.from_internal(toughness, STRESS_INTENSITY), color=RED, linestyle="--", label="toughness"
        )
        intensity.legend()
    intensity.set(
        xlabel=f"{tip} ({units.label(LENGTH)})", ylabel=f"highest K ({units.label(STRESS_INTENSITY)})", ylim=0
    )
    return picture(drawing, "The crack as it grows, and its stress intensity under the highest stress.")


def _spectrum(life: CrackLife) -> Picture:
    units = life.case.system
    loading = life.loading
    order = np.argsort(-loading.ranges)
    reached = np.cumsum(loading.counts[order])
    ranges = units.from_internal(loading.ranges[order], STRESS)
    drawing, (axes,) = panels(height=3.0)
    axes.step(np.append(reached[0] / 2, reached), np.append(ranges[0], ranges), where="pre", color=BLUE)
    axes.set(xscale="log", ylabel=f"stress range ({units.label(STRESS)})", ylim=(0, 1.1 * ranges[0]))
    axes.xaxis.set_minor_formatter("")
    axes.set_xlabel(f"cycles per {life.service.word} that reach this range")
    return picture(drawing, "The stress spectrum at the crack.")


def _scatter(life: CrackLife) -> list[Picture]:
    if life.lives is None:
        return []
    scale = life.years if life.service.volume else float
    times = np.sort([scale(cycles) for cycles in life.lives])
    failed = 100 * np.arange(1, len(times) + 1) / len(times)
    shown = (times > 0) & (times < inf)
    if not shown.any():
        return []
    drawing, (axes,) = panels()
    axes.step(times[shown], failed[shown], where="post", color=BLUE, label="with scatter")
    if 0 < scale(life.path.life) < inf:
        axes.axvline(scale(life.path.life), color=GREY, linestyle="--", label="the case's own values")
    axes.set(xscale="log", xlabel=f"{_clock(life)} from now", ylabel="failed (%)", ylim=(0, 100))
    axes.legend()
    return [picture(drawing, "The share of the simulated cracks that have failed.")]


def report_page(life: CrackLife) -> str:
    growth, *scatter = life.results()
    solution = MODEL_SOURCE if life.crack.is_modelled else GEOMETRIES[life.geometry].source
    source = f"Stress intensity: {solution}."
    interval = (
        f"The next inspection is due after 1/{life.crack.inspection_factor:g} of the cycles that are left."
    )
    sections = [
        ReportSection("Results", [growth, *([_growth(life)] if len(life.path.cycles) > 1 else [])]),
        *([ReportSection("Scatter", [*scatter, *_scatter(life)])] if scatter else []),
        ReportSection("Loading and steel", [life.basis(), _spectrum(life)]),
        ReportSection("Assumptions", [Bullets([source, *_ASSUMPTIONS, interval])]),
    ]
    return page("Crack growth", sections, life, life.case)
