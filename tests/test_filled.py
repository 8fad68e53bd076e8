"""Grids that are filled with concrete."""

import numpy as np
import pytest

import fem_grid
from fem_grid import Case, InputError
from fem_grid.deck.cracking import CRACKED_LENGTH, cracking_allowance

pytestmark = pytest.mark.filterwarnings("ignore::fem_grid.ResultWarning")

FLATS = {
    "main": {"depth": 5, "thickness": 0.25},
    "cross": {"depth": 2, "thickness": 0.25},
    "cross_spacing": 4,
}
AREA = 5 * 0.25 / 6
STEEL = AREA * 5**2 / 12


def filled(depth=2.5, overfill=2, kind="plate", concrete=(), **tables):
    """Two 48 in spans of flats at 6 in."""
    fill = {"depth": depth, "overfill": overfill, **dict(concrete)}
    keys = {
        "units": "kip-in",
        "deck": {"main_spacing": 6, "bars": FLATS, "concrete": fill},
        "layout": {"supports": [0, 48, 96], "width": 24},
        "model": {"kind": kind, "mesh_size": 4},
    }
    return Case.from_keys(keys | tables)


def cracked_in_the_overfill(top, left=1.0):
    """By hand: x²/16 = A (d - x) for the depth in compression, which lies above the steel."""
    area = left * AREA
    x = 8 * area * (np.sqrt(1 + (top - 2.5) / (4 * area)) - 1)
    return x**3 / 24 + left * STEEL + area * (top - x - 2.5) ** 2, top - x


def test_a_neutral_axis_in_the_concrete_is_that_of_a_cracked_slab():
    found = fem_grid.stiffness(filled(overfill=3.5, concrete={"sacrificial": 0.5})).summary()
    assert tuple(found["sagging"].values()) == pytest.approx(cracked_in_the_overfill(8))
    assert tuple(found["hogging"].values()) == pytest.approx((STEEL, 2.5))
    steel = AREA + 0.5 / 4
    assert found["weight"] * 1728 == pytest.approx(0.49 * steel + 0.145 * (6 - 2.5 / 24 - 0.5 / 4))


def test_a_neutral_axis_below_the_concrete_takes_the_whole_slab():
    slab = 1.5 / 8
    axis = (AREA * 2.5 + slab * 5.75) / (AREA + slab)
    inertia = STEEL + AREA * (axis - 2.5) ** 2 + slab * (1.5**2 / 12 + (5.75 - axis) ** 2)
    found = fem_grid.stiffness(filled(depth=0, overfill=1.5)).summary()
    assert axis < 5
    assert tuple(found["sagging"].values()) == pytest.approx((inertia, axis))


@pytest.mark.parametrize(
    ("depth", "state", "expected"),
    [
        (2.5, "sagging", (2.2785, 4.452)),
        (2.5, "hogging", (1.5032, 3.4029)),
        (2.5, "uncracked", (2.4399, 4.2302)),
        (5.25, "hogging", (2.3985, 2.4203)),
        (5.25, "uncracked", (4.5097, 3.4022)),
    ],
)
def test_reinforced_sections_are_those_of_sectionproperties(depth, state, expected):
    """Version 3.10.2 meshed the same shapes, with the concrete cut at the axis until that settled."""
    keys = fem_grid.example("half-filled").as_keys()
    keys["deck"]["concrete"]["depth"] = depth
    found = fem_grid.stiffness(Case.from_keys(keys)).summary()
    assert tuple(found[state].values()) == pytest.approx(expected, rel=0.002)


def by_sign(moment, height):
    """The stress at this height in the flats under 3 in of overfill."""
    inertia, axis = cracked_in_the_overfill(8)
    return moment * np.where(moment > 0, (axis - height) / inertia, (2.5 - height) / STEEL)


def for_verdict(moment):
    """A sagging moment of the continuous deck with the manual's allowance for cracking."""
    return moment * np.where(moment > 0, 1.2 - 0.2 * STEEL / cracked_in_the_overfill(8)[0], 1)


