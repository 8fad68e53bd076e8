"""From [sequence] to the scatter of a detail's life."""

from fem_grid.case.sequence import Sequence
from fem_grid.fatigue.curves import Curve
from fem_grid.fatigue.scatter import Scatter, below_the_mean, scatter_of


def scatter_for(curve: Curve, table: Sequence) -> Scatter:
    scatter = scatter_of(curve)
    if table.deviation is not None:
        scatter = below_the_mean(table.deviation, "the case")
    if table.median_life is not None:
        source = "the case" if table.deviation is not None else f"the case's median and {scatter.source}"
        scatter = scatter._replace(median=table.median_life, source=source)
    return scatter
