"""The [deck.bars] table: a deck type given by its bars."""

from dataclasses import replace
from typing import Annotated, Any, Self

from pydantic import Field, model_validator

from fem_grid import units as kinds
from fem_grid.case.spec import Distance, Measured, NotNegative, OneOf, Size, Spec, Strength, key
from fem_grid.deck import sections
from fem_grid.deck.bars import BarLayout, Riveting, Springs
from fem_grid.deck.catalogue import with_usual_rivets
from fem_grid.errors import InputError, within
from fem_grid.units import Units

Area = Annotated[float | str, Measured(kinds.AREA, "positive")]
Inertia = Annotated[float | str, Measured(kinds.INERTIA, "positive")]
Sliding = Annotated[float | str, Measured(kinds.FORCE_PER_LENGTH, "positive")]
Turning = Annotated[float | str, Measured(kinds.MOMENT, "positive")]
PerBay = Annotated[int, Field(ge=0, le=20, strict=True)]

_NEEDS = {
    "flat": (),
    "angle": ("width",),
    "I": ("width", "flange_thickness"),
    "given": ("area", "inertia", "centroid"),
}
_OVERRIDES = {"torsion": kinds.INERTIA, "lateral_inertia": kinds.INERTIA, "shear_area": kinds.AREA}
_RIVETING = {"rivet_diameter": "diameter", "rivet_depth": "depth", "crimp_flat": "flat"}
_WELDED = ("cross", "cross_spacing", "supplemental", "diagonal")
_RIVETED = ("crimp", "rivet_spacing", "intermediate", "crimp_share", *_RIVETING)


class Section(Spec):
    """A bar's cross-section."""

    shape: Annotated[str, OneOf(_NEEDS)] = key("A flat, an angle, an I, or given by its properties.", "flat")
    depth: Size = key("Its depth.")
    thickness: Size = key("The thickness of a flat, of an angle's legs, or of the web.")
    width: Size | None = key("The width of an angle's foot, or of an I's bottom flange.", None)
    top_width: Size | None = key("The width of an I's top flange; `width` if not given.", None)
    flange_thickness: Size | None = key("The thickness of an I's flanges.", None)
    area: Area | None = key("A given section's area.", None)
    inertia: Inertia | None = key("A given section's moment of inertia, for vertical load.", None)
    centroid: Size | None = key("The height of a given section's centroid above its bottom.", None)
    torsion: Inertia | None = key("Its torsion constant, in place of the computed one.", None)
    lateral_inertia: Inertia | None = key("Its sideways moment of inertia, likewise.", None)
    shear_area: Area | None = key("Its area for vertical shear, likewise.", None)

    @model_validator(mode="after")
    def _suits_its_shape(self) -> Self:
        needs = _NEEDS[self.shape]
        for name in self.given("width", "top_width", "flange_thickness", *_NEEDS["given"]):
            if name not in needs and (name, self.shape) != ("top_width", "I"):
                shapes = " or ".join(f'"{shape}"' for shape, keys in _NEEDS.items() if name in keys) or '"I"'
                raise InputError(f'{name} is not used by the shape "{self.shape}". Set shape = {shapes}.')
        for name in needs:
            if not self.given(name):
                raise InputError(f'{name} is missing. The shape "{self.shape}" needs {", ".join(needs)}.')
        return self

    def _shaped(self, units: Units) -> sections.Section:
        depth, thickness = units.length(self.depth), units.length(self.thickness)
        width, flange, centroid = (
            units.length(v or 0) for v in (self.width, self.flange_thickness, self.centroid)
        )
        if not (0.1 <= depth <= 100 and depth / 1000 <= thickness <= 4 * depth):
            raise InputError("no bar has this depth and thickness. Check them and their units.")
        if self.shape == "flat":
            return sections.flat(depth, thickness)
        if self.area is not None and self.inertia is not None:
            area, inertia = units.read(self.area, kinds.AREA), units.read(self.inertia, kinds.INERTIA)
            if not area * depth**2 / 1000 < inertia < area * centroid * (depth - centroid):
                raise InputError("no section of this depth has this area, inertia and centroid. Check them.")
            return sections.by_properties(depth, area, inertia, centroid, thickness)
        top = units.length(self.top_width) if self.top_width else width
        if width <= thickness or top < thickness or max(2 * flange, thickness) >= depth:
            raise InputError("it is too thick for its width or depth. Check its sizes and their units.")
        if self.shape == "angle":
            return sections.angle(depth, width, thickness)
        return sections.i_shape(depth, thickness, width, top, flange)

    def section(self, units: Units) -> sections.Section:
        own = {name: units.read(getattr(self, name), _OVERRIDES[name]) for name in self.given(*_OVERRIDES)}
        return replace(self._shaped(units), **own)


class Connector(Spec):
    """The springs of each weld, or of each side of a rivet. A weld is rigid unless told."""

    kx: Sliding | None = key("Against slip along the main bars; rigid if not given.", None)
    ky: Sliding | None = key("Against slip across them.", None)
    kz: Sliding | None = key("Against vertical slip.", None)
    rx: Turning | None = key("Per radian about x. A rivet's prying is that of 37-R-5x1/4 if not given.", None)
    ry: Turning | None = key(
        "Per radian about y. A rivet's turning is that of 37-R-5x1/4 if not given.", None
    )
    rz: Turning | None = key("Per radian about the vertical.", None)

    def springs(self, units: Units, base: Springs) -> Springs:
        own = {
            name: units.read(getattr(self, name), kinds.MOMENT if name[0] == "r" else kinds.FORCE_PER_LENGTH)
            for name in self.given(*Springs._fields)
        }
        for name, value in own.items():
            if not 1e-3 <= value <= 1e10:
                raise InputError(
                    f"bars.connector.{name} is too extreme to solve. Leave it out for a rigid one."
                )
        return base._replace(**own)


