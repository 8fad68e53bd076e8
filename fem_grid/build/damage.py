"""Refuse [[damage]] in the user's terms, whether it was typed in or is a row of an inspector's table."""

from fem_grid.case.case import Case
from fem_grid.errors import InputError


def refuse_damage(case: Case, reason: str) -> None:
    """Stop a job that cannot take damage. A finding's name is its file and line."""
    if not case.damage:
        return
    first = case.damage[0]
    if first.name is None:
        raise InputError(f"[[damage]] {reason}")
    others = f" (and {len(case.damage) - 1} more)" if len(case.damage) > 1 else ""
    raise InputError(f'damage "{first.name}"{others} {reason}')