@pytest.mark.parametrize("kind", ["plate", "grillage"])
def test_a_continuous_strip_is_a_beam_that_has_cracked_over_its_stringer(kind):
    case = filled(overfill=3, kind=kind, model={"kind": kind, "mesh_size": 2, "edge_strip": 3})
    state = fem_grid.Analysis(case).solve([{"x": 48, "y": 12, "size_x": 96, "size_y": 30, "force": 28.8}])
    x = (np.arange(4800) + 0.5) / 100
    flexibility = np.where(x > 0.85 * 48, 1 / STEEL, 1 / cracked_in_the_overfill(8)[0])
    over = -48 * (0.01 * x * (48 - x) / 2 * x) @ flexibility / (x**2 @ flexibility)
    moments = np.array([0.01 * 20 * 28 / 2 + over * 20 / 48, over])
    found = state.at([20, 48], 12)
    assert found.mx == pytest.approx(moments, rel=0.02)
    assert found.main_top == pytest.approx(by_sign(found.mx, 5))
    assert found.main_bottom == pytest.approx(by_sign(found.mx, 0))


AXLE = {"name": "axle", "axles": [30], "gauge": 0}
BARE = {"load_factor": 1, "dead_factor": 1e-6, "dynamic_allowance": 0, "multiple_presence": 1}
BARE |= {"vehicle": AXLE, "trucks": 1, "main_bars": "parallel", "fatigue_allowance": 0}
ROLLING = {
    "name": "rolling",
    "patches": [{"x": 0, "y": 12, "size_x": 10, "size_y": 20, "force": 30}],
    "move": {"x": [24, 72]},
}


def test_an_envelope_takes_each_extreme_on_its_own_section():
    case = filled(overfill=3, load=[ROLLING])
    found = fem_grid.Analysis(case).envelope("rolling", fields=["mx", "main_top", "main_bottom"])
    on_bars = found.sel(station=(found.y >= 0) & (found.y <= 24))
    moments = on_bars.mx.values
    assert on_bars.main_bottom.values == pytest.approx(by_sign(moments, 0), abs=1e-9)
    assert on_bars.main_top.values[0] == pytest.approx(by_sign(moments, 5).max(axis=0), abs=1e-9)
    assert on_bars.main_top.min() > -1e-9  # the top of the steel is below both neutral axes


@pytest.fixture(scope="module")
def rolled():
    """The moments on the bars, as one tire goes everywhere in small steps: (lines, steps, stations)."""
    analysis = fem_grid.Analysis(filled(overfill=3))
    stations = analysis.sites_of("station")
    rows = stations.fields["mx"][np.flatnonzero(np.abs(stations.y - 12) <= 12 + 1e-9)]
    y, x = np.meshgrid(np.arange(-2, 27, 1.0), np.arange(-6, 103, 1.0), indexing="ij")
    tires = np.stack(np.broadcast_arrays(x, y, 10.0, 20.0, 30.0), axis=-1).reshape(-1, 1, 5)
    return for_verdict(analysis.solver.responses(rows, tires).T.reshape(*x.shape, -1))


def test_the_check_finds_what_a_plain_search_finds_in_each_material(rolled):
    table = BARE | {"limit_states": ["strength", "fatigue"]}
    checks = fem_grid.check(filled(overfill=3, check=table)).summary()["checks"]
    demands = {row["item"]: row["demand"] for row in checks}
    inertia, axis = cracked_in_the_overfill(8)
    assert demands["main bars"] == pytest.approx(np.abs(by_sign(rolled, 0)).max(), rel=0.01)
    assert demands["concrete"] == pytest.approx(rolled.max() * (8 - axis) / inertia / 8, rel=0.01)
    for fibre, height in (("top", 5), ("bottom", 0)):
        passages = np.ptp(by_sign(rolled, height), axis=1)
        assert demands[f"main bars, {fibre}"] == pytest.approx(1.75 * passages.max(), rel=0.01)


