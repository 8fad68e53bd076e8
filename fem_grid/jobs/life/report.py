"""The report of a fatigue life."""

from functools import partial
from typing import Any

import numpy as np
from matplotlib.colors import LogNorm
from matplotlib.ticker import FuncFormatter, LogLocator, NullFormatter

from fem_grid.jobs.life.detail import DetailLife
from fem_grid.jobs.life.maps import DamageMaps
from fem_grid.jobs.life.result import Life
from fem_grid.jobs.life.scene import COLOUR_MAP, WORST, draw_map, scale_of
from fem_grid.plotting.figures import BLUE, GREEN, GREY, ORANGE, RED, Picture, panels, picture
from fem_grid.plotting.page import Bullets, ReportSection, page
from fem_grid.plotting.scene import screenshot
from fem_grid.table import Table
from fem_grid.units import FORCE, LENGTH, MOMENT, STRESS

_WORST_PLACES = 10
_MOST_DRAWN = 12  # details
_MOST_POINTS = 20_000  # of a history
_SHOWN_DECADES = 4
_PLAIN = FuncFormatter(lambda value, _: f"{value:g}")


def _axis(outcome: Life, name: str, kind: Any = LENGTH) -> str:
    return f"{name} ({outcome.units.label(kind)})"


def _plan(outcome: Life, damage_maps: DamageMaps, name: str) -> Picture:
    found = damage_maps.maps[name]
    inch = outcome.units.from_internal(1.0, LENGTH)
    places = found.places
    years = outcome.years(found.damage)
    x = inch * places.x
    y = inch * places.y
    outline = inch * damage_maps.analysis.model.outline
    wide, tall = np.ptp(outline, axis=0)
    figure, (axes,) = panels(height=float(np.clip(7.5 * tall / wide + 0.8, 2.6, 6.5)))
    scale = scale_of(years)
    colours = {"norm": LogNorm(*scale), "cmap": COLOUR_MAP}
    shown = np.clip(years, *scale)
    assert places.sites is not None
    if places.kind == "station" and (cells := places.sites.cells) is not None:
        triangles = cells if cells.shape[1] == 3 else np.vstack([cells[:, :3], cells[:, [0, 2, 3]]])
        drawn = axes.tripcolor(x, y, triangles, shown, shading="gouraud", **colours)
    else:
        order = np.argsort(-shown)
        drawn = axes.scatter(
            x[order], y[order], np.clip(4e4 / len(x), 1, 70), shown[order], linewidths=0, **colours
        )
    axes.fill(*outline.T, fill=False, color=GREY, linewidth=0.8)
    for ends in damage_maps.analysis.structure.stringer_lines:
        axes.plot(*(inch * ends).T, color=GREY, linewidth=3)
    mark = axes.axvline if damage_maps.mapper.road.along else axes.axhline
    for side in np.ravel(damage_maps.wheel_paths):
        mark(inch * side, color=BLUE, linestyle="--", linewidth=1.2)
    if found.damage.any():
        worst = found.damage.argmax()
        axes.plot(x[worst], y[worst], "o", markersize=13, fillstyle="none", color=WORST, markeredgewidth=2.5)
    axes.set(aspect="equal", xlabel=_axis(outcome, "x"), ylabel=_axis(outcome, "y"))
    axes.grid(False)
    figure.colorbar(drawn, ax=axes, label="years", extend="max", format=_PLAIN, panchor=False)
    caption = (
        "Life in plan. The ring marks the shortest, the dashes the tires' paths, and grey the stringers."
    )
    return picture(figure, caption)


def _worst_places(outcome: Life, damage_maps: DamageMaps, name: str) -> Table:
    found = damage_maps.maps[name]
    places = found.places
    worst = np.argsort(-found.damage, kind="stable")[:_WORST_PLACES]
    x, y = (outcome.units.from_internal(values[worst], LENGTH).tolist() for values in (places.x, places.y))
    columns = {
        _axis(outcome, "x"): x,
        _axis(outcome, "y"): y,
        "years": outcome.years(found.damage[worst]).tolist(),
    }
    if places.names is not None:
        columns = {places.kind: places.names[worst].tolist(), **columns}
    note = "A map takes longer steps and a sample of a file, so it can differ from a detail by about 5 %."
    return Table(
        "The shortest lives on the map", list(columns), list(zip(*columns.values(), strict=True)), note
    )


def _map_section(outcome: Life, damage_maps: DamageMaps, name: str) -> ReportSection:
    blocks: list[Any] = [_plan(outcome, damage_maps, name), _worst_places(outcome, damage_maps, name)]
    if png := screenshot(partial(draw_map, outcome=outcome, name=name)):
        blocks.insert(
            0, Picture(png, "Life over the deck. The blue lines are the sides of the tires' paths.")
        )
    return ReportSection(
        f'Map of life: a detail like "{name}" at every {damage_maps.maps[name].places.kind}', blocks
    )


def _draw_history(axes: Any, outcome: Life, life: DetailLife) -> None:
    every = len(life.history[0]) // _MOST_POINTS + 1
    travel, stress = (values[::every] for values in life.history)
    axes.plot(
        outcome.units.from_internal(travel, LENGTH),
        outcome.units.from_internal(stress, STRESS),
        linewidth=1.1,
    )
    axes.set(xlabel=_axis(outcome, "distance travelled"), ylabel=_axis(outcome, "stress", STRESS))
    axes.locator_params("x", nbins=5)
    axes.set_title("The passage of greatest range", loc="left")


