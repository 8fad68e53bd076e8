"""Crack growth in Arthur's grating bars and at Kafie Martinez's rivet holes."""

from math import inf, pi, sqrt
from typing import Any

import numpy as np

from fem_grid.case.case import Case
from fem_grid.jobs.crack.growth import grow_crack
from fem_grid.validation.comparison import ARITHMETIC, ComparedValue, Comparison, Difference, recorded
from fem_grid.validation.plain_cracks import CornerCrack
from fem_grid.validation.sources import printed_column, printed_rows

ARTHUR = "Arthur (2014)"
KAFIE = "Kafie Martinez (2017)"

_THRESHOLDS = "kafie-martinez-2017/thresholds"
_IMPACT_FACTOR = 1.104
_TRAINS_A_DAY = 60

_RECOMPUTED_CASE_1 = {15: 1_163_800, 20: 475_800, 25: 232_300, 30: 127_500, 35: 75_900}  # by another program
_NO_GROWTH = 1e8  # cycles: the source stops at about this many

_CASE_1 = (
    "Arthur keeps the geometry factor at its first value, 1.114, though it falls as the crack deepens. His "
    "lives for 30 and 35 ksi also run to 2.45 in, past fracture."
)
_CASE_2 = (
    "As in case 1. Besides, Arthur grows the crack past the hole with a factor of 3.39, which leaves it "
    "almost no life, while fem-grid solves the bar with its hole."
)
_THRESHOLD_SIZE = "The source's own equations give 0.033 to 0.037 in, so smaller cracks grow than it says."
_ON_THE_THRESHOLD = "This crack starts at her threshold size, so its life turns on the last digit of K."
_TWO_SLIPS = (
    "The source's K is too small, and it takes each peak and trough as a range: see the next tables. Where "
    "its life agrees with the right one, the two slips cancel by chance."
)


def _grown(crack: dict[str, Any], growth: dict[str, Any], spectrum: dict[str, Any]) -> dict[str, Any]:
    keys = {"units": "kip-in", "crack": crack, "growth": growth, "spectrum": spectrum}
    return grow_crack(Case.from_keys(keys)).summary()


def printed_spectrum(table: str, **where: object) -> dict[str, Any]:
    return {
        "ranges": printed_column(table, "range_ksi", **where),
        "counts": printed_column(table, "cycles", **where),
    }


def _arthur() -> list[Comparison]:
    wide = {"geometry": "constant", "geometry_factor": 1.12, "depth": 0.03}
    bar = {"geometry": "edge", "height": 5, "depth": 0.03}
    holed = bar | {"geometry": "edge-to-hole", "hole_diameter": 0.375, "hole_centre": 0.75}
    sizes = []
    plain = []
    with_hole = []
    for row in printed_rows("arthur-2014/tables-6-1-and-6-3"):
        stress = row["range_ksi"]
        spectrum = {"ranges": stress}
        depth = _grown(wide, {"charpy": "15 ft-lb"}, spectrum)["depth"]
        first = _grown(bar | {"final_size": depth}, {}, spectrum)["cycles"]
        second = _grown(holed | {"final_size": depth}, {}, spectrum)["cycles"]
        sizes.append(
            ComparedValue(f"critical depth at {stress} ksi, in", row["critical_depth_in"], depth, 0.01)
        )
        plain.append(
            ComparedValue(
                f"case 1 at {stress} ksi",
                row["case_1_cycles"],
                first,
                0.02,
                Difference(_CASE_1, _RECOMPUTED_CASE_1[stress], 0.01),
            )
        )
        with_hole.append(
            ComparedValue(
                f"case 2 at {stress} ksi",
                row["case_2_cycles"],
                second,
                0.02,
                recorded(_CASE_2, f"Arthur's case 2 at {stress} ksi"),
            )
        )
    return [
        Comparison(
            "Critical cracks in a grating's main bar",
            f"{ARTHUR}, Table 6.1",
            sizes,
            "The toughness comes from 15 ft-lb, and the geometry factor is 1.12.",
            kind=ARITHMETIC,
        ),
        Comparison(
            "Cycles for an edge crack in a grating's main bar",
            f"{ARTHUR}, Table 6.3",
            plain + with_hole,
            "A 5 in bar, from 0.03 in to the depths of Table 6.1. In case 2 the crack meets a rivet hole.",
        ),
    ]