def test_a_simple_span_is_rated_on_its_sagging_section():
    table = {"main_bars": "parallel", "trucks": 1, "limit_states": ["strength"], "dead_factor": 1e-6}
    case = filled(overfill=3, layout={"supports": [0, 48], "width": 24}, check=table | {"vehicle": AXLE})
    utilisation = fem_grid.check(case).summary()["utilisation"]
    ratings = fem_grid.rate(case.replace(rating={"vehicles": [AXLE], "load_factor": 1.75})).summary()[
        "ratings"
    ]
    assert min(rating["factor"] for rating in ratings) == pytest.approx(1 / utilisation, rel=0.01)


@pytest.mark.parametrize(("fibre", "height"), [("top", 5), ("bottom", 0)])
def test_a_life_counts_the_history_on_the_section_for_each_sign(fibre, height):
    traffic = {"main_bars": "parallel", "vehicle": AXLE, "trucks_per_day": 1, "wheel_line": 12, "wander": 0}
    detail = {"name": "bar", "x": 36, "y": 12, "stress": f"main_{fibre}", "curve": "AASHTO-E"}
    case = filled(overfill=3, traffic=traffic | {"factor": 1}, detail=[detail])
    found = fem_grid.life(case).summary()["details"]["bar"]
    analysis = fem_grid.Analysis(case)
    tires = np.stack(np.broadcast_arrays(np.arange(-6, 103, 0.05), 12.0, 10.0, 20.0, 30.0), axis=-1)
    row = analysis.model.probe(np.array([36.0]), np.array([12.0]))["mx"]
    history = by_sign(for_verdict(analysis.solver.responses(row, tires[:, None])[0]), height)
    ranges = [np.ptp(history)]
    if fibre == "top":  # it is in tension twice
        ranges = [history[tires[:, 0] < 48].max(), history[tires[:, 0] > 48].max()]
    assert found["damage_per_truck"] == pytest.approx(sum(size**3 for size in ranges) / 11e8, rel=0.02)


def test_a_small_web_hole_has_kirschs_factors_and_its_safety_falls_with_the_span():
    """A round hole trebles a tension and quadruples a shear."""
    traffic = {"main_bars": "parallel", "vehicle": AXLE, "trucks_per_day": 1, "wheel_line": 12}
    hole = {"punch_out": {"length": 0.125, "height": 0.125, "centre": 1.25}}
    detail = {"name": "hole", "x": 20, "y": 12, "web_hole": hole, "curve": "AASHTO-A"}
    case = filled(overfill=3, layout={"span": 48, "width": 24}, traffic=traffic, detail=[detail])
    found = fem_grid.life(case).summary()["details"]["hole"]["web_hole"]
    assert found["alpha"] == pytest.approx((3 * 1.25 + 2 * 0.0625) / 1.3125, rel=0.01)
    strength = (250e8 / 2e6) ** (1 / 3)
    inertia, axis = cracked_in_the_overfill(8)
    assert found["moment"] == pytest.approx(strength * 6 * inertia / (axis - 1.1875) / found["alpha"])
    steel = 4.875 * 0.25
    shear_stress = 1.5 / 1.25 * (1 - 0.5**2) * steel / (steel + 6 * (8 - axis) / 8)
    assert found["shear"] == pytest.approx(strength / (4 * shear_stress), rel=0.06)
    short, long = fem_grid.sweep(case.replace(sweep={"layout.span": [40, 60]})).rows()
    assert short["life.hole.safety_factor"] > long["life.hole.safety_factor"]


def beam_peaks(spans, left, wheels):
    """Each span's sagging and deflection, and the hogging: by the fixed length, and cracked where it hogs."""
    supports = np.cumsum([0, *spans])
    span = np.repeat(np.arange(len(spans)), 20)
    length = spans[span]
    along = np.tile(np.arange(20) + 0.5, len(spans)) / 20 * length
    x = supports[span] + along
    near, far = np.minimum.outer(along, along), np.maximum.outer(along, along)
    simple = (span[:, None] == span) * near * (length - far) / length * length[:, None] / 20
    redundant = np.array([np.interp(x, supports, row) for row in np.eye(len(supports))[1:-1]])
    places = np.arange(-wheels[-1], supports[-1], 6.0)[:, None]
    free = sum(np.clip(0.5 + (8 - abs(x - places - wheel)) * 20 / length, 0, 1) for wheel in wheels) @ simple

    def solved(is_cracked):
        flexibility = np.where(is_cracked, 1 / left, 1.0) * np.ones_like(free)
        turns = redundant * (flexibility * length)[:, None]
        moments = free - np.linalg.solve(turns @ redundant.T, turns @ free[..., None])[..., 0] @ redundant
        return moments, moments * flexibility @ simple

    by_rule = exact = solved((abs(x - supports[1:-1, None]) < CRACKED_LENGTH * length).any(axis=0))
    for _ in range(8):
        exact = solved(exact[0] < 0)
    return [
        (*(each.max(axis=0).reshape(-1, 20).max(axis=1) for each in state), -state[0].min())
        for state in (by_rule, exact)
    ]


