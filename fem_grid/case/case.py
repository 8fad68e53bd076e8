"""A whole case: every table that any job reads."""

from collections import Counter
from typing import Annotated, Any, Self, TypeVar

from pydantic import PrivateAttr, field_validator, model_validator

from fem_grid.case.catalogue import Catalogue
from fem_grid.case.check import Check
from fem_grid.case.corrosion import Corrosion, Inspection
from fem_grid.case.crack import Crack, Growth, Spectrum
from fem_grid.case.damage import Damage
from fem_grid.case.deck import Deck
from fem_grid.case.detail import Detail
from fem_grid.case.edges import Banding, EdgeBeam
from fem_grid.case.hole import Hole
from fem_grid.case.layout import Joint, Layout, Region, Support
from fem_grid.case.load import Load
from fem_grid.case.mesh import Mesh
from fem_grid.case.rating import Rating
from fem_grid.case.rivet import Rivet
from fem_grid.case.select import Select
from fem_grid.case.sequence import Sequence
from fem_grid.case.spec import Count, Distance, Length, Name, OneOf, Size, Spec, key
from fem_grid.case.sweep import Sweep
from fem_grid.case.traffic import Traffic
from fem_grid.errors import InputError
from fem_grid.outcome import FORMAT
from fem_grid.units import SYSTEMS, Units

Table = TypeVar("Table")


class Model(Spec):
    """How the deck is modelled."""

    kind: Annotated[str, OneOf(("plate", "grillage"))] = key(
        "A smeared plate, or the bars themselves.", "plate"
    )
    mesh_size: Size | tuple[Size, Size] | None = key(
        "The largest plate element: one length, or one along x and one along y. "
        "If not given, it is chosen for moments within 1 %.",
        None,
    )
    edge_strip: Distance | None = key(
        "How far the deck reaches past its outer main bars; half their spacing if that is known, or else 0.",
        None,
    )
    shear: bool = key("Whether a plate's main bars also deform in shear, as a grillage's always do.", False)
    error: Annotated[str, OneOf(("shown", "governs"))] = key(
        "The 95 % bound on the model's error: shown beside each check and life, or included in them.", "shown"
    )


class Point(Spec):
    """A place at which results are wanted."""

    name: Name = key("The point's name in the results.")
    x: Length = key("Its place along the main bars.")
    y: Length = key("Its place across them.")


class Case(Spec):
    """A job. Each command asks only for the tables that it uses."""

    units: Annotated[str, OneOf(SYSTEMS)] = key(
        'The units of bare numbers and of results: "kip-in", "kN-m" or "N-mm".'
    )
    title: Name | None = key("A title for the reports.", None)
    format: Count = key("The version of the case format.", FORMAT)
    deck: Deck | None = key("The deck.", None)
    catalogue: Catalogue | None = key("Your own decks, by name.", None)
    layout: Layout | None = key("Its plan.", None)
    mesh: Mesh | None = key("A plan of any outline, in place of `layout`.", None)
    support: tuple[Support, ...] = key("How the stringers hold it.", ())
    region: tuple[Region, ...] = key("Parts with their own stiffness.", ())
    joint: tuple[Joint, ...] = key("Joints between panels.", ())
    edge_beam: tuple[EdgeBeam, ...] = key("Edge beams and trim bars.", ())
    banding: tuple[Banding, ...] = key("Banding bars across the ends of the main bars.", ())
    damage: tuple[Damage, ...] = key("Broken bars and failed connectors.", ())
    corrosion: tuple[Corrosion, ...] = key("Steel that has been lost.", ())
    inspection: Inspection | None = key("A table of findings.", None)
    model: Model = key("How it is modelled.", Model.model_construct())
    load: tuple[Load, ...] = key("The loads.", ())
    point: tuple[Point, ...] = key("Named points.", ())
    sweep: Sweep | None = key("Keys to vary, each with its values.", None)
    check: Check | None = key("The design check.", None)
    select: Select | None = key("The decks to choose among.", None)
    traffic: Traffic | None = key("The traffic, for fatigue life.", None)
    rating: Rating | None = key("The load rating.", None)
    detail: tuple[Detail, ...] = key("The fatigue details.", ())
    sequence: Sequence | None = key("How far cracks are followed, one after another.", None)
    hole: Hole | None = key("A hole in a bar.", None)
    crack: Crack | None = key("A crack.", None)
    growth: Growth | None = key("How it grows.", None)
    spectrum: Spectrum | None = key("The stress that drives it.", None)
    rivet: Rivet | None = key("A hot-driven rivet.", None)

    _source: str = PrivateAttr("")

    @field_validator("format")
    @classmethod
    def _not_from_the_future(cls, version: int) -> int:
        if version > FORMAT:
            raise InputError(f"is {version}, but this release reads up to {FORMAT}. Upgrade fem-grid.")
        return version

    @model_validator(mode="after")
    def _names_differ(self) -> Self:
        for table in ("load", "point", "detail"):
            for name, count in Counter(item.name for item in getattr(self, table)).items():
                if count > 1:
                    raise InputError(f'{table} "{name}" is given {count} times. Give each its own name.')
        return self

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Case) and self.__dict__ == other.__dict__

    def __hash__(self) -> int:
        return hash(repr(self))

    @property
    def system(self) -> Units:
        return SYSTEMS[self.units]

    @property
    def source(self) -> str:
        """The file that it came from, for messages; empty if it was built in Python."""
        return self._source

    def from_source(self, source: str) -> Self:
        copy = self.model_copy()
        copy._source = source
        return copy

    def replace(self, **tables: Any) -> Self:
        """Give a checked copy of the case, with some of its tables or top-level keys replaced.

        Args:
            **tables: Each table by its name in a case file, as an object or as a dictionary of its keys.
                It replaces the whole table: keys of the old one are not kept.

        Returns:
            The new case. The old one is unchanged.

        Example:
            >>> longer = panel.replace(layout={"span": 72, "width": 90})
            >>> longer.layout.span, panel.layout.span
            (72.0, 60.0)
        """
        kept = {name: getattr(self, name) for name in self.model_fields_set}
        return self.from_keys(kept | tables).from_source(self._source)


def needed(table: Table | None, heading: str, example: str) -> Table:
    """A table that this job cannot do without."""
    if table is None or table == ():
        raise InputError(f"{heading} is missing. See how it is written with: fem-grid example {example}")
    return table
