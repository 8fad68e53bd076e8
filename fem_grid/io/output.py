"""Write files whole or not at all."""

import csv
import json
import os
import shutil
import signal
import threading
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from math import isnan
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from fem_grid.errors import InputError
from fem_grid.io.text import AnyPath


@contextmanager
def _uninterrupted() -> Iterator[None]:
    """Hold a Ctrl-C or a request to stop until the block is over."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    caught: list[int] = []
    before = {
        number: signal.signal(number, lambda number, frame: caught.append(number))
        for number in (signal.SIGINT, signal.SIGTERM)
        if signal.getsignal(number) is not None
    }
    try:
        yield
    finally:
        for number, handler in before.items():
            signal.signal(number, handler)
        if caught:
            signal.raise_signal(caught[0])


def require_writable(directory: AnyPath) -> None:
    """Refuse a folder that could not take results, before the work is done."""
    folder = Path(directory).absolute()
    nearest = next(path for path in (folder, *folder.parents) if os.path.lexists(path))
    if not nearest.is_dir():
        raise InputError(f"{nearest}: this is a file, so results cannot go inside it. Name a folder.")
    if not os.access(nearest, os.W_OK):
        raise InputError(f"{nearest}: this folder is read-only. Name another.")


def _move_in(draft: Path, folder: Path, stale: Iterable[str]) -> None:
    names = sorted(file.name for file in draft.iterdir())
    folder.mkdir(parents=True, exist_ok=True)
    partial = {name: folder / f".{name}.partial" for name in names}
    try:
        for name in names:
            if (folder / name).exists():
                (folder / name).open(
                    "r+b"
                ).close()  # a file held open by Excel fails here, before any is replaced
            with (draft / name).open("rb") as source, partial[name].open("wb") as target:
                shutil.copyfileobj(source, target)
                target.flush()
                os.fsync(target.fileno())
        with _uninterrupted():
            for name in names:
                partial[name].replace(folder / name)
            for name in set(stale) - set(names):
                (folder / name).unlink(missing_ok=True)
    finally:
        for file in partial.values():
            with suppress(OSError):
                file.unlink(missing_ok=True)


@contextmanager
def staged(directory: AnyPath, stale: Iterable[str] = ()) -> Iterator[Path]:
    """Yield a scratch folder whose files move to `directory` only if all of them get written.

    `stale` names this job's optional files. Any that it did not write this time is removed, so that
    an old one cannot be taken for part of the new result.
    """
    require_writable(directory)
    try:
        with TemporaryDirectory(prefix="fem-grid-") as draft:
            yield Path(draft)
            _move_in(Path(draft), Path(directory), stale)
    except OSError as error:
        raise InputError(
            f"{directory}: the results cannot be written ({error.strerror or error}). "
            "Free some space, close any of its files that are open, or name another folder."
        ) from None


def spreadsheet_cell(value: Any) -> Any:
    """A value for a CSV file. Text that a spreadsheet would run as a formula gets a leading apostrophe."""
    if isinstance(value, str):
        return f"'{value}" if value.lstrip(" ").startswith(("=", "+", "-", "@", "\t", "\r")) else value
    if isinstance(value, float):
        return "" if isnan(value) else f"{value + 0.0:.10g}"
    return value


def write_csv(path: Path, header: Sequence[str], rows: Iterable[Sequence[Any]]) -> None:
    with path.open("w", encoding="utf-8", newline="") as stream:
        writer = csv.writer(stream, lineterminator="\n")
        writer.writerow(map(spreadsheet_cell, header))
        writer.writerows(map(spreadsheet_cell, row) for row in rows)


def write_columns(path: Path, columns: Mapping[str, Any]) -> None:
    lists = (column.tolist() if hasattr(column, "tolist") else column for column in columns.values())
    write_csv(path, list(columns), zip(*lists, strict=True))


def write_json(path: Path, data: Mapping[str, Any]) -> None:
    path.write_text(json.dumps(data, indent=1, allow_nan=False) + "\n", encoding="utf-8")
