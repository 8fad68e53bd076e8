"""A filled deck's transformed sections, in a summary and as a table."""

from typing import Any

from fem_grid.deck.filled import STATES, FilledDeck
from fem_grid.table import Cell, Table
from fem_grid.units import INERTIA_PER_WIDTH, LENGTH, Units


def _states(filled: FilledDeck, role: str, units: Units) -> dict[str, dict[str, float]]:
    states = {}
    for state in STATES:
        section = filled.transformed(role, state)
        states[state] = {
            "inertia": units.from_internal(section.inertia, INERTIA_PER_WIDTH),
            "neutral_axis": units.from_internal(section.neutral_axis, LENGTH),
        }
    return states


def filled_summary(filled: FilledDeck, units: Units) -> dict[str, Any]:
    return {**_states(filled, "main", units), "cross": _states(filled, "cross", units)}


def filled_table(filled: FilledDeck, units: Units) -> Table:
    rows: list[list[Cell]] = []
    for role in ("main", "cross"):
        for state, section in _states(filled, role, units).items():
            rows.append([f"{role} bars", state, *section.values()])
    columns = (f"inertia ({units.label(INERTIA_PER_WIDTH)})", f"neutral axis ({units.label(LENGTH)})")
    note = "In steel, with heights from the main bars' bottom. Cracked concrete carries no tension."
    return Table("Transformed sections", ("along", "state", *columns), rows, note)
