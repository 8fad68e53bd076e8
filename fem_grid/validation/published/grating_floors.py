"""The five designs of the study of concrete-filled grating floors, on an I-beam that has to be assumed."""

from typing import Any

import numpy as np

from fem_grid.analysis.engine import analyse
from fem_grid.analysis.state import State
from fem_grid.build.arguments import patches_of
from fem_grid.build.deck import deck_of
from fem_grid.build.details import detail_of
from fem_grid.build.web_hole import hole_section
from fem_grid.case.case import Case
from fem_grid.jobs.life.job import study
from fem_grid.loads.traffic import AXLE_SPECTRA, SPECTRUM_AXLE
from fem_grid.quantities import MILLIMETRE
from fem_grid.units import PRESSURE
from fem_grid.validation.comparison import ARITHMETIC, ComparedValue, Comparison, recorded
from fem_grid.validation.sources import Row, printed_rows

_POINT = "S-a"
_SOURCE = "a Japanese study of the fatigue of concrete-filled grating floors"
_BEAM = {"shape": "I", "depth": 130, "thickness": 4.5, "width": 50, "top_width": 30, "flange_thickness": 9}
_HOLE = (15.0, 55.0)  # mm above the beam's bottom
_ARM = 25.0  # mm, as printed for the corner that cracks first
_LANE = 3500.0
_GAUGE = 1750.0
_WHEEL = 78_400.0
_SLOPE = 5.0
_VEHICLES = 20_000
_YEARS = 50
_ASSUMED = (
    "Table 4 gives each span, slab and spacing. The beam was in a lost figure, so it is assumed, and nothing "
    "is fitted: an I 130 mm deep, with a 4.5 mm web and 9 mm flanges 50 and 30 mm wide, at a modular ratio "
    "of 15. So are 13 mm lower cross bars at 200 mm, alpha = 1, wheels 1.75 m apart with 1 m to the next "
    "truck's, an impact of 20/(50 + L), and no surfacing. The stress is at the beam's bottom at midspan, "
    "under 78.4 kN wheels and the deck's weight. What comes back is that one beam has about one stress in "
    "all five designs. The size of that stress does not."
)
_OTHER_BEAM = (
    "The stress goes inversely with the beam's area, which is assumed, and the study's design moment is in "
    "a work that it only cites. The difference cannot be traced to either."
)
_IN_TRAFFIC = (
    "The hole is 100 mm from midspan, with Table 1's factors for corner a of an S-type beam, under 20,000 "
    "vehicles a day for 50 years. Assumed: the beam above, with a hole from 15 to 55 mm up; a 3.5 m lane "
    "with a wheel path at midspan; and an S-N line through 200 MPa at two million cycles, with a slope of 5."
)
_CANNOT_BE_CHECKED = (
    "Not checked: the safety factors of Figs. 24 to 26, the 2.3 m below which S-type beams are unsuitable, "
    "the advantage of W-type ones, the diagrams of Fig. 22, and Table 1's factors from a "
    "hole's shape. The S-N lines, the shapes and the curves were all in lost figures."
)


def _impact(design: Row) -> float:
    return 1 + 20 / (50 + design["span_m"])


def _floor(design: Row) -> Case:
    """A simple span with its middle at x = 0."""
    slab = 10 * design["slab_cm"]
    lower_bars = {"along": "cross", "area": 127, "spacing": 200, "depth": slab - 25}
    concrete = {"depth": 130, "overfill": slab - 130, "modular_ratio": 15, "reinforcement": [lower_bars]}
    bars = {"main": _BEAM, "cross": {"depth": 13, "thickness": 10}, "cross_spacing": 200}
    span = 1000 * design["span_m"]
    keys = {
        "units": "N-mm",
        "deck": {"main_spacing": 10 * design["spacing_cm"], "bars": bars, "concrete": concrete},
        "layout": {"supports": [-span / 2, span / 2], "width": 2 * span},
        "model": {"mesh_size": [125, 100]},
    }
    return Case.from_keys(keys)


def _design_stress(design: Row) -> float:
    case = _floor(design)
    analysis = analyse(case)
    span = 1000 * design["span_m"]
    tire = {"y": span, "size_x": 500, "size_y": 200, "force": _WHEEL * _impact(design)}
    wheels = [tire | {"x": x} for x in (-_GAUGE, 0, 1000) if abs(x) - 250 < span / 2]
    weight = case.system.from_internal(analysis.deck.weight, PRESSURE)
    whole = {"x": 0, "y": span, "size_x": span, "size_y": 2 * span, "force": weight * 2 * span**2}
    # No warning applies: a wheel may be half on the girder, and a finer mesh moves this stress by 0.02 %.
    state = State(analysis, patches_of([*wheels, whole], analysis.units), warnings=())
    return float(state.at(0, span).main_bottom)