def test_the_allowance_covers_beams_that_crack_wherever_they_hog():
    random = np.random.default_rng(0)
    worst = 0.0
    for _ in range(60):
        spans = random.uniform(48, 96) * random.uniform(1, 1.5, random.integers(2, 5))
        left = random.uniform(0.1, 1.3)
        wheels = [[0], [0, 48], [0, 72], [0, 72, 120, 192]][random.integers(4)]
        sagging, deflection, hogging = map(np.divide, *beam_peaks(spans, left, wheels)[::-1])
        allowance = cracking_allowance(left)
        assert sagging.max() <= allowance.sagging + 1e-3
        assert deflection.max() <= allowance.deflection + 1e-3
        assert hogging <= 1.02 * allowance.hogging
        worst = max(worst, sagging.max())
    assert worst > 1.08  # so the fixed length alone would not do


def test_a_deck_known_by_its_sagging_stiffness_is_cracked_over_a_stringer():
    """Flats under an overfill, given only by what a bending test would find, give their own steel back."""
    inertia, axis = cracked_in_the_overfill(7)
    axis_in_steel = {"dx": 29_000 * inertia, "ratio": 8, "alpha": 0.8, "main_neutral_axis": axis}
    case = filled(deck=axis_in_steel | {"main_depth": 5}, check={"construction": "filled"})
    analysis = fem_grid.Analysis(case)
    over = analysis.solve([ROLLING["patches"][0] | {"x": 24}]).at(48, 12)
    assert over.main_top == pytest.approx(-over.mx * 2.5 / STEEL)
    assert any("its steel is not known" in text for text in analysis.warnings)


@pytest.mark.parametrize(
    ("concrete", "complaint"),
    [
        ({"depth": 6}, "main bars are only 5 in deep"),
        ({"sacrificial": 2.5}, "thicker than the overfill"),
        ({"depth": 0, "overfill": 0}, "no thickness"),
        ({"modular_ratio": 0.125}, "below 1"),
        ({"reinforcement": [{"area": 0.31, "spacing": 4, "depth": 5}]}, "outside the concrete"),
        ({"reinforcement": [{"area": 0.31, "spacing": 0.5, "depth": 1}]}, "overlap"),
    ],
)
def test_concrete_that_does_not_fit_its_bars_is_refused(concrete, complaint):
    with pytest.raises(InputError, match=complaint):
        fem_grid.stiffness(filled(concrete=concrete))


SIMPLE = {"supports": [0, 48], "width": 24}
UNIFORM = [{"x": 24, "y": 12, "size_x": 48, "size_y": 30, "force": 14.4}]  # 0.01 ksi
EACH_MODEL = pytest.mark.parametrize("kind", ["plate", "grillage"])


def test_corrosion_thins_the_steel_and_leaves_the_concrete():
    found = fem_grid.stiffness(filled(overfill=3, corrosion=[{"loss": 0.25}])).summary()
    inertia, axis = cracked_in_the_overfill(8, 0.75)
    assert tuple(found["sagging"].values()) == pytest.approx((inertia, axis))
    assert (found["dx"], found["main_neutral_axis"]) == pytest.approx((29_000 * inertia, axis))
    assert found["hogging"]["inertia"] == pytest.approx(0.75 * STEEL)