def _as_arthur_did() -> Comparison:
    def cycles(factor: float, start: float, end: float, stress: float) -> float:
        crack = {"geometry": "constant", "geometry_factor": factor, "depth": start, "final_size": end}
        return _grown(crack, {}, {"ranges": stress})["cycles"] if end > start else 0.0

    rows = []
    for row in printed_rows("arthur-2014/tables-6-1-and-6-3"):
        stress = row["range_ksi"]
        critical = row["critical_depth_in"]
        first = cycles(1.114, 0.03, 2.45 if stress >= 30 else critical, stress)
        second = cycles(1.114, 0.03, min(critical, 0.5625), stress) + cycles(3.39, 0.9375, critical, stress)
        rows += [
            ComparedValue(f"case 1 at {stress} ksi", row["case_1_cycles"], first, 0.02),
            ComparedValue(f"case 2 at {stress} ksi", row["case_2_cycles"], second, 0.02),
        ]
    note = (
        "The geometry factor is a constant 1.114. Case 1 at 30 and 35 ksi runs to 2.45 in. Case 2 stops at "
        "the hole, and goes on from its far side with 3.39. These assumptions are inferred from his numbers."
    )
    return Comparison(
        "The same cycles, by Arthur's assumptions", f"{ARTHUR}, Table 6.3", rows, note, ARITHMETIC
    )


def corner_crack(depth: float, length: float, thickness: float) -> dict[str, Any]:
    sizes = {"depth": depth, "length": length, "thickness": thickness, "final_size": 0.5}
    return {"geometry": "corner-at-hole", "hole_diameter": 29 / 32, "width": 5, **sizes}


def _kafie_martinez() -> list[Comparison]:
    train_3 = printed_spectrum("kafie-martinez-2017/train-3-with-impact")
    lives = []
    for row in printed_rows("kafie-martinez-2017/corner-crack-lives"):
        crack = corner_crack(row["depth_in"], row["length_in"], row["thickness_in"])
        cycles = float(_grown(crack, {"threshold": 5.65}, train_3)["cycles"])
        name = f"{row['depth_in']} by {row['length_in']} in crack, {row['thickness_in']} in plate"
        plain = CornerCrack(row["thickness_in"], 5.65).cycles(
            (row["depth_in"], row["length_in"]), 0.5, **train_3
        )
        lives.append(ComparedValue(name, row["cycles"], cycles, 0.07, Difference(_TWO_SLIPS, plain, 0.02)))
    sizes = []
    for row in printed_rows(_THRESHOLDS):
        train = row["train"]
        growth = {"threshold": row["threshold_ksi_root_in"]}
        found = _grown(corner_crack(0.03, 0.03, 0.625), growth, {"ranges": row["largest_range_ksi"]})
        limit = found["threshold_size"]["depth"]
        sizes += [
            ComparedValue(f"train {train}: a 0.03 in crack ends at, in", 0.03, found["depth"], 1e-9),
            ComparedValue(
                f"train {train}: largest that does not grow, in",
                row["threshold_size_in"],
                limit,
                0.05,
                Difference(_THRESHOLD_SIZE, 0.035, 0.07),
            ),
        ]
    return [
        Comparison(
            "Cycles for a corner crack at a rivet hole to reach 0.5 in",
            f"{KAFIE}, Tables 8-4 and 10-1 to 10-3",
            lives,
            "One crack under train 3, with no residual stress.",
        ),
        Comparison("Corner cracks that do not grow", f"{KAFIE}, Tables 8-2 and 8-3", sizes),
    ]


def _overloads() -> Comparison:
    crack = corner_crack(0.09, 0.09, 0.625) | {"final_size": 0.625}
    rows = []
    for row in printed_rows("kafie-martinez-2017/table-8-5"):
        train = row["train"]
        a_day = row["overloads_a_day"]
        spectrum = printed_spectrum("kafie-martinez-2017/train-ranges", train=train)
        spectrum |= {"factor": _IMPACT_FACTOR, "overload": 1.1, "overload_every": _TRAINS_A_DAY / a_day}
        (threshold,) = printed_column(_THRESHOLDS, "threshold_ksi_root_in", train=train)
        cycles = _grown(crack, {"threshold": threshold}, spectrum)["cycles"]
        name = f"train {train}, {a_day} a day"
        ranges = _IMPACT_FACTOR * np.array(spectrum["ranges"])
        plain = CornerCrack(0.625, threshold).cycles(
            (0.09, 0.09), 0.625, [*ranges, 1.1 * ranges.max()], [*spectrum["counts"], a_day / _TRAINS_A_DAY]
        )
        rows.append(ComparedValue(name, row["cycles"], cycles, 0.07, Difference(_TWO_SLIPS, plain, 0.02)))
    return Comparison(
        "Cycles for a corner crack to pass through the plate, with overloads",
        f"{KAFIE}, Table 8-5",
        rows,
        "A 0.09 in crack in a 0.625 in plate, and 60 trains a day. An overload is 1.1 times the peak.",
    )


