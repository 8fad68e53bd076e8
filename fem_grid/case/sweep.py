"""The [sweep] table: keys of the case, each with the values that it takes."""

from collections.abc import Iterable, Iterator, Mapping
from typing import Annotated, Any

from pydantic import BeforeValidator

from fem_grid.case.complaints import shown
from fem_grid.case.spec import Spec
from fem_grid.errors import InputError

RANGE_KEYS = ("start", "stop", "step")
_DEEPEST = 12


def _plain(value: Any, depth: int = 0) -> Any:
    """A value as a case file would hold it, whatever Python object it came as."""
    if depth > _DEEPEST:
        raise InputError("its lists or tables are nested too deep. Check the brackets.")
    if isinstance(value, Spec):
        return value.as_keys()
    if hasattr(value, "tolist"):
        return value.tolist()
    if isinstance(value, Mapping):
        return {str(name): _plain(item, depth + 1) for name, item in value.items()}
    if isinstance(value, Iterable) and not isinstance(value, str | bytes):
        return [_plain(item, depth + 1) for item in value]
    return value if isinstance(value, str | int | float) else str(value)


def _is_range(values: Any) -> bool:
    return isinstance(values, dict) and any(
        name in values and not isinstance(values[name], list | dict) for name in RANGE_KEYS
    )


def _entries(path: str, values: Any) -> Iterator[tuple[str, Any]]:
    """TOML reads an unquoted `deck.ratio` as a table in a table: join such keys up again."""
    if _is_range(values):
        if set(values) != set(RANGE_KEYS):
            raise InputError(
                f'"{path}" has the keys {", ".join(values)}. A range needs start, stop and step.'
            )
        yield path, values
    elif isinstance(values, dict) and values:
        for name, inner in values.items():
            yield from _entries(f"{path}.{name}", inner)
    elif isinstance(values, list) and values:
        yield path, values
    else:
        raise InputError(
            f'"{path}" is {shown(values)}. Give a list of values, such as [36, 60], '
            "or a range, such as {start = 36, stop = 84, step = 12}."
        )


def _dotted(table: object) -> object:
    if not isinstance(table, Mapping):
        return table
    swept: dict[str, Any] = {}
    for name, given in _plain(table).items():
        for path, values in _entries(name, given):
            if path in swept:
                raise InputError(f'"{path}" is given twice. Give all its values in one list.')
            swept[path] = values
    return swept


Sweep = Annotated[dict[str, Any], BeforeValidator(_dotted)]
