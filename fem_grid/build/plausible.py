"""What each number of a case may plausibly be on a bridge deck, in kip and inch.

A range is wide enough for any real deck, and no wider, so that a value in the wrong unit falls outside it.
It bounds a value's size, whatever its sign. Zero is always plausible.
"""

from collections.abc import Callable, Sequence
from itertools import pairwise
from typing import NamedTuple

from fem_grid import units
from fem_grid.case import bars, concrete, crack, edges, laboratory, layout, load, mesh, traffic, train
from fem_grid.case.case import Model, Point
from fem_grid.case.check import Check
from fem_grid.case.corrosion import Corrosion
from fem_grid.case.curve import OwnCurve
from fem_grid.case.damage import Damage
from fem_grid.case.deck import Deck, Stiffnesses
from fem_grid.case.detail import Detail, PunchOut, WebHole
from fem_grid.case.fixing import Fixing
from fem_grid.case.hole import Hole
from fem_grid.case.rating import LevelFactors, Rating
from fem_grid.case.rivet import Rivet
from fem_grid.case.select import Select
from fem_grid.case.sequence import Sequence as CrackSequence
from fem_grid.case.spec import Spec
from fem_grid.case.vehicle import Vehicle
from fem_grid.quantities import PSF
from fem_grid.units import AREA, FORCE, INERTIA, LENGTH, NUMBER, PRESSURE, RIGIDITY, STRESS

FT = 12.0
_FOOT_POUND = 0.012


def largest(values: Sequence[float]) -> float:
    return max(map(abs, values))


def extent(places: Sequence[float]) -> float:
    return max(places) - min(places)


def longest_gap(places: Sequence[float]) -> float:
    return max((right - left for left, right in pairwise(sorted(places))), default=0.0)


class Plausible(NamedTuple):
    """The range of `what`. With a `measure`, that of a list as a whole; otherwise of each value in it."""

    what: str
    kind: units.Kind
    low: float
    high: float
    measure: Callable[[Sequence[float]], float] | None = None
    advice: str = ""  # for when no other unit explains the value
    multiplies: bool = False  # a factor, which may have been given as the share that it adds

    def holds(self, size: float) -> bool:
        return size == 0 or self.low * (1 - 1e-9) <= abs(size) <= self.high * (1 + 1e-9)


class Exempt(NamedTuple):
    """A key with no range of its own, and why."""

    reason: str


def _factor(what: str, low: float, high: float) -> Plausible:
    return Plausible(what, NUMBER, low, high, multiplies=True)


_PLACE = Exempt("A place may be anywhere on the deck, and its origin is the user's.")
_SPRING = Exempt("A spring may stand for anything from a loose joint to a rigid one.")
_SHARE = Exempt("Shares count only in proportion to one another.")
_BOUNDED = Exempt("Its table refuses any value that is not plausible.")
_WITH_SLOPE = Exempt("Its size depends on the slope, so the curve is judged as a whole.")

SPAN = Plausible("a span", LENGTH, 14, 25 * FT)
MESH_BREADTH = Plausible("a deck's shorter side", LENGTH, 11.5, 150 * FT)
# The lightest of AASHTO's design vehicles, H5, has an 8 kip axle.
HEAVIEST_AXLE = Plausible("a truck's heaviest axle", FORCE, 7.5, 150, largest)
# From below category E' to above A, which allow 5.8 and 23 ksi.
FATIGUE_STRENGTH = Plausible("the range that lasts 2 million cycles", STRESS, 2.5, 35)
ALPHA = Plausible("alpha", NUMBER, 0, 2, advice="It is 1 for a solid slab, and less for a grid.")

