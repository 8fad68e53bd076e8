"""The validation report's text and tables."""

from collections.abc import Sequence

from fem_grid.plotting.figures import picture
from fem_grid.plotting.page import Bullets, ReportSection, page
from fem_grid.table import Cell, Table, figure
from fem_grid.validation.laboratory import LoadTest
from fem_grid.validation.predict import MODELS
from fem_grid.validation.report.plots import against_measured, ranges_across
from fem_grid.validation.report.profiles import profile, shown_scale
from fem_grid.validation.result import Validation
from fem_grid.validation.scores import ALL

_CREDIT = (
    "The readings were measured by P. C. Fetzer, Behavior of Open Grid Steel Bridge Decks Under Service and "
    "Fatigue Loads, MS thesis, Oregon State University, 2013. The doubts, the held-down lines and some patch "
    "positions are model-labelled from its text and strain patterns."
)
_METHOD = (
    "Each test is rebuilt as an ordinary case, and the predictions never see a reading. Stiffnesses and "
    "neutral axes come from separate bending and twist tests; nothing is fitted to these gauges.",
    "Supports are rigid and can lift, except those held down or cast in concrete. The panel rests under its "
    "own weight, and a reading is the change from that state.",
    "A patch presses evenly. Where it hangs past the outer bar, the part that bears takes all of its force.",
    "A deflection is net of the movement at the bar's two supports.",
    "A strain is turned into a moment through the plate's section; readings.csv has them.",
    "In the pictures, tension and downward deflection are positive. readings.csv keeps the data's own sign.",
)
_MISFITS = (
    "Cross bars under the tire read more than either model gives, and this is the stress that cracks the "
    "welds. The plate is lowest, as it leaves out the main bars' shear deformation. The "
    "grillage is nearer. Life goes with the cube of the stress, so both overstate it there.",
    "The welded panels are less continuous over the middle support than the models, and softer on short "
    "spans. The size of their main bars' punch-outs is not published, and is derived from the cross bars.",
    "At a free edge the second bar often reads more, and the outer bar less, than predicted. Bars that "
    "mirror each other differ by about 0.11 on the same score, which no symmetric model can follow.",
    "main_top gauges sit over the support. Inner bars read about half of what the models give there, and "
    "outer bars more, as if the panels bore mainly on their edges. Both models get only their rough size.",
    "Crimp bars and intermediate bars read little, and neither model predicts them. Do not design from those "
    "stresses.",
)
_MAIN_KINDS = ("deflection", "main_bottom", "cross_bottom")


def _rounded(cell: Cell) -> Cell:
    return round(cell, 3) if isinstance(cell, float) else cell


def _by_group(validation: Validation, title: str, names: dict[str, str], note: str, flag: str = "") -> Table:
    rows: list[Sequence[Cell]] = []
    flagged = []
    for specimen, kinds in validation.scorecard.items():
        for kind, scores in kinds.items():
            for model in MODELS:
                score = scores[model]
                if flag and score[flag] < 0.9:
                    flagged.append(len(rows))
                cells = [_rounded(score[name]) for name in names]
                rows.append((specimen, kind, scores["readings"], model, *cells))
    return Table(title, ("deck", "sensor", "readings", "model", *names.values()), rows, note, flagged)


def _scorecard(validation: Validation) -> Table:
    names = {"error": "error", "error_with_doubted": "with doubted readings", "bias": "bias"}
    names |= {"peak_ratio": "peaks", "peak_error": "error at the peaks"}
    note = (
        "Bias is the least-squares slope of predicted on measured. A peak is a test's largest reading, if "
        "that is over a quarter of the deck's largest; the column gives the mean of predicted over measured "
        "there. Excluded tests never count."
    )
    return _by_group(validation, "By deck and kind of sensor", names, note)


def _unsafe(validation: Validation) -> ReportSection:
    sentences = []
    for kind, scores in validation.scorecard.get(ALL, {}).items():
        if kind not in _MAIN_KINDS:
            continue
        for model in MODELS:
            score = scores[model]
            if score["lowest_test"]:
                sentences.append(
                    f"{kind}, {model}: the peaks average {score['peak_ratio']:.0%} of the measured ones, and "
                    f"{score['share_low']:.0%} of them are more than a tenth too small. The lowest is "
                    f"{score['lowest_ratio']:.0%}, in test {score['lowest_test']}."
                )
    names = {
        "peak_ratio": "mean",
        "lowest_ratio": "lowest",
        "lowest_test": "in test",
        "share_low": "share below 0.9",
    }
    note = "Marked rows are more than 10 % too small on average."
    table = _by_group(validation, "Predicted over measured, at the peaks", names, note, "peak_ratio")
    bounds = [validation.error_table()] if validation.model_errors else []
    return ReportSection("Where a model is on the unsafe side", [Bullets(sentences), *bounds, table])


