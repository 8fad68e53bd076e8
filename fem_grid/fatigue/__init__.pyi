# The public name among those that __init__.py loads on first use.

from fem_grid.fatigue.counting import rainflow as rainflow