def _web_hole(case: Case) -> dict[str, Any]:
    """The keys of the assumed hole, with Table 1's factors."""
    filled = deck_of(case).filled
    assert filled
    low, high = (height * MILLIMETRE for height in _HOLE)
    section = hole_section(filled, low, high, _ARM * MILLIMETRE)
    return {
        "point": _POINT,
        "modulus": f"{section.modulus} in3",
        "tee_modulus": f"{section.tee_modulus} in3",
        "upper_tee_inertia": f"{1 - section.tee_share} in4",  # only the shares matter
        "lower_tee_inertia": f"{section.tee_share} in4",
        "arm": _ARM,
        "steel_area": f"{section.steel_share} in2",
        "concrete_area": f"{15 * (1 - section.steel_share)} in2",
        "modular_ratio": 15,
    }


def _wander(road: str) -> float:
    return _LANE * printed_rows("grating-floors/table-3", road=road)[0]["deviation_over_lane"]


def _under_traffic(design: Row, road: str) -> Case:
    case = _floor(design)
    traffic = {
        "main_bars": "transverse",
        "axle_spectrum": road,
        "trucks_per_day": _VEHICLES,
        "design_life": _YEARS,
        "factor": _impact(design),
        "wheel_line": 0,
        "wander": _wander(road),
        "gauge": _GAUGE,
        "tire_width": 500,
        "tire_length": 200,
    }
    detail = {"name": "hole", "x": 100, "y": 1000 * design["span_m"], "web_hole": _web_hole(case)}
    return case.replace(traffic=traffic, detail=[detail | {"curve": {"strength": 200, "slope": _SLOPE}}])


def _life(design: Row, road: str) -> dict[str, Any]:
    return study(_under_traffic(design, road)).summary()["details"]["hole"]


def _equation_3(design: Row, road: str) -> float:
    """The equivalent cycles as the study integrates them, from one axle placed abreast of the hole."""
    case = _under_traffic(design, road)
    hole = detail_of(case.detail[0], case).hole
    assert hole
    analysis = analyse(case)
    x, y = np.array([[100.0], [1000 * design["span_m"]]]) * MILLIMETRE
    fields = analysis.model.probe(x, y)
    lines = np.arange(-3000, 3000, 25.0)
    tires = np.zeros((len(lines), 2, 5))
    tires[:] = (0, y[0], 500 * MILLIMETRE, 200 * MILLIMETRE, 1)
    tires[..., 0] = (lines[:, None] + [0, _GAUGE]) * MILLIMETRE
    moment, shear = (analysis.solver.responses(fields[name], tires)[0] for name in ("mx", "vx"))
    density = np.exp(-((lines / _wander(road)) ** 2) / 2)
    influences = [np.abs(hole.stress(moment, sign * shear)) for sign in (1, -1)]
    influence = max(influences, key=lambda line: density @ line**_SLOPE)
    wander = np.average((influence / influence.max()) ** _SLOPE, weights=density)
    loads, shares = AXLE_SPECTRA[road]
    spectrum = np.average((np.array(loads) / SPECTRUM_AXLE) ** _SLOPE, weights=shares)
    return float(365 * _YEARS * _VEHICLES * spectrum * wander)


def _stresses(designs: list[Row]) -> Comparison:
    stresses = np.array([_design_stress(design) for design in designs])
    printed = np.array([design["stress_mpa"] for design in designs])
    sizes = []
    shares = []
    for design, found, given in zip(designs, stresses, printed, strict=True):
        span = f"{design['span_m']} m span"
        known = recorded(_OTHER_BEAM, f"grating floor: {span}")
        sizes.append(ComparedValue(f"{span}, MPa", design["stress_mpa"], found, 0.1, known))
        what = f"{span}, over the mean of the five"
        shares.append(ComparedValue(what, given / printed.mean(), found / stresses.mean(), 0.1))
    title = "The design stress of five filled floors"
    return Comparison(title, f"{_SOURCE}, Table 4", [*shares, *sizes], _ASSUMED, kind=ARITHMETIC)


def _fatigue(designs: list[Row]) -> list[Comparison]:
    lives = [_life(design, "NHW") for design in designs]
    cycles = [
        ComparedValue(
            f"{design['span_m']} m span", _equation_3(design, "NHW"), life["equivalent_cycles"], 0.02
        )
        for design, life in zip(designs, lives, strict=True)
    ]
    factors = [life["safety_factor"] for life in lives]
    urban = _life(designs[0], "UEW")["safety_factor"]
    listed = ", ".join(f"{factor:.2f}" for factor in factors)
    findings = {
        f"short spans are the least safe ({listed})": factors == sorted(factors),
        f"the highway is harsher than the expressway ({factors[0]:.2f} to {urban:.2f})": factors[0] < urban,
    }
    return [
        Comparison(
            "Equivalent cycles at those floors' web holes, on the national highway",
            f"{_SOURCE}: its Eq. 3, integrated directly with Tables 2 and 3",
            cycles,
            f"`life` counts each passage instead. {_IN_TRAFFIC}",
        ),
        Comparison(
            "Findings on those floors' safety factors",
            f"{_SOURCE}, section 4.2",
            [ComparedValue(what, True, holds, 0) for what, holds in findings.items()],
            f"The factors rest on the assumed S-N line, so only their order counts. {_CANNOT_BE_CHECKED}",
            kind=ARITHMETIC,
        ),
    ]


def comparisons() -> list[Comparison]:
    designs = printed_rows("grating-floors/table-4")
    return [_stresses(designs), *_fatigue(designs)]