_WEIGHT = Plausible("a deck's weight", PRESSURE, 4 * PSF, 250 * PSF)
_BAR_DEPTH = Plausible("a bar's depth", LENGTH, 0.22, 20)
_BAR_SPACING = Plausible("the spacing of bars", LENGTH, 0.9, 24)
_NEUTRAL_AXIS = Plausible("a neutral axis's height", LENGTH, 0.1, 16)
_FLANGE = Plausible("a bar's width", LENGTH, 0.2, 10)
_BAR_THICKNESS = Plausible("a bar's thickness", LENGTH, 0.06, 1.5)
_BAR_AREA = Plausible("a bar's area", AREA, 0.05, 20)
# Sheets give it for a foot of width. The heaviest gratings have 24 in3/ft.
_DECK_MODULUS = Plausible("a deck's section modulus", units.MODULUS_PER_WIDTH, 0.025, 2)
_AXLE = Plausible("an axle load", FORCE, 0.4, 110)
_AXLE_SPACING = Plausible("the spacing of axles", LENGTH, 32, 80 * FT)
_GAUGE = Plausible("the distance between an axle's wheels", LENGTH, 20, 16 * FT)
_TIRE_WIDTH = Plausible("a tire's width", LENGTH, 2.5, 60)
_TIRE_LENGTH = Plausible("the length of a tire or a track", LENGTH, 1.5, 16 * FT)
_PATCH = Plausible("a patch's side", LENGTH, 1, 600 * FT)
_STEP = Plausible("a step", LENGTH, 0.05, 20 * FT)
_ROADWAY = Plausible("a roadway's width", LENGTH, 5 * FT, 250 * FT, extent)
_CLEARANCE = Plausible("a wheel's distance from the kerb", LENGTH, 3, 15 * FT)
_LOAD_FACTOR = _factor("a factor on the load", 0.5, 4)
_PRESENCE = _factor("a multiple presence factor", 0.5, 1.5)
_ALLOWANCE = Plausible("a dynamic allowance", NUMBER, 0.02, 0.8, advice="Give the added share, such as 0.33.")
_TRUCKS = Plausible("a day's traffic in one lane", NUMBER, 0.01, 40_000, advice="Is it that of a year?")
_DESIGN_LIFE = Plausible("a design life", NUMBER, 1, 300, advice="Give it in years.")
_DEFLECTION = Plausible("the divisor of a span", NUMBER, 100, 5000, advice="Give 800 for L/800.")
_FATIGUE_LIMIT = Plausible("a fatigue limit", STRESS, 1, 35)
_STEEL_STRESS = Plausible("a stress in steel", STRESS, 0, 120)
_CRACK = Plausible("a crack's size", LENGTH, 0.001, 48)
_CONCENTRATION = _factor("a stress concentration", 0.5, 10)
_HOLE = Plausible("a hole's diameter", LENGTH, 0.12, 6)
_YIELD = Plausible("a yield strength", STRESS, 20, 130)
_RIVET = Plausible("a rivet's diameter", LENGTH, 0.12, 1.5)
_BAR_FORCE = Plausible("the force in one bar", FORCE, 0, 300)
_TEE_INERTIA = Plausible("a tee's moment of inertia", INERTIA, 0.002, 100)

