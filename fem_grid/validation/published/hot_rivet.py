"""Kafie Martinez's hot-driven rivet: its clamping, her findings, and the lives that follow."""

from functools import cache
from typing import Any

from fem_grid.case.case import Case
from fem_grid.jobs.crack.growth import grow_crack
from fem_grid.jobs.rivet.job import study
from fem_grid.validation.comparison import PREDICTED, ComparedValue, Comparison, Difference, recorded
from fem_grid.validation.published.cracks import KAFIE, corner_crack, printed_spectrum
from fem_grid.validation.sources import printed_rows, printed_values

_TOLERANCES = {"cold": 0.05, "heated": 0.1}  # heated clamping moves by a tenth with the mesh
_GAIN = 1.2  # a life must be this many times as long to count as longer

_WITH_ANY_PLATES = ("the shank ends", "a gap opens", "one in a 1 in plate")  # the rest need hoop compression
_ONLY_COLD = (
    "This holds only if the plates stay cold. A heated plate yields in compression round the hot bore, and "
    "is left in hoop tension there as it cools: 37 to 41 ksi, by a separate program. That lengthens no life."
)
_NOT_REAL = "Plates that stay cold do not shrink with the rivet, so it is stretched until it yields."
_HER_LIVES = (
    "The source's stress profiles are published only as figures, and it adds the residual stress to K with "
    "no weight function (Eq. 10.4-1). These cracks are near the threshold, where a few ksi change a life "
    "many times over, and the source's K is not that of its own equations."
)


def _case(plates: str, thickness: float, **tables: Any) -> Case:
    rivet = {"diameter": 0.875, "head_diameter": 1.375, "plate_thickness": thickness, "plates": plates}
    return Case.from_keys({"units": "kip-in", "rivet": rivet, **tables})


def _summary(plates: str, thickness: float) -> dict[str, Any]:
    return study(_case(plates, thickness)).summary()


@cache
def _grown(plates: str, thickness: float, **crack: str) -> dict[str, Any]:
    """The crack of Table 10-2, under train 3."""
    tables = {
        "crack": corner_crack(0.125, 0.112, thickness) | crack,
        "growth": {"threshold": 5.65},
        "spectrum": printed_spectrum("kafie-martinez-2017/train-3-with-impact"),
    }
    return grow_crack(_case(plates, thickness, **tables)).summary()


def _recomputed() -> Comparison:
    rows = []
    for row in printed_rows("kafie-martinez-2017/rivet-recomputed"):
        plates = row["plates"]
        clamping = _summary(plates, row["thickness_in"])["clamping"]
        name = f"{plates} plates of {row['thickness_in']} in, ksi"
        rows.append(ComparedValue(name, row["clamping_ksi"], clamping, _TOLERANCES[plates]))
    source = f"a separate finite-element program, on the joint of {KAFIE}, chapter 9"
    return Comparison("Clamping of a hot-driven rivet", source, rows, "She prints no values of her own.")


def _measured() -> Comparison:
    zhou = printed_values("kafie-martinez-2017/zhou-clamping")
    leonetti = printed_values("leonetti-2020/clamping")["two plates"] / 6.894757  # from MPa
    scatter = zhou["standard deviation"] / zhou["mean"]
    rows = []
    yielded = Difference(_NOT_REAL, 41.0, _TOLERANCES["cold"] + 0.01)  # as the separate program finds
    for plates, reason in (("heated", None), ("cold", yielded)):
        for name, mean, thickness in (("Zhou", zhou["mean"], 0.625), ("Leonetti et al.", leonetti, 0.5)):
            clamping = _summary(plates, thickness)["clamping"]
            what = f"{name}, beside {plates} plates of {thickness} in, ksi"
            rows.append(ComparedValue(what, mean, clamping, scatter, reason))
    return Comparison(
        "Clamping beside that measured in rivets from old bridges",
        f"Zhou (1994), as {KAFIE} cites him; Leonetti et al. (2020)",
        rows,
        "The references are means over other rivets than this one, so only the rough size is tested: the "
        "allowance is Zhou's standard deviation. Leonetti's rivets had a grip near their diameter.",
        kind=PREDICTED,
    )


def _findings(plates: str) -> Comparison:
    thin, main, thick = (_summary(plates, thickness) for thickness in (0.25, 0.625, 1.0))
    bore = study(_case(plates, 0.625)).along_bore()["hoop_stress"]
    cracked = _grown(plates, 0.625, rivet_stress="all")
    gains = {
        thickness: _grown(plates, thickness, rivet_stress="all")["cycles"]
        / _grown(plates, thickness)["cycles"]
        for thickness in (0.5, 0.625, 1.0)
    }
    hoops = [summary["hoop_stress"] for summary in (thin, main, thick)]
    findings = {
        f"the shank ends in tension ({main['clamping']:.1f} ksi)": main["clamping"] > 0,
        f"a gap opens round it ({main['gap']:.4f} in)": main["gap"] > 0,
        f"the bore of a 1/4 in plate is in hoop compression ({hoops[0]:+.1f} ksi)": hoops[0] < 0,
        f"so is that of a 5/8 in plate ({hoops[1]:+.1f} ksi)": hoops[1] < 0,
        "that compression is least at the faying face": bore.max() == bore[0] < 0,
        f"at 1 in it turns to a small tension ({hoops[2]:+.1f} ksi)": 0 < hoops[2] < -hoops[0],
        f"a crack in a 1/2 in plate lasts longer ({gains[0.5]:.1f} times)": gains[0.5] > _GAIN,
        f"so does one in a 5/8 in plate ({gains[0.625]:.1f} times)": gains[0.625] > _GAIN,
        "it runs along the face, and not through the plate": cracked["length"] > cracked["depth"],
        f"one in a 1 in plate gains nothing ({gains[1.0]:.2f} times)": gains[1.0] < _GAIN,
    }
    rows = []
    for what, holds in findings.items():
        known = None
        if plates == "heated" and what.startswith("it runs"):
            known = recorded(_ONLY_COLD, f"heated plates: {what}")
        elif plates == "heated" and not what.startswith(_WITH_ANY_PLATES):
            known = Difference(_ONLY_COLD, False, 0)
        rows.append(ComparedValue(what, True, bool(holds), 0, known))
    return Comparison(
        f"Findings on the hot-driven rivet, with {plates} plates",
        f"{KAFIE}, sections 9.6 and 10.5",
        rows,
        f"The lives take all of the rivet's stress, and count as longer from {_GAIN:g} times.",
    )


def _lives() -> Comparison:
    rows = []
    for row in printed_rows("kafie-martinez-2017/table-10-2"):
        cycles = _grown("cold", row["thickness_in"], rivet_stress="all")["cycles"]
        name = f"{row['thickness_in']} in plate"
        rows.append(ComparedValue(name, row["cycles"], cycles, 0.07, recorded(_HER_LIVES, f"rivet: {name}")))
    return Comparison(
        "Cycles for a corner crack to reach 0.5 in, with the rivet's residual stress",
        f"{KAFIE}, Table 10-2",
        rows,
        "A 0.125 by 0.112 in crack under train 3, with cold plates.",
    )


def comparisons() -> list[Comparison]:
    return [_recomputed(), _measured(), _findings("cold"), _findings("heated"), _lives()]
