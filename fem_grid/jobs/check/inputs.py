"""What went into a design check, as it was resolved: the deck, the vehicles and the factors."""

from fem_grid.build.basis import Basis
from fem_grid.build.check_loads import crossings
from fem_grid.jobs.check.result import DesignCheck
from fem_grid.jobs.trucks import truck_table
from fem_grid.table import Cell, Table
from fem_grid.units import AREA, LENGTH, MODULUS_PER_WIDTH, RIGIDITY, STRESS


def deck_table(basis: Basis) -> Table:
    deck = basis.deck
    grid = basis.grid
    units = basis.units
    assert deck.rigidity is not None
    values = [
        ("E, modulus of the steel", deck.modulus, STRESS),
        ("Dx, strong-direction stiffness", deck.rigidity.dx, RIGIDITY),
        ("Dy, weak-direction stiffness", deck.rigidity.dy, RIGIDITY),
        ("Dxy, twisting stiffness", deck.rigidity.dxy, RIGIDITY),
        ("Main bar spacing", grid.spacing, LENGTH),
        ("Shear area of a main bar", grid.shear_area, AREA),
    ]
    for bending in (grid.main, grid.cross):
        for fibre in ("top", "bottom"):
            if modulus := bending.fibre_modulus(fibre):
                values.append(
                    (f"Section modulus, {bending.bar} bars' {fibre}", modulus.value, MODULUS_PER_WIDTH)
                )
    rows = [
        (name, units.from_internal(value, kind), units.label(kind)) for name, value, kind in values if value
    ]
    rows.append(("Weight", *units.quoted_pressure(grid.weight)))
    return Table(f"Deck: {deck.name}", ("", "value", "unit"), rows)


def vehicle_table(check: DesignCheck) -> Table:
    basis = check.assumed
    units = basis.units
    loads = []
    for crossing in crossings(check.case, basis.table):
        loads += [*crossing.design, *(crossing.fatigue if "fatigue" in basis.limit_states else ())]
    return truck_table(
        dict.fromkeys(truck for load in loads for truck in basis.for_fatigue(load).trucks), units
    )


def factor_table(basis: Basis) -> Table:
    """The factors of the limit-state methods, and whether each is the code's or the case's."""
    one, two = (basis.factors("strength-I", trucks) for trucks in (1, 2))
    factors = [
        ("On the live load", "load_factor", one.load_factor),
        ("On the deck's weight", "dead_factor", one.dead_factor),
        ("Dynamic allowance", "dynamic_allowance", one.dynamic_allowance),
        ("Dynamic allowance for fatigue", "fatigue_allowance", basis.fatigue_allowance),
        ("Presence of one truck", "multiple_presence", one.multiple_presence),
        ("Presence of two trucks", "multiple_presence", two.multiple_presence),
        ("Resistance factor", "resistance_factor", basis.table.resistance_factor),
    ]
    rows: list[tuple[Cell, ...]] = [
        (name, value, f"check.{key}" if basis.stated(key) else basis.code.title)
        for name, key, value in factors
    ]
    if basis.surfacing:
        rows.insert(2, ("On the surfacing", basis.code.surfacing_factor or one.dead_factor, basis.code.title))
    note = "The makers' rule uses none of these." if basis.table.method == "allowable" else ""
    return Table("Factors", ("", "value", "from"), rows, note)