def test_bars_that_have_lost_depth_are_shallower_bars_under_the_same_concrete():
    rods = {"reinforcement": [{"area": 0.2, "spacing": 6, "depth": 1}]}
    corroded = filled(concrete=rods, corrosion=[{"depth_loss": 0.2, "bars": "main"}])
    keys = filled(concrete=rods).as_keys()
    keys["deck"]["bars"]["main"]["depth"] = 4
    found, expected = (
        fem_grid.Analysis(case).solve(UNIFORM).at([20, 48], 12) for case in (corroded, Case.from_keys(keys))
    )
    for name in ("w", "main_top", "main_bottom", "main_reinforcement"):
        assert getattr(found, name) == pytest.approx(getattr(expected, name), rel=1e-3, abs=1e-9)


def partly_filled(kind, **tables):
    """A 48 in span of open flats, filled from x = 0 to 20 under 3 in of overfill."""
    region = {"x": [0, 20], "concrete": {"depth": 2.5, "overfill": 3}}
    deck = {"main_spacing": 6, "bars": FLATS}
    return filled(kind=kind, **{"deck": deck, "layout": SIMPLE, "region": [region]} | tables)


@EACH_MODEL
@pytest.mark.parametrize("change", ["concrete", "corrosion"])
def test_a_span_with_two_sections_is_a_stepped_beam(kind, change):
    if change == "concrete":
        analysis = fem_grid.Analysis(partly_filled(kind))
        stiffness, modulus = analysis.deck.rigidity.dx, STEEL / 2.5  # Dx has the open bars' shear in it
    else:
        loss = {"loss": 0.4, "x": [20, 48]}
        analysis = fem_grid.Analysis(filled(overfill=3, kind=kind, layout=SIMPLE, corrosion=[loss]))
        inertia, axis = cracked_in_the_overfill(8, 0.6)
        stiffness, modulus = 29_000 * inertia, inertia / axis
    found = analysis.solve(UNIFORM).at([12, 24, 36], 12)
    expected = [by_sign(0.005 * 12 * 36, 0), 0.005 * 24 * 24 / modulus, 0.005 * 36 * 12 / modulus]
    assert found.main_bottom == pytest.approx(expected, rel=0.015)
    x = (np.arange(480) + 0.5) / 10
    curvature = 0.005 * x * (48 - x) / np.where(x < 20, 29_000 * cracked_in_the_overfill(8)[0], stiffness)
    assert found.w[1] == pytest.approx(curvature @ np.minimum(x, 48 - x) / 20, rel=0.015)


@EACH_MODEL
def test_a_filled_strip_and_the_open_bars_beside_it_bend_to_one_curvature(kind):
    """On a long, narrow deck. The strip's border lies between two main bars, and not midway."""
    region = {"y": [7.5, 16.5], "concrete": {"depth": 2.5, "overfill": 3}, "weight": 1e-3}
    case = partly_filled(kind, region=[region], layout={"span": 400, "width": 24}, model={"kind": kind})
    analysis = fem_grid.Analysis(case.replace(model={"kind": kind, "mesh_size": [20, 3]}))
    found = analysis.solve([UNIFORM[0] | {"x": 200, "size_x": 400}]).at(200, [6, 12])
    inertia, axis = cracked_in_the_overfill(8)
    stress_per_inch = 14.4 * 400 / 8 / (9 * inertia + 21 * analysis.deck.rigidity.dx / 29_000)
    assert found.main_bottom == pytest.approx(stress_per_inch * np.array([2.5, axis]), rel=0.03)


@EACH_MODEL
def test_a_part_that_is_filled_adds_its_own_weight(kind):
    case = partly_filled(kind, load=[{"name": "dead", "self_weight": True}])
    reactions = fem_grid.Analysis(case).envelope("dead", fields=["reaction"]).reaction.values[0]
    steel = 0.49 * (AREA + 0.5 / 4) * 48
    concrete = 0.145 * (5.5 - 2.5 / 24 - 0.5 / 4) * 20
    expected = steel / 2 + concrete * np.array([38, 10]) / 48
    assert reactions == pytest.approx(expected * 30 / 1728)