class Bars(Spec):
    """The bars, with their tops flush. A welded grid has cross bars; a riveted grating has crimp bars."""

    main: Section | None = key("The main bars, at `deck.main_spacing`.", None)
    cross: Section | None = key("A welded grid's cross bars.", None)
    cross_spacing: Size | None = key("The distance between cross bars.", None)
    supplemental: Section | None = key("A welded grid's light bars between the main bars.", None)
    diagonal: Section | None = key("A welded grid's bars that zigzag between those along x.", None)
    crimp: Section | None = key("A riveted grating's crimp (reticuline) bars.", None)
    rivet_spacing: Size | None = key("The distance between the rivets of one bar.", None)
    intermediate: Section | None = key("A riveted grating's light bars between the main bars.", None)
    per_bay: PerBay | None = key("How many supplemental or intermediate bars in a bay; 1 if not given.", None)
    rivet_diameter: Size | None = key("The rivets' diameter; 3/8 in if not given.", None)
    rivet_depth: Size | None = key(
        "The distance from the top to a rivet's centre; 3/4 in if not given.", None
    )
    crimp_flat: Distance | None = key("The crimp bar's flat length at a rivet; 1 in if not given.", None)
    crimp_share: NotNegative | None = key("The crimp bars' share that bends along x; 0.5 if not given.", None)
    connector: Connector | None = key("The springs of the welds or rivets.", None)
    modulus: Strength | None = key("Young's modulus; 29,000 ksi if not given.", None)

    def _is_riveted(self, base: BarLayout | None) -> bool:
        welded, riveted = self.given(*_WELDED), self.given(*_RIVETED)
        if base is not None:
            (riveted if base.riveting else welded).append("this type")
        if welded and riveted:
            raise InputError(f"bars: {welded[0]} is welded, but {riveted[0]} is riveted. Keep to one kind.")
        needs = ("main", *(_RIVETED if riveted else _WELDED)[:2])
        if base is None and (missing := [name for name in needs if not self.given(name)]):
            raise InputError(
                f"bars.{missing[0]} is missing. Give main, with cross and cross_spacing for a welded grid, "
                "or with crimp and rivet_spacing for a riveted grating."
            )
        return bool(riveted)

    def _sections(self, units: Units) -> dict[str, Any]:
        places = {"supplemental": "minor", "intermediate": "minor", "diagonal": "zigzag", "crimp": "zigzag"}
        found = {}
        for name in self.given("main", "cross", *places):
            with within(f"bars.{name}"):
                found[places.get(name, name)] = getattr(self, name).section(units)
        return found

    def layout(self, units: Units, base: BarLayout | None, main_spacing: float | None) -> BarLayout:
        """These bars, with any that are not given taken from `base`."""
        riveted, changes = self._is_riveted(base), self._sections(units)
        if main_spacing is None:
            raise InputError("main_spacing is missing. Give the distance between the main bars' centres.")
        if pitch := self.cross_spacing or self.rivet_spacing:
            changes["pitch"] = units.length(pitch)
        if base is None:
            base = BarLayout(changes["main"], main_spacing, changes["pitch"])
            base = with_usual_rivets(replace(base, riveting=Riveting())) if riveted else base
        bars = replace(base, main_spacing=main_spacing, **changes)
        minors = (bars.minors or int(bool(bars.minor))) if self.per_bay is None else self.per_bay
        if (minors and not bars.minor) or (not minors and "minor" in changes):
            raise InputError(
                f"bars.per_bay counts {bars.minor_role} bars. Give their section, and 1 or more."
            )
        bars = replace(bars, minors=minors, minor=bars.minor if minors else None)
        if bars.riveting:
            own = {_RIVETING[name]: units.length(getattr(self, name)) for name in self.given(*_RIVETING)}
            if self.crimp_share is not None:
                own["crimp_share"] = self.crimp_share
            bars = replace(bars, riveting=replace(bars.riveting, **own))
        if self.connector is not None:
            springs = self.connector.springs(units, bars.springs)
            bars = replace(
                bars, connector=springs, calibration=replace(bars.calibration, prying=None, turning=None)
            )
        return bars


def require_buildable(bars: BarLayout) -> None:
    others = [section for section in (bars.cross, bars.minor, bars.zigzag) if section]
    if any(section.depth > bars.main.depth + 1e-6 for section in others):
        raise InputError(
            "bars: one is deeper than the main bars, which bear on the stringers. Check the depths."
        )
    taken = max(bars.main.thickness, (bars.minor or bars.main).thickness)
    taken += 2 * bars.zigzag.thickness if bars.zigzag else 0
    if bars.line_spacing <= taken or (bars.cross and bars.pitch <= bars.cross.thickness):
        raise InputError("bars: they overlap. Check main_spacing, the other spacings and their units.")
    if rivets := bars.riveting:
        shallowest, radius = min(section.depth for section in others), rivets.diameter / 2
        if not radius < rivets.depth < shallowest - radius:
            raise InputError(
                "bars: the rivets do not pass through every bar. Check rivet_depth and rivet_diameter."
            )
        if rivets.flat >= bars.row_spacing:
            raise InputError("bars.crimp_flat leaves no sloping leg. Keep it below half of rivet_spacing.")
        if rivets.crimp_share > 1:
            raise InputError("bars.crimp_share is above 1. Give a share, such as 0.5.")
