"""Everything that is known about a deck, whatever bridge it lies on."""

from dataclasses import dataclass, field

from fem_grid.deck.bars import BarLayout
from fem_grid.deck.filled import FilledDeck
from fem_grid.deck.laboratory import Readings, SetUp
from fem_grid.deck.rigidity import STEEL_MODULUS, Rigidity
from fem_grid.deck.stress import HEIGHTS, PlateSections, from_stiffness


@dataclass(frozen=True)
class Depths:
    """A bar's depth, and the height of the deck's neutral axis above that bar's bottom.

    From a bending test it is the strain at the bottom times the stiffness, over the moment.
    """

    depth: float
    neutral_axis: float


@dataclass(frozen=True)
class DeckProperties:
    """A deck known by its stiffnesses, by its bars, or by both."""

    name: str
    rigidity: Rigidity | None = None
    weight: float | None = None  # per unit area
    main_spacing: float | None = None
    main: Depths | None = None
    cross: Depths | None = None
    bars: BarLayout | None = None
    modulus: float = STEEL_MODULUS
    set_up: SetUp = field(default_factory=SetUp)  # of its stiffness tests
    targets: Readings | None = None  # what the bars have yet to be calibrated to
    sections: PlateSections = PlateSections()  # noqa: RUF009  # a tuple; any left out come from the depths
    warnings: tuple[str, ...] = ()  # what was assumed about the bars, for any result that rests on them
    construction: str | None = None  # these two are for a deck whose bars are not modelled
    shear_area: float | None = None  # of one main bar
    is_stiffness_assumed: bool = False  # then no deflection can be checked
    filled: FilledDeck | None = None

    @property
    def measured(self) -> Readings:
        """What is known of it without testing its bars."""
        if self.rigidity is None:
            return self.targets or Readings()
        axes = (depths.neutral_axis if depths else None for depths in (self.main, self.cross))
        return Readings(self.rigidity.dx, self.rigidity.dy, self.rigidity.dxy, *axes)

    @property
    def plate_sections(self) -> PlateSections:
        """The sections of a unit width: those of the bars, or else from the stiffnesses and depths."""
        if self.filled:
            bounds = {role: section.bound for role, section in self.filled.sections}
            return PlateSections(bounds["main"], bounds.get("cross"))
        main, cross = self.sections.main, self.sections.cross
        if self.rigidity and self.main and not main:
            main = from_stiffness(self.rigidity.dx, self.modulus, self.main.depth, self.main.neutral_axis)
        if self.rigidity and self.cross and not cross:
            cross = from_stiffness(self.rigidity.dy, self.modulus, self.cross.depth, self.cross.neutral_axis)
        return self.sections._replace(main=main, cross=cross)

    @property
    def steel(self) -> BarLayout | None:
        """Its bars, whether or not they lie in concrete."""
        return self.filled.bars if self.filled else self.bars

    def stress_factors(self) -> dict[str, tuple[str, float]]:
        """For each known fibre, the plate moment that stresses it and the stress per unit of that moment."""
        sections = self.plate_sections
        factors: dict[str, tuple[str, float]] = {}
        for bar, moment, section in (("main", "mx", sections.main), ("cross", "my", sections.cross)):
            if section is not None:
                factors |= {f"{bar}_{fibre}": (moment, section.per_moment(fibre)) for fibre in HEIGHTS}
        return factors