@EACH_MODEL
def test_a_check_takes_each_part_of_a_deck_on_its_own_section(kind):
    """The tire is as wide as the deck, so this is a beam. The concrete peaks at its own end."""
    axle = AXLE | {"tire_width": 30}
    table = BARE | {"vehicle": axle, "limit_states": ["strength", "fatigue"], "roadway": [-3, 27]}
    case = partly_filled(kind, check=table | {"clearance": 15})
    demands = {row["item"]: row["demand"] for row in fem_grid.check(case).summary()["checks"]}
    inertia, axis = cracked_in_the_overfill(8)
    assert demands["concrete"] == pytest.approx(
        20 * 28 / 48 * (1 - 5 / 48) * (8 - axis) / inertia / 8, rel=0.03
    )
    bare_bars = (12 - 10 / 8) * 2.5 / STEEL
    assert demands["main bars"] == pytest.approx(bare_bars, rel=0.03)
    assert demands["main bars, bottom"] == pytest.approx(1.75 * bare_bars, rel=0.03)


def test_the_life_of_a_partly_filled_deck_is_that_of_its_open_bars():
    traffic = {"main_bars": "parallel", "vehicle": AXLE | {"tire_width": 30}, "trucks_per_day": 1}
    detail = {"name": "anywhere", "stress": "main_bottom", "curve": "AASHTO-A"}
    details = [detail, detail | {"name": "filled", "x": 16, "y": 12}]
    case = partly_filled("plate", traffic=traffic | {"wheel_line": 12, "factor": 1}, detail=details)
    found = fem_grid.life(case).summary()["details"]
    assert found["anywhere"]["max_stress_range"] == pytest.approx(10.75 * 2.5 / STEEL, rel=0.02)
    assert found["filled"]["max_stress_range"] == pytest.approx(by_sign(16 * 32 * 43 / 48**2, 0), rel=0.02)


RODS = {"reinforcement": [{"area": 0.3, "spacing": 6, "depth": 1}]}
CANTILEVER = {"supports": [0, 12], "overhang": [0, 30], "width": 24}


def in_the_rods(moment):
    """In hogging the flats and the rods, 7 in up, act alone."""
    axis = (AREA * 2.5 + 0.05 * 7) / (AREA + 0.05)
    return moment * (7 - axis) / (STEEL + AREA * (axis - 2.5) ** 2 + 0.05 * (7 - axis) ** 2)


def rods_checked(**keys):
    axle = {"name": "axle", "axles": [6], "gauge": 0, "tire_width": 30}
    table = BARE | {"vehicle": axle, "limit_states": ["fatigue"], "roadway": [-3, 27], "clearance": 15}
    case = filled(depth=1, overfill=3, concrete=RODS, layout=CANTILEVER, check=table | keys)
    summary = fem_grid.check(case).summary()
    return case, next(row for row in summary["checks"] if row["item"] == "reinforcement")


def test_reinforcement_over_a_stringer_is_held_to_the_codes_threshold():
    case, row = rods_checked()
    dead = in_the_rods(fem_grid.stiffness(case).summary()["weight"] * 30**2 / 2)
    assert row["capacity"] == pytest.approx(26 - 22 * dead / 60, rel=1e-3)
    assert row["demand"] == pytest.approx(1.75 * in_the_rods(6 / 30 * 25), rel=0.03)


def test_reinforcement_follows_the_eurocodes_curve_in_a_check_and_in_a_life():
    case, row = rods_checked(code="eurocode", trucks_per_day=100, fatigue_strength_factor=1.15)
    knee = 162.5 / 6.894757
    assert row["capacity"] == pytest.approx(knee * (1e6 / (100 * 365 * 100)) ** (1 / 9) / 1.15)
    traffic = {"main_bars": "parallel", "vehicle": case.check.vehicle, "trucks_per_day": 1, "wheel_line": 12}
    detail = {"name": "rod", "x": 12, "y": 12, "stress": "main_reinforcement"}
    case = case.replace(
        traffic=traffic | {"factor": 1}, detail=[detail | {"curve": "Eurocode-reinforcement"}]
    )
    found = fem_grid.life(case).summary()["details"]["rod"]
    assert found["max_stress_range"] == pytest.approx(in_the_rods(6 / 30 * 25), rel=0.02)
    assert found["damage_per_truck"] == pytest.approx((found["max_stress_range"] / knee) ** 9 / 1e6, rel=0.02)