def _draw_spectrum(axes: Any, outcome: Life, life: DetailLife) -> None:
    ksi = outcome.units.from_internal(1.0, STRESS)
    spectrum = life.spectrum
    ranges = spectrum.ranges[::-1]
    exceeded = life.design_trucks * np.cumsum(spectrum.counts[::-1])
    first = min(exceeded[0] / 10, 1e4)
    axes.step(
        [first, *exceeded], ksi * np.array([ranges[0], *ranges]), where="pre", label="cycles above a range"
    )
    lives = np.geomspace(first, max(10 * exceeded[-1], 1e8), 200)
    axes.plot(lives, [ksi * life.curve.strength(cycles) for cycles in lives], color=RED, label="S-N curve")
    if life.curve.threshold:
        axes.axhline(ksi * life.curve.threshold, color=GREEN, linestyle="--", label="threshold")
    axes.set(xscale="log", yscale="log", ylabel=_axis(outcome, "stress range", STRESS))
    axes.set_xlabel(f"cycles in {life.service.design_life:g} years")
    axes.yaxis.set(
        major_locator=LogLocator(subs=(1, 2, 5)), major_formatter=_PLAIN, minor_formatter=NullFormatter()
    )
    axes.set_title("The stress spectrum", loc="left")
    axes.legend(frameon=False, fontsize=9)


def _draw_wheel_lines(axes: Any, outcome: Life, damage_maps: DamageMaps, name: str) -> None:
    lines, damage = damage_maps.wheel_lines[name]
    years = outcome.years(damage)
    inch = outcome.units.from_internal(1.0, LENGTH)
    shortest = scale_of(years)[0]
    longest = shortest * 10**_SHOWN_DECADES
    axes.plot(inch * lines, np.minimum(years, 10 * longest))
    axes.axvline(inch * damage_maps.mapper.wheel_line, color=ORANGE, linestyle="--", label="this case")
    axes.set(yscale="log", ylim=(shortest / 2, longest), xlabel=_axis(outcome, "wheel line"), ylabel="years")
    axes.yaxis.set_major_formatter(_PLAIN)
    axes.set_title("Life against wheel line", loc="left")
    axes.legend(frameon=False, fontsize=9)


def _draw_weights(axes: Any, outcome: Life, life: DetailLife) -> None:
    band = outcome.units.from_internal(outcome.stream.weight_band, FORCE)
    trucks = outcome.stream.census.by_weight
    edges = band * np.arange(len(trucks) + 1)
    axes.stairs(100 * trucks / trucks.sum(), edges, fill=True, color=BLUE, alpha=0.35, label="trucks")
    damage = life.damage_by_weight / (life.damage_per_truck or 1.0)
    axes.stairs(100 * damage, edges, color=RED, linewidth=1.8, label="damage")
    axes.set(xlabel=_axis(outcome, "gross weight", FORCE), ylabel="share (%)")
    axes.set_title("Which trucks do the damage", loc="left")
    axes.legend(frameon=False, fontsize=9)


def _draw_moment_and_shear(axes: Any, outcome: Life, name: str) -> None:
    hole = outcome.summary()["details"][name]["web_hole"]
    label = outcome.units.label
    axes.fill_between([0, hole["shear"]], [hole["moment"], 0], color=BLUE, alpha=0.3)
    axes.set(xlabel=f"range of a beam's shear ({label(FORCE)})", ylabel=f"range of moment ({label(MOMENT)})")
    axes.set(xlim=(0, None), ylim=(0, None))
    axes.set_title("Moment and shear at two million cycles", loc="left")


def _detail_section(outcome: Life, name: str, is_searched: bool) -> ReportSection:
    life = outcome.details[name]
    drawings = [partial(_draw_history, life=life)]
    if len(life.spectrum):
        drawings.append(partial(_draw_spectrum, life=life))
    caption = "Tension is positive. The spectrum has whole ranges."
    if outcome.damage_maps is not None:
        drawings.append(partial(_draw_wheel_lines, damage_maps=outcome.damage_maps, name=name))
        where = "the worst place abreast of this one, across traffic" if is_searched else "this place"
        caption += f" Life against wheel line is that of {where}, with the same wander."
    if outcome.stream.trucks > 1:
        drawings.append(partial(_draw_weights, life=life))
    if life.hole and life.hole.arm:
        drawings.append(partial(_draw_moment_and_shear, name=name))
        caption += " The shaded pairs of moment and shear last two million cycles."
    figure, axes = panels((len(drawings) + 1) // 2, 2, height=3.3)
    for draw, panel in zip(drawings, axes, strict=False):
        draw(panel, outcome)
    for spare in axes[len(drawings) :]:
        spare.remove()
    return ReportSection(f'Detail "{name}"', [picture(figure, caption)])


def report_page(outcome: Life) -> str:
    sections = [ReportSection("Results", outcome.tables())]
    if (damage_maps := outcome.damage_maps) is not None:
        sections += [_map_section(outcome, damage_maps, name) for name in damage_maps.maps]
    worst = sorted(outcome.case.detail, key=lambda detail: outcome.details[detail.name].years)
    sections += [
        _detail_section(outcome, detail.name, not detail.given("x", "at")) for detail in worst[:_MOST_DRAWN]
    ]
    notes = list(outcome.notes)
    if len(worst) > _MOST_DRAWN:
        notes.append(f"Only the {_MOST_DRAWN} shortest-lived details are drawn.")
    return page(
        "Fatigue life",
        [*sections, ReportSection("Assumptions", [Bullets(notes)])],
        outcome,
        outcome.case,
    )
