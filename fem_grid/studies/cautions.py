"""What every job that judges a deck by the model's stresses must say about them."""

from typing import TYPE_CHECKING

if TYPE_CHECKING:  # a crack with its own spectrum needs no model
    from fem_grid.studies.analysis import Analysis

AGAINST_TESTS = (
    "In laboratory tests the models' peaks are on average below the measured ones, most of all in the cross "
    "bars, and no margin is added for this: see the manual's validation page, or run `fem-grid validate`."
)


def bare_bar_warnings(analysis: "Analysis") -> list[str]:
    """A plate knows a region's stiffness, but not the sections that give it. A grillage speaks for itself."""
    case, plan = analysis.case, analysis.plan
    regions = case.region or (case.mesh is not None and case.mesh.region)
    concrete = plan is not None and any(line.concrete_width for line in plan.supports)
    if case.model.kind == "grillage" or not (regions or concrete):
        return []
    return [
        "In a region or in concrete, the whole force is put on the deck's own bare bars. Their stresses "
        "are too high where the deck is stiffened, and too low where its bars are weakened."
    ]