def _worst(validation: Validation) -> ReportSection:
    scoring = validation.scoring
    rows = []
    sensors = scoring.campaign.sensors
    for kind in (*_MAIN_KINDS, "main_top"):
        scale, unit = shown_scale(kind)
        for index in scoring.worst(kind, 4):
            values = [
                float(f"{scale * series[index]:.3g}")
                for series in (scoring.measured, *scoring.predicted.values())
            ]
            rows.append(
                (kind, scoring.specimen[index], sensors.test[index], sensors.name[index], *values, unit)
            )
    table = Table("The largest misses", ("sensor", "deck", "test", "name", "measured", *MODELS, "unit"), rows)
    return ReportSection(
        "The worst misfits", [Bullets(_MISFITS), table] if scoring.campaign.published else [table]
    )


def _caption(name: str, test: LoadTest) -> str:
    def listed(places: Sequence[float]) -> str:
        return ", ".join(map(figure, places))

    rig = test.rig
    words = [f"supports at {listed(rig.supports)}"]
    if rig.held_down:
        words.append(f"held down at {listed(rig.held_down)}")
    if rig.concrete:
        words.append("concrete")
    if rig.panels > 1:
        words.append("two panels")
    for x, y, size_x, size_y, force in test.patches:
        words.append(f"{force:g} kip on {size_x:g} × {size_y:g} at ({listed((x, y))})")
    if test.note:
        words.append(test.note)
    title = f"Test {name}, excluded" if test.excluded else f"Test {name}"
    return f"{title}: {'; '.join(words)}."


def _profiles(validation: Validation) -> ReportSection:
    scoring = validation.scoring
    by_deck: dict[str, list] = {}
    for name in dict.fromkeys(scoring.campaign.sensors.test.tolist()):
        test = scoring.campaign.tests[name]
        by_deck.setdefault(test.rig.specimen, []).append(profile(scoring, name, _caption(name, test)))
    key = (
        "Along y, in inches. Black dots are readings, hollow if doubted or excluded; the blue line is the "
        "plate and the orange one the grillage. The patch is shaded."
    )
    decks = [
        ReportSection(f"{deck}: {len(pictures)} tests", pictures, folded=True)
        for deck, pictures in by_deck.items()
    ]
    return ReportSection("Profiles of every test", [key, *decks])


def _reduced(validation: Validation) -> list[ReportSection]:
    if not validation.ranges:
        return []
    caption = (
        "The stress range at the top of the midspan cross bar as a 10 kip tire crosses half of the panel."
    )
    note = (
        "The thesis projects the top stress from the bottom gauge, and interpolates Table 5.8 at y = 26.25 "
        "and 41.25 in. The first four gauges of Table 5.9 read under half of their neighbours, and are "
        "doubted."
    )
    bolts = (
        "The models pass shear through a bolt every 15 in. The bolts' places are not published, so they are "
        "centred on the panel. With transverse tires the real splices shared more evenly and read less."
    )
    return [
        ReportSection(
            "A tire rolls by", [picture(ranges_across(validation.ranges), caption), note, *validation.ranges]
        ),
        ReportSection("Splice action", [bolts, *validation.splices]),
    ]


def _published(validation: Validation) -> list[ReportSection]:
    if not validation.comparisons:
        return []
    parts = []
    for comparison in validation.comparisons:
        agree = sum(row.verdict == "agrees" for row in comparison.rows)
        table = comparison.table()
        title = f"{comparison.title} ({comparison.kind}): {agree} of {len(comparison.rows)} agree"
        parts.append(ReportSection(title, [table], folded=not table.flagged))
    note = (
        "Where a source is wrong, fem-grid computes the right value. The table gives the reason, and the "
        "value that the result is held to instead: an independent one, or else fem-grid's own record."
    )
    return [ReportSection("Theory and published results", [note, validation.evidence_table(), *parts])]


def report_page(validation: Validation) -> str:
    scatter = picture(
        against_measured(validation.scoring), "Every trusted reading. Below the line, a peak is unsafe."
    )
    credit = [_CREDIT] if validation.scoring.campaign.published else []
    sections = [
        ReportSection("Summary", [validation.tables()[0], scatter, *credit]),
        _unsafe(validation),
        _worst(validation),
        ReportSection("Scorecard", [_scorecard(validation)]),
        *_reduced(validation),
        ReportSection("Method", [Bullets(_METHOD)]),
        _profiles(validation),
        *_published(validation),
    ]
    return page("Validation", sections, validation)
