"""The report of a selection."""

from fem_grid.jobs.select.result import Selection
from fem_grid.plotting.figures import BLUE, GREY, RED, Picture, literal, panels, picture
from fem_grid.plotting.page import ReportSection, page
from fem_grid.table import Table

_MARKS = {"passes": (BLUE, "o"), "fails": (RED, "x"), "incomplete": (GREY, "s")}


def _weights(selection: Selection) -> list[Picture]:
    made = [trial for trial in selection.trials if trial.assessment.utilisation]
    if not made:
        return []
    figure, (panel,) = panels(height=3.2)
    for verdict, (colour, marker) in _MARKS.items():
        if trials := [trial for trial in made if trial.assessment.verdict == verdict]:
            weights = [selection.quoted_weight(trial) for trial in trials]
            utilisations = [trial.assessment.utilisation or 0.0 for trial in trials]
            panel.plot(weights, utilisations, marker, color=colour, label=verdict)
    for best in selection.passing[:1]:
        place = (selection.quoted_weight(best), best.assessment.utilisation or 0.0)
        name = literal(best.candidate.name)
        panel.annotate(name, place, xytext=(0, -14), textcoords="offset points", ha="center")
    panel.axhline(1, color="black", linewidth=1)
    panel.set(xlabel=f"weight ({selection.weight_unit})", ylabel="utilisation", ylim=(0, None))
    figure.legend(loc="outside right upper", frameon=False)
    return [picture(figure, "Each deck that was checked. Past 1 fails.")]


def report_page(selection: Selection) -> str:
    note = "The design check on the selected deck gives its calculation."
    sections = [
        ReportSection("Selection", [selection.deck_table(), *_weights(selection), note]),
        ReportSection("Basis", [Table("", ("", ""), selection.basis)]),
    ]
    return page("Deck selection", sections, selection, selection.case)
