"""The cases of a span table: each deck, on the layout stretched to each span."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from math import ceil, floor

from fem_grid.build.catalogue import known_name, listed_decks
from fem_grid.build.check import table_of
from fem_grid.build.damage import refuse_damage
from fem_grid.build.plan import support_places
from fem_grid.case.case import Case
from fem_grid.case.corrosion import Corrosion
from fem_grid.case.deck import Deck
from fem_grid.case.layout import Layout, Region, Support
from fem_grid.deck.catalogue import CATALOGUE
from fem_grid.errors import InputError, folded, within
from fem_grid.quantities import MILLIMETRE
from fem_grid.units import KIP_IN, LENGTH

_USUAL_LAYOUT = {"span": "60 in", "width": "120 in"}  # the panel of Fetzer's chapter 7
_SPANS = (6.0, 600.0)  # inch: beyond these, a span is a mistake in units


def stretched(case: Case, span: float) -> Case:
    """The case with its longest span this long. Stringers and regions move in proportion; overhangs stay."""
    assert case.layout is not None
    units = case.system
    places = support_places(case.layout, case.system)
    factor = span / max(right - left for left, right in pairwise(places))

    def moved(x: float | str) -> float:
        at = units.length(x)
        inside = min(max(at, places[0]), places[-1])
        return units.from_internal(places[0] + factor * (inside - places[0]) + at - inside, LENGTH)

    def moved_support(support: Support) -> Support:
        return support if support.x is None else support.model_copy(update={"x": moved(support.x)})

    def moved_region(region: Region) -> Region:
        return region if region.x is None else region.model_copy(update={"x": tuple(map(moved, region.x))})

    def moved_loss(loss: Corrosion) -> Corrosion:
        if loss.x is None:
            return loss
        x = tuple(map(moved, loss.x)) if isinstance(loss.x, tuple) else moved(loss.x)
        return loss.model_copy(update={"x": x})

    supports = tuple(moved(units.from_internal(place, LENGTH)) for place in places)
    tables = {
        "layout": case.layout.model_copy(update={"supports": supports, "span": None, "spans": None}),
        "support": tuple(map(moved_support, case.support)),
        "region": tuple(map(moved_region, case.region)),
        "corrosion": tuple(map(moved_loss, case.corrosion)),
    }
    return case.model_copy(update=tables)


def span_steps(case: Case) -> tuple[float, int, int]:
    """The step between spans, and the shortest and the longest span as numbers of steps."""
    table = table_of(case)
    units = case.system
    usual = 1.0 if units is KIP_IN else 25 * MILLIMETRE
    step = usual if table.span_step is None else units.length(table.span_step)
    shortest, longest = sorted(map(units.length, table.span_range))
    if shortest < _SPANS[0] or longest > _SPANS[1]:
        raise InputError(
            "check.span_range must lie within {} to {}. Check its unit.".format(*map(units.text, _SPANS))
        )
    least, most = ceil(shortest / step - 1e-6), floor(longest / step + 1e-6)
    if step < 0.01 or least > most:
        raise InputError(
            f"check.span_step is {units.text(step)}, which does not suit span_range. Check its unit."
        )
    return step, least, most


def _measured_decks(case: Case) -> list[str]:
    """Concrete fills only the welded ones."""
    if not any(table and table.concrete for table in (case.deck, *case.region)):
        return list(CATALOGUE)
    return [name for name, deck in CATALOGUE.items() if deck.bars and deck.bars.cross]


def decks_to_try(case: Case, names: Sequence[str] | str | None) -> Iterator[Deck]:
    """The case's concrete fills each deck that has none of its own."""
    names = names or table_of(case).decks or ("all" if case.deck is None else ())
    if not names and case.deck is not None:
        yield case.deck
    listed = [names] if isinstance(names, str) else names
    known: list[str] = []
    with within("decks"):
        for name in listed:
            if folded(name) == "all":
                known.extend(listed_decks(case) or _measured_decks(case))
            else:
                known.append(known_name(case, name))
    concrete = case.deck.concrete if case.deck else None
    for name in dict.fromkeys(known):
        own = listed_decks(case).get(name)
        keeps_concrete = concrete and not (own and own.concrete)
        yield Deck(type=name, concrete=concrete) if keeps_concrete else Deck(type=name)


def with_layout(case: Case) -> Case:
    if case.mesh is not None:
        raise InputError("A mesh cannot be stretched to other spans. Remove mesh, or use `fem-grid check`.")
    refuse_damage(case, "cannot be stretched to other spans. Remove it, or use `fem-grid check`.")
    if table_of(case).span is not None:
        raise InputError("check.span does not apply to a span table. Give check.span_range.")
    if case.layout is None:
        return case.model_copy(update={"layout": Layout.from_keys(_USUAL_LAYOUT)})
    return case