def by_the_code(span, left=1.0):
    """A simple span's utilisation by the code's filled-grid equation, with traffic along the bars."""
    inertia, axis = cracked_in_the_overfill(8, left)
    x = (np.sqrt(1 + 2 * 4 / (8 * 0.125)) - 1) * 8 * 0.125  # the cross bars, 4 in below the top
    cross = x**3 / 24 + 0.125 * (2**2 / 12 + (4 - x) ** 2)
    return 0.73 * (inertia / cross) ** 0.123 * span**0.64 * axis / inertia


STRIP = {"main_bars": "parallel", "limit_states": ["strength"], "dead_factor": 1e-6, "method": "strip"}
STRIP |= {"yield_strength": 36, "vehicle": "design-truck"}


def test_the_refined_longest_span_is_that_of_a_beam_on_the_sagging_section():
    table = BARE | {"vehicle": AXLE | {"tire_width": 30}, "roadway": [-3, 27], "clearance": 15}
    table |= {"limit_states": ["strength"], "yield_strength": 36, "span_range": [84, 88]}
    (row,) = fem_grid.spans(filled(overfill=3, layout=SIMPLE, check=table)).summary()["spans"]
    inertia, axis = cracked_in_the_overfill(8)
    assert row["span"] == int(4 * (36 * inertia / axis + 10 / 8))


def test_the_longest_span_is_where_the_sagging_section_yields():
    case = filled(overfill=3, layout=SIMPLE, check=STRIP | {"span_range": [48, 240]})
    (row,) = fem_grid.spans(case).summary()["spans"]
    assert by_the_code(row["span"]) <= 36 < by_the_code(row["span"] + 1)


def test_the_lightest_filled_deck_is_the_thinnest_that_does_not_yield():
    table = {"main_thicknesses": [0.125, 0.25, 0.375]}
    case = filled(overfill=3, layout={"span": 96, "width": 24}, check=STRIP, select=table)
    assert by_the_code(96, 0.5) > 36 > by_the_code(96)
    assert fem_grid.select(case).summary()["selected"] == "5 x 0.25 at 6 in"


def test_other_decks_are_tried_with_the_cases_concrete():
    case = filled(depth=2, layout=SIMPLE, check=STRIP)
    rows = fem_grid.spans(case, decks="all").summary()["spans"]
    assert rows and all(row["deck"].endswith("with concrete") for row in rows)


@pytest.mark.parametrize("where", [{}, {"x": [12, 36]}])
def test_a_corroded_deck_is_rated_on_what_is_left_of_its_section(where):
    axle = AXLE | {"tire_width": 30}
    table = BARE | {"vehicle": axle, "limit_states": ["strength"], "roadway": [-3, 27], "clearance": 15}
    tables = {"check": table | {"yield_strength": 50}, "rating": {"vehicles": [axle], "load_factor": 1.75}}
    case = filled(overfill=3, layout=SIMPLE, corrosion=[{"loss": 0.4} | where], **tables)
    inertia, axis = cracked_in_the_overfill(8, 0.6)
    factor = min(rating["factor"] for rating in fem_grid.rate(case).summary()["ratings"])
    assert factor == pytest.approx(50 * inertia / axis / (1.75 * 10.75), rel=0.02)


def test_concrete_needs_bars():
    with pytest.raises(InputError, match="needs the bars of a welded grid"):
        fem_grid.stiffness(filled(deck={"dx": 6e4, "ratio": 8, "alpha": 1, "concrete": {"depth": 2}}))


NEAR_A_CORNER = {"x": 20, "y": 9, "size_x": 20, "size_y": 12, "force": 16}