def _peaks_as_ranges(train: int, overloads_a_train: float = 0.0) -> dict[str, Any]:
    """A train's 120 peaks and troughs, each taken as a range. Points J and K come 55 times."""
    points = printed_rows("kafie-martinez-2017/peaks-and-troughs", railcar_kip=(263, 286, 315)[train - 1])
    ranges = _IMPACT_FACTOR * np.array([0.0, *(point["stress_ksi"] for point in points)])
    counts = [1, *(55 if point["point"] in "JK" else 1 for point in points)]
    return {"ranges": [*ranges, 1.1 * ranges.max()], "counts": [*counts, overloads_a_train]}


def _as_kafie_martinez_did() -> Comparison:
    rows = []
    thresholds = {}
    for row in printed_rows(_THRESHOLDS):
        train = row["train"]
        thresholds[train] = row["threshold_ksi_root_in"]
        size = CornerCrack(0.625, thresholds[train], slip=True).threshold_size(row["largest_range_ksi"])
        rows.append(ComparedValue(f"train {train}: threshold size, in", row["threshold_size_in"], size, 0.03))
    for row in printed_rows("kafie-martinez-2017/corner-crack-lives"):
        crack = CornerCrack(row["thickness_in"], thresholds[3], slip=True)
        cycles = crack.cycles((row["depth_in"], row["length_in"]), 0.5, **_peaks_as_ranges(3))
        name = f"{row['depth_in']} by {row['length_in']} in crack, {row['thickness_in']} in plate"
        if row["cycles"] > _NO_GROWTH:
            rows.append(ComparedValue(f"{name}: does not grow", True, cycles == inf, 0))
        else:
            on_threshold = row["depth_in"] == 0.089
            known = recorded(_ON_THE_THRESHOLD, "her 0.089 in crack") if on_threshold else None
            rows.append(ComparedValue(name, row["cycles"], cycles, 0.3, known))
    for row in printed_rows("kafie-martinez-2017/table-8-5"):
        train = row["train"]
        a_day = row["overloads_a_day"]
        crack = CornerCrack(0.625, thresholds[train], slip=True)
        cycles = crack.cycles((0.09, 0.09), 0.625, **_peaks_as_ranges(train, a_day / _TRAINS_A_DAY))
        rows.append(ComparedValue(f"train {train}, {a_day} overloads a day", row["cycles"], cycles, 0.3))
    note = (
        "Two slips are inferred from her numbers: each of a train's peaks and troughs is taken as a range, "
        "and √(a/t) stands outside the secant of the finite-width factor. A life near the threshold is so "
        "sensitive that 30 % is allowed."
    )
    title = "The same cracks, by Kafie Martinez's assumptions"
    return Comparison(title, f"{KAFIE}, Tables 8-3 to 8-5 and 10-1 to 10-3", rows, note, ARITHMETIC)


def _closed_form() -> Comparison:
    """N = 2 (1/√a0 - 1/√a1) / (C (F S √π)³) for a constant geometry factor."""
    exact = 2 * (1 / sqrt(0.03) - 1 / sqrt(1.0)) / (3.6e-10 * (1.12 * 20 * sqrt(pi)) ** 3)
    crack = {"geometry": "constant", "geometry_factor": 1.12, "depth": 0.03, "final_size": 1}
    rows = [
        ComparedValue(
            f"cycles, by {way}", exact, _grown(crack, {"integrator": way}, {"ranges": 20})["cycles"], 0.001
        )
        for way in ("blocks", "cycles")
    ]
    return Comparison("A crack from 0.03 to 1 in at 20 ksi", "the integral of the Paris law", rows)


def comparisons() -> list[Comparison]:
    return [
        _closed_form(),
        *_arthur(),
        _as_arthur_did(),
        *_kafie_martinez(),
        _overloads(),
        _as_kafie_martinez_did(),
    ]
