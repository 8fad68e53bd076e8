"""Fetzer's Tables 7.5 and 7.6: what his equation says of the makers' spans, and the spans that it allows."""

from dataclasses import replace

from fem_grid.build.design_section import grid_of
from fem_grid.codes import beam
from fem_grid.codes.fetzer import PUBLISHED, strong_moment
from fem_grid.codes.hand_inputs import DESIGN_TIRE, STRENGTH_I, Duty, Wheels
from fem_grid.deck.catalogue import CATALOGUE
from fem_grid.validation.comparison import ARITHMETIC, ComparedValue, Comparison
from fem_grid.validation.sources import Row, printed_rows

_YIELD = 50.0
_FITTED_SPANS = (36.0, 84.0)


def _moment_and_stress(name: str, span: float, wheel: float, presence: float) -> tuple[float, float]:
    deck = CATALOGUE[name]
    assert deck.rigidity is not None
    grid = grid_of(deck, deck.rigidity, _YIELD)
    duty = Duty((span, span), replace(STRENGTH_I, multiple_presence=presence))
    moment = strong_moment(grid, duty, Wheels(wheel, DESIGN_TIRE, True, beam.WheelRow((0.0,), (wheel,))))
    modulus = (grid.as_tested or grid.main).section_modulus()
    assert modulus is not None
    return moment.value, moment.value / modulus.value


def _beside_printed(row: Row, moment: float, stress: float, stress_tolerance: float) -> list[ComparedValue]:
    name = f"{row['deck']} at {row['span_in']} in"
    return [
        ComparedValue(f"{name}: moment, kip-in/in", row["moment_kip_in_per_in"], moment, 0.01),
        ComparedValue(f"{name}: stress, ksi", row["stress_ksi"], stress, stress_tolerance),
    ]


def comparisons() -> list[Comparison]:
    makers = []
    for row in printed_rows("fetzer-2013/table-7-5"):
        moment, stress = _moment_and_stress(row["deck"], row["span_in"], 16.0, 1.2)
        makers += _beside_printed(row, moment, stress, 0.01)
    adjusted = []
    least, most = _FITTED_SPANS
    for row in printed_rows("fetzer-2013/table-7-6"):
        span = row["span_in"]
        moment, stress = _moment_and_stress(row["deck"], span, 12.5, 1.0)
        at_yield = span * (_YIELD / stress) ** (1 / PUBLISHED["7.5"].span_exponent)
        adjusted.append(
            ComparedValue(f"{row['deck']}: span, in", span, min(max(at_yield, least), most), 0.015)
        )
        adjusted += _beside_printed(row, moment, stress, 0.015)
    return [
        Comparison(
            "Stresses at the makers' longest spans",
            "Fetzer (2013), Table 7.5",
            makers,
            "Eq. 7.5 with C = 0.8, over lambda = 1.2. Every deck is past its yield strength of 50 ksi.",
            kind=ARITHMETIC,
        ),
        Comparison(
            "Spans at first yield under the tandem",
            "Fetzer (2013), Table 7.6",
            adjusted,
            "A 12.5 kip wheel and no multiple presence factor, which is less than the code asks. The table "
            "holds spans within 36 to 84 in, so two decks are past yield at their listed span. It also "
            "rounds to the nearest inch, which puts 7.5DIAG2.5TYP2 and 37-R-5x1/4 1 % past yield.",
            kind=ARITHMETIC,
        ),
    ]
