"""`fem-grid life`."""

from dataclasses import replace
from functools import partial

from fem_grid.case.case import Case
from fem_grid.errors import InputError
from fem_grid.io.text import AnyPath
from fem_grid.jobs.common import perform
from fem_grid.jobs.life.lives import life_of
from fem_grid.jobs.life.result import Life
from fem_grid.jobs.life.warnings import unchecked_main_bars


def life(case: Case | AnyPath, *, view: bool = False) -> Life:
    """Find the fatigue life of each detail of a case under its traffic.

    Args:
        case: A `Case`, or the path of a case file. It needs [traffic] and a [[detail]].
        view: Open the map of the shortest-lived kind of detail in a 3-D window.

    Returns:
        Each detail's stress ranges, damage and life in years. The summary is in the case's units.

    Example:
        >>> weld = fem_grid.life(fem_grid.example("life")).summary()["details"]["weld"]
        >>> trucks = 1000 * 365 * weld["years"]
        >>> round(trucks * weld["damage_per_truck"], 2)  # Miner's sum at the end of its life
        1.0
    """
    if not view:
        return perform(study, case)
    from fem_grid.jobs.life.scene import draw_map
    from fem_grid.plotting.scene import require_opengl, require_screen, show

    require_opengl()
    try:
        require_screen()
    except InputError:
        raise InputError(
            "There is no screen to open a window on. The report of --out DIR has the map."
        ) from None
    outcome = perform(study, case)
    if outcome.damage_maps is None:
        raise InputError("A girder under a train has no map to view. Leave out --view.")
    maps = outcome.damage_maps.maps
    show(partial(draw_map, outcome=outcome, name=max(maps, key=lambda name: maps[name].damage.max())))
    return outcome


def study(case: Case) -> Life:
    outcome = life_of(case)
    maps = outcome.damage_maps
    if maps is None:
        return outcome
    searched = [(detail, maps.places[detail.name].stresses) for detail in maps.details if detail.has_no_place]
    # Not in life_of, which also serves jobs that ask about one detail and not about the deck.
    return replace(outcome, warnings=(*unchecked_main_bars(maps.analysis, searched), *outcome.warnings))
