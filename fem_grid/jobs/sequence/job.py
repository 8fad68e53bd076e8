"""`fem-grid sequence`."""

from collections.abc import Sequence as Listed

import numpy as np

from fem_grid.build.details import FatigueDetail, detail_of
from fem_grid.build.sequence import scatter_for
from fem_grid.build.traffic import stream_of
from fem_grid.case.case import Case, needed
from fem_grid.case.sequence import Sequence
from fem_grid.errors import InputError
from fem_grid.fatigue.scatter import Scatter
from fem_grid.io.text import AnyPath
from fem_grid.jobs.common import perform
from fem_grid.jobs.life.detail import Service
from fem_grid.jobs.life.lives import deck_under_traffic
from fem_grid.jobs.life.warnings import unchecked_main_bars
from fem_grid.jobs.sequence.deck import CrackingDeck
from fem_grid.jobs.sequence.history import Ends, History, history_of
from fem_grid.jobs.sequence.notes import sequence_notes, sequence_warnings
from fem_grid.jobs.sequence.progression import Progression, Strengths
from fem_grid.jobs.sequence.result import CrackSequence
from fem_grid.jobs.sequence.traffic import traffic_loading
from fem_grid.progress import track
from fem_grid.protocol import Array, Indices


def sequence(case: Case | AnyPath) -> CrackSequence:
    """Follow the cracks through a grillage under traffic: each sheds its load, and so hastens the next.

    Args:
        case: A `Case`, or the path of a case file. It needs a grillage, [traffic] and a [[detail]]. Its
            [sequence] table, if any, says how far to go. It starts from any damage and corrosion, and
            from the traffic that `traffic.age` says has been carried.

    Returns:
        The cracks in their order, and the years from today to the first, to a share of cracked details and
        to a loss of stiffness, each with its scatter. The summary is in the case's units.

    Example:
        >>> case = fem_grid.example("sequence").replace(sequence={"most_cracks": 2, "samples": 0})
        >>> first, second = fem_grid.sequence(case).summary()["cracks"]
        >>> first["role"], first["years"] <= second["years"]
        ('cross', True)
    """
    return perform(study, case)


def _kinds_of_detail(case: Case) -> list[FatigueDetail]:
    """One of each kind, as each stands for its like at every place."""
    kinds: dict[str, FatigueDetail] = {}
    for table in needed(case.detail, "[[detail]]", "sequence"):
        detail = detail_of(table, case)
        kinds.setdefault(detail.kind, detail)
    return list(kinds.values())


def drawn_strengths(deck: CrackingDeck, scatters: Listed[Scatter], chances: Array) -> Strengths:
    """The strengths of one drawn deck. `chances` has a number from 0 to 1 for each row."""

    def strengths(rows: Indices, survived: Array) -> Array:
        found = np.empty(len(rows))
        for number, scatter in enumerate(scatters):
            alike = deck.kind_of[rows] == number
            found[alike] = scatter.strengths(chances[rows[alike]], survived[alike])
        return found

    return strengths


def study(case: Case) -> CrackSequence:
    table = case.sequence or Sequence()
    traffic = needed(case.traffic, "[traffic]", "sequence")
    if traffic.train is not None:
        raise InputError("traffic.train runs on a girder alone, which has no sequence. Use `fem-grid life`.")
    details = _kinds_of_detail(case)
    stream = stream_of(traffic, case.system)
    analysis, mapper = deck_under_traffic(case, traffic, stream)
    analysis.structure.breaks()  # a plate is refused before a long file is read
    stream.read_through()
    deck = CrackingDeck(analysis, details, traffic_loading(mapper), table.breaks)

    service = Service.of(traffic)
    past = service.past or 0.0
    steel, count = deck.steel()
    ends = Ends(count, len(deck.breaks.found_broken), table.cracked_share, table.stiffness_loss)
    with track("Cracks", None) as advance:
        on_the_curve = history_of(Progression(deck, past), ends, table.most_cracks, service.volume, advance)

    scatters = [scatter_for(detail.material.curve, table) for detail in details]
    random = np.random.default_rng(table.seed)
    drawn: list[History] = []
    with track("Decks drawn", table.samples) as advance:
        for _ in range(table.samples):
            chances = 1 - random.random(steel.max() + 1)
            progression = Progression(deck, past, drawn_strengths(deck, scatters, chances[steel]))
            drawn.append(history_of(progression, ends, table.most_cracks, service.volume))
            advance(1)

    unchecked = unchecked_main_bars(analysis, [(kind.detail, kind.places.stresses) for kind in deck.kinds])
    return CrackSequence(
        case,
        analysis,
        mapper,
        deck,
        ends,
        on_the_curve,
        tuple(drawn),
        tuple(scatters),
        service.past,
        sequence_notes(analysis, stream, details, scatters if drawn else []),
        (*unchecked, *sequence_warnings(analysis, stream, on_the_curve, drawn)),
    )