PLAUSIBLE: dict[type[Spec], dict[str, Plausible | Exempt]] = {
    Stiffnesses: {
        "dx": Plausible("a deck's Dx", RIGIDITY, 500, 2e6),
        "dy": Plausible("a deck's Dy", RIGIDITY, 10, 2e6),
        "dxy": Plausible("a deck's Dxy", RIGIDITY, 0.5, 1e6),
        "d1": Plausible("a deck's D1", RIGIDITY, 1, 1e6, advice="It is a stiffness, not Poisson's ratio."),
        "ratio": Plausible("Dx/Dy", NUMBER, 0, 5000),
        "alpha": ALPHA,
    },
    Deck: {
        "weight": _WEIGHT,
        "main_spacing": _BAR_SPACING,
        "section_modulus_top": _DECK_MODULUS,
        "section_modulus_bottom": _DECK_MODULUS,
        "inertia": Plausible("a deck's inertia", units.INERTIA_PER_WIDTH, 0.01, 8),
        "main_depth": _BAR_DEPTH,
        "main_thickness": _BAR_THICKNESS,
        "main_neutral_axis": _NEUTRAL_AXIS,
        "cross_depth": _BAR_DEPTH,
        "cross_neutral_axis": _NEUTRAL_AXIS,
    },
    concrete.Concrete: {
        "depth": Plausible("the depth of a fill", LENGTH, 0.5, 20),
        "overfill": Plausible("an overfill", LENGTH, 0.2, 9),
        "sacrificial": Plausible("a sacrificial layer", LENGTH, 0.1, 2.5),
        "modular_ratio": Plausible("a modular ratio", NUMBER, 3, 35, advice="It is about 8."),
        "strength": Plausible("a concrete's strength", STRESS, 2, 24),
        "reinforcement_yield": _YIELD,
    },
    concrete.Reinforcement: {
        "area": Plausible("a reinforcing bar's area", AREA, 0.02, 1.6),
        "spacing": _BAR_SPACING,
        "depth": Plausible("the depth to reinforcement", LENGTH, 0.6, 12),
    },
    bars.Bars: {
        "cross_spacing": _BAR_SPACING,
        "rivet_spacing": _BAR_SPACING,
        "rivet_diameter": _RIVET,
        "rivet_depth": Plausible("a rivet's depth", LENGTH, 0.2, 6),
        "crimp_flat": Plausible("a crimp's flat", LENGTH, 0.2, 6),
        "crimp_share": Plausible("a share", NUMBER, 0, 1),
        "modulus": Plausible("Young's modulus", STRESS, 2000, 32_000),
    },
    bars.Section: {
        "depth": _BAR_DEPTH,
        "thickness": _BAR_THICKNESS,
        "width": _FLANGE,
        "top_width": _FLANGE,
        "flange_thickness": _BAR_THICKNESS,
        "area": _BAR_AREA,
        "weight": Plausible("a bar's weight", units.FORCE_PER_LENGTH, 0.001 / FT, 0.04 / FT),
        "inertia": Plausible("a bar's moment of inertia", INERTIA, 0.001, 500),
        "centroid": _NEUTRAL_AXIS,
        "torsion": Plausible("a bar's torsion constant", INERTIA, 0, 50),
        "lateral_inertia": Plausible("a bar's sideways moment of inertia", INERTIA, 0, 100),
        "shear_area": _BAR_AREA,
    },
    bars.Slots: dict.fromkeys(("length", "height"), Plausible("a slot's size", LENGTH, 0.1, 8)),
    bars.Connector: dict.fromkeys(("kx", "ky", "kz", "rx", "ry", "rz"), _SPRING),
    laboratory.StiffnessTest: {
        "loads": Plausible("a test's greatest load", FORCE, 0.02, 200, largest),
        "deflections": Plausible("a test's greatest deflection", LENGTH, 0.002, 6, largest),
    },
    laboratory.BendingTest: {
        "span": SPAN,
        "shear_span": Plausible("a shear span", LENGTH, 5, 12 * FT),
        "width": Plausible("a specimen's width", LENGTH, 8, 20 * FT),
        "microstrains": Plausible("the greatest reading", NUMBER, 2, 5000, largest, "Give microstrain."),
    },
    laboratory.TwistTest: {"side": Plausible("a specimen's side", LENGTH, 12, 20 * FT)},
    layout.Layout: {
        "width": Plausible("a deck's width", LENGTH, 11.5, 600 * FT),
        "supports": SPAN._replace(what="the longest span", measure=longest_gap),
        "span": SPAN,
        "overhang": Plausible("an overhang", LENGTH, 0.2, 15 * FT),
        "skew": Plausible("a skew", NUMBER, 1, 90, advice="Give degrees, not radians."),
        "cross_bar_at": _PLACE,
    },
    layout.Support: {
        "x": _PLACE,
        "spring": _SPRING,
        "ei": Plausible("a stringer's EI", units.BEAM_RIGIDITY, 1e5, 1e11, advice="Give E times I."),
        "floor_beams": Plausible("a stringer's longest span", LENGTH, 30, 100 * FT, longest_gap),
        "flange_width": Plausible("a flange's width", LENGTH, 1.5, 40),
        "concrete_width": Plausible("the concrete's width", LENGTH, 1.5, 8 * FT),
    },
    layout.Region: {"x": _PLACE, "y": _PLACE, "weight": _WEIGHT},
    layout.Joint: {
        "y": _PLACE,
        "gap": Plausible("a joint's gap", LENGTH, 0.1, 12),
        "bolt_spacing": Plausible("the spacing of bolts", LENGTH, 3, 10 * FT),
    },
    edges.AddedSteel: {
        "ei": Plausible("an edge beam's EI", units.BEAM_RIGIDITY, 500, 1e10, advice="Give E times I.")
    },
    edges.EdgeBeam: {"y": _PLACE},
    mesh.MeshSupport: {"spring": _SPRING, "point_spring": _SPRING},
    mesh.MeshRegion: {"weight": _WEIGHT},
    Damage: {"x": _PLACE, "y": _PLACE},
    Corrosion: {"loss": _BOUNDED, "depth_loss": _BOUNDED, "x": _PLACE, "y": _PLACE},
    Point: {"x": _PLACE, "y": _PLACE},
    Model: {
        "mesh_size": Plausible("an element's size", LENGTH, 0.1, 10 * FT),
        "edge_strip": Plausible("an edge strip", LENGTH, 0.05, 24),
    },
    load.Load: {
        "truck_gap": Plausible("the gap between trucks", LENGTH, 12, 40 * FT),
        "roadway": _ROADWAY,
        "clearance": _CLEARANCE,
        "pressure": Plausible("a pressure on a deck", PRESSURE, 1 * PSF, 5000 * PSF),
        "load_factor": _LOAD_FACTOR,
        "dynamic_allowance": _ALLOWANCE,
        "multiple_presence": _PRESENCE,
        "dead_factor": _LOAD_FACTOR,
    },
    load.Patch: {
        "x": _PLACE,
        "y": _PLACE,
        "size_x": _PATCH,
        "size_y": _PATCH,
        "force": Plausible("a patch's force", FORCE, 0.05, 300),
    },
    load.Range: {"start": _PLACE, "stop": _PLACE, "step": _STEP},
    load.Move: {"x": _PLACE, "y": _PLACE},
    load.Path: {"points": _PLACE, "step": _STEP},
    Vehicle: {
        "axles": _AXLE,
        "spacings": _AXLE_SPACING,
        "gauge": _GAUGE,
        "tire_width": _TIRE_WIDTH,
        "tire_length": _TIRE_LENGTH,
    },
    Rating: {
        "load_factor": _LOAD_FACTOR._replace(low=1),
        "condition_factor": Plausible(
            "a condition factor", NUMBER, 0.5, 1, advice="Give the share that is left."
        ),
        "system_factor": Plausible("a system factor", NUMBER, 0.5, 1, advice="Give 0.85, say."),
    },
    CrackSequence: {
        **dict.fromkeys(("cracked_share", "stiffness_loss", "deviation"), _BOUNDED),
        "median_life": Plausible("a median life over the curve's", NUMBER, 0.3, 20, advice="It is a factor."),
    },
    LevelFactors: dict.fromkeys(LevelFactors.model_fields, _LOAD_FACTOR._replace(low=1)),
    Check: {
        "roadway": _ROADWAY,
        "clearance": _CLEARANCE,
        "surfacing": Plausible("a surfacing's weight", PRESSURE, 0.5 * PSF, 400 * PSF),
        "load_factor": _LOAD_FACTOR._replace(low=1),
        "dead_factor": _LOAD_FACTOR._replace(low=0.9),
        "dynamic_allowance": _ALLOWANCE,
        "multiple_presence": _PRESENCE,
        "yield_strength": _YIELD,
        "resistance_factor": Plausible("a resistance factor", NUMBER, 0.4, 1, advice="Give 0.9, say."),
        "shear_area": _BAR_AREA,
        "plastic_modulus": Plausible("a deck's plastic modulus", units.MODULUS_PER_WIDTH, 0.01, 2.5),
        "allowable_stress": Plausible("an allowable stress", STRESS, 8, 45),
        "strip_width": Plausible("a strip's width", LENGTH, 8, 12 * FT),
        "deflection_limit": _DEFLECTION,
        "overhang_limit": _DEFLECTION._replace(low=50),
        "span": SPAN,
        "fatigue_allowance": _ALLOWANCE,
        "fatigue_load_factor": _LOAD_FACTOR,
        "fatigue_strength_factor": _factor("a partial factor on fatigue strength", 1, 2),
        "traffic_levels": _TRUCKS,
        "trucks_per_day": _TRUCKS,
        "design_life": _DESIGN_LIFE,
        "cycles_per_truck": Plausible("the number of cycles to a truck", NUMBER, 0.5, 20),
        "span_range": SPAN._replace(what="the longest span", high=50 * FT, measure=largest),
        "span_step": Plausible("a step in span", LENGTH, 0.03, 24),
    },
    Fixing: {
        "spacing": Plausible("the spacing of fixings", LENGTH, 0.9, 6 * FT),
        "weld_size": Plausible("a weld's leg", LENGTH, 0.1, 0.75),
        "weld_length": Plausible("the length of a fixing's weld", LENGTH, 0.5, 16),
        "bolt_diameter": Plausible("a bolt's diameter", LENGTH, 0.2, 1.5),
        "strength": Plausible("a tensile strength", STRESS, 40, 180),
        "braking": Plausible("the share that brakes", NUMBER, 0.02, 1),
    },
    Select: {"main_depths": _BAR_DEPTH, "main_thicknesses": _BAR_THICKNESS, "main_spacings": _BAR_SPACING},
    OwnCurve: {
        "constant": _WITH_SLOPE,
        "strength": _WITH_SLOPE,
        "cycles": Plausible("a life on an S-N curve", NUMBER, 1e3, 1e10, advice="Write 2 million as 2e6."),
        "slope": _BOUNDED,
        "threshold": _FATIGUE_LIMIT,
        "knee": _FATIGUE_LIMIT,
        "lower_slope": _BOUNDED,
        "cutoff": _FATIGUE_LIMIT._replace(low=0.5),
    },
    traffic.Traffic: {
        "wheel_line": _PLACE,
        "wander": Plausible("the wander of wheels", LENGTH, 1.5, 40),
        "trucks_per_day": _TRUCKS,
        "trains_per_day": _TRUCKS._replace(what="a day's traffic on one track", high=1000),
        "growth": Plausible("a year's growth", NUMBER, 0, 0.1),
        "age": Plausible("a bridge's age", NUMBER, 0, 200, advice="Give it in years."),
        "past_trucks": Plausible("the traffic so far", NUMBER, 100, 2e9, advice="Write 2 million as 2e6."),
        "design_life": _DESIGN_LIFE,
        "factor": _LOAD_FACTOR,
        "peak_factor": _LOAD_FACTOR,
        "reference_axle": _AXLE,
        "gauge": _GAUGE,
        "tire_width": _TIRE_WIDTH,
        "tire_length": _TIRE_LENGTH,
        "surfacing": Plausible("a surfacing's depth", LENGTH, 0.1, 18),
        "lightest_truck": Plausible("the weight that parts cars from trucks", FORCE, 4, 30),
        "gross_tolerance": _BOUNDED,
    },
    traffic.Share: {"share": _SHARE},
    traffic.AxleSpectrum: {
        "loads": HEAVIEST_AXLE,
        "shares": _SHARE,
        "axles_per_truck": Plausible("the number of axles to a truck", NUMBER, 0.1, 15),
    },
    traffic.WanderBands: {
        "offsets": Plausible("the bands' width in all", LENGTH, 4, 12 * FT, extent),
        "shares": _SHARE,
    },
    train.Train: {
        "span": Plausible("a girder's span", LENGTH, 8 * FT, 500 * FT),
        "share": Plausible("a girder's share", NUMBER, 0.05, 1),
        "speed_mph": Plausible("a train's speed", NUMBER, 2, 225, advice="Give miles an hour."),
        "mean_impact": _BOUNDED,
        "impact": _BOUNDED,
    },
    train.Cars: {
        "axles": Plausible("a railway axle's load", FORCE, 5, 125),
        "spacings": _AXLE_SPACING._replace(high=100 * FT),
        "length": Plausible("a railcar's length", LENGTH, 10 * FT, 400 * FT),
    },
    Detail: {
        "x": _PLACE,
        "y": _PLACE,
        "section_modulus": Plausible("a deck's section modulus", units.MODULUS_PER_WIDTH, 0.003, 30),
        "girder_modulus": Plausible("a girder's section modulus", units.SECTION_MODULUS, 20, 30_000),
        "stress_factor": _factor("a factor on the stress", 0.4, 10),
        "residual_stress": _STEEL_STRESS,
    },
    PunchOut: {
        "length": Plausible("a punch-out's length", LENGTH, 0.22, 8),
        "height": Plausible("a punch-out's height", LENGTH, 0.22, 5),
        "centre": Plausible("the height of a hole's centre", LENGTH, 0.3, 10),
        "corner_radius": Plausible("a corner's radius", LENGTH, 0.02, 3),
    },
    WebHole: {
        "alpha": _CONCENTRATION,
        "beta": _CONCENTRATION,
        "spacing": _BAR_SPACING,
        "modulus": Plausible("a beam's section modulus", units.SECTION_MODULUS, 0.3, 200),
        "tee_modulus": Plausible("a tee's section modulus", units.SECTION_MODULUS, 0.01, 20),
        "upper_tee_inertia": _TEE_INERTIA,
        "lower_tee_inertia": _TEE_INERTIA,
        "arm": Plausible("a distance within a web hole", LENGTH, 0.1, 8),
        "steel_area": _BAR_AREA,
        "concrete_area": Plausible("the concrete's area to a beam", AREA, 2, 400),
        "modular_ratio": Plausible("a modular ratio", NUMBER, 3, 40, advice="Give steel over concrete."),
    },
    Hole: {
        "diameter": _HOLE,
        "length": Plausible("an opening's length", LENGTH, 0.06, 12),
        "height": Plausible("an opening's height", LENGTH, 0.03, 8),
        "corner_radius": Plausible("a corner's radius", LENGTH, 0.005, 3),
        "centre": Plausible("an opening's distance from the edge", LENGTH, 0.15, 20),
        "pitch": Plausible("the spacing of openings", LENGTH, 0.5, 36),
        "bar_depth": _BAR_DEPTH._replace(low=0.75),
        "thickness": _BAR_THICKNESS,
        "moment": Plausible("the moment in one bar", units.MOMENT, 0.05, 3000),
        "axial": _BAR_FORCE,
        "shear": _BAR_FORCE,
        "x": _PLACE,
        "y": _PLACE,
    },
    Rivet: {
        "diameter": _RIVET,
        "head_diameter": Plausible("a rivet head's diameter", LENGTH, 0.2, 3),
        "head_height": Plausible("a rivet head's height", LENGTH, 0.08, 1.5),
        "plate_thickness": Plausible("a plate's thickness", LENGTH, 0.1, 5),
        "plate_width": Plausible("the plates' width round a rivet", LENGTH, 0.6, 30),
        "yield_strength": _YIELD,
        "plate_yield_strength": _YIELD,
        "friction": _BOUNDED,
        "conductance_factor": _BOUNDED,
        "refinement": _BOUNDED,
    },
    crack.Crack: {
        "depth": _CRACK,
        "length": _CRACK,
        "restart_size": _CRACK._replace(high=1),
        "final_size": _CRACK._replace(low=0.02, high=15 * FT),
        "height": Plausible("a section's height", LENGTH, 0.2, 15 * FT),
        "thickness": Plausible("a plate's thickness", LENGTH, 0.1, 5),
        "width": Plausible("a plate's width", LENGTH, 0.5, 15 * FT),
        "hole_diameter": _HOLE,
        "hole_centre": Plausible("a hole's distance from the edge", LENGTH, 0.15, 60),
        "geometry_factor": _factor("a geometry factor", 0.3, 10),
        "residual_stress": _STEEL_STRESS,
        "residual_in_bore": _STEEL_STRESS,
        "inspection_factor": Plausible("an inspection factor", NUMBER, 1, 20),
    },
    crack.Scatter: dict.fromkeys(("size", "coefficient", "threshold", "toughness"), _BOUNDED),
    crack.Growth: {
        "coefficient": Exempt("The crack job compares the whole law with that of steel."),
        "exponent": _BOUNDED,
        "threshold": Plausible("steel's threshold", units.STRESS_INTENSITY, 0.5, 15),
        "toughness": Plausible("steel's toughness", units.STRESS_INTENSITY, 15, 400),
        "charpy": Plausible("a Charpy energy", crack.ENERGY, 1 * _FOOT_POUND, 400 * _FOOT_POUND),
    },
    crack.Spectrum: {
        "ranges": Plausible("the greatest stress range", STRESS, 0.3, 70, largest),
        "counts": Exempt("A repeat may be one cycle or a year's traffic."),
        "means": _STEEL_STRESS,
        "repeats_per_day": Exempt("A repeat may be one cycle or a year's traffic."),
        "factor": _LOAD_FACTOR,
        "dead_load": _STEEL_STRESS,
        "overload": _factor("an overload", 1, 5),
        "overload_every": Exempt("An overload may come with every repeat or once in a life."),
    },
}