def test_a_grillages_cross_moment_is_naviers_up_to_its_supports():
    """The twisting moment peaks on the supports, where the series has no bending at all."""
    layout = {"span": 48, "width": 48, "edges": "simple"}
    analysis = fem_grid.Analysis(filled(layout=layout, model={"kind": "grillage"}))
    dx, dy = analysis.deck.rigidity.dx, analysis.deck.rigidity.dy
    x, y = (places.ravel() for places in np.meshgrid([0, 5, 20, 40, 48], np.arange(0, 48.1, 1.5)))
    a = np.arange(1, 80)[:, None, None] * np.pi / 48
    b = a.transpose(1, 0, 2)
    load = 16 * (16 / 240) / (48**2 * a * b) * np.sin(20 * a) * np.sin(10 * a) * np.sin(9 * b) * np.sin(6 * b)
    w = load / (np.sqrt(dx) * a**2 + np.sqrt(dy) * b**2) ** 2
    expected = (dy * b**2 * w * np.sin(a * x) * np.sin(b * y)).sum(axis=(0, 1))
    found = analysis.solve([NEAR_A_CORNER]).at(x, y).my
    assert found == pytest.approx(expected, abs=0.1 * expected.max())
    on_supports = (x % 48 == 0) | (y % 48 == 0)
    assert found[on_supports] == pytest.approx(0, abs=0.01 * expected.max())


WIDE = {"supports": [0, 48, 96], "width": 48}


@pytest.mark.parametrize(
    "tables",
    [
        {},
        {"support": [{"ei": 5e6}]},
        {"support": [{"x": 0, "kind": "lifting"}]},
        {"layout": WIDE | {"overhang": 12}},
        {"layout": WIDE | {"overhang": 3}},
        {"layout": WIDE | {"edges": "clamped"}},
        {"joint": [{"y": 24}]},
    ],
    ids=["rigid", "flexible", "lifting", "overhang", "short overhang", "clamped edges", "joint"],
)
def test_the_end_of_a_grillage_bends_across_as_the_plates_does(tables):
    y = np.arange(0, 48.1, 3)
    end = -tables.get("layout", {}).get("overhang", 0)
    plate, grillage = (
        fem_grid.Analysis(filled(**{"layout": WIDE, "model": {"kind": kind}} | tables)).solve([NEAR_A_CORNER])
        for kind in ("plate", "grillage")
    )
    peak = np.abs(plate.at(20, y).my).max()
    assert grillage.at(end, y).my == pytest.approx(plate.at(end, y).my, abs=0.1 * peak)


def test_the_twisting_at_a_skewed_grillages_ends_leaves_it_in_equilibrium():
    layout = {"span": 48, "width": 48, "skew": 30}
    tire = {"name": "tire", "patches": [NEAR_A_CORNER | {"x": 25}]}
    case = filled(kind="grillage", layout=layout, load=[tire])
    reactions = fem_grid.Analysis(case).envelope("tire", fields=["reaction"]).reaction.values[0]
    lever = (25 - 9 * np.tan(np.pi / 6)) / 48
    assert reactions == pytest.approx([16 * (1 - lever), 16 * lever], rel=1e-3)


def test_a_grillage_warns_that_its_concrete_spans_between_main_bars():
    tire = {"name": "tire", "patches": [NEAR_A_CORNER]}
    for kind in ("plate", "grillage"):
        warnings = fem_grid.run(filled(kind=kind, load=[tire])).summary()["warnings"]
        assert any("from main bar to main bar" in warning for warning in warnings) == (kind == "grillage")


def test_a_life_names_its_shortest_lived_detail_though_that_is_within_its_threshold():
    keys = fem_grid.example("half-filled").as_keys()
    weld = keys["detail"][0]
    rod = weld | {"name": "rod", "stress": "main_reinforcement", "curve": "Eurocode-reinforcement"}
    life = fem_grid.life(Case.from_keys(keys | {"detail": [weld, rod]}))
    first, second, third = life.conclusions()
    assert first == 'Detail "weld" is within its threshold for infinite life.'
    assert f"lasts {life.summary()['details']['weld']['years']:.1f} years, the shortest" in second
    assert third.startswith('Detail "rod" has no threshold, and lasts')
    assert "no credit for infinite life" in str(life)
