"""The report of a sweep."""

from collections.abc import Sequence
from math import prod
from typing import Any

import numpy as np
from matplotlib.collections import LineCollection
from matplotlib.lines import Line2D

from fem_grid.build.swept_keys import SweptKey
from fem_grid.jobs.sweep.result import KEY_RESULTS, SweepResult
from fem_grid.plotting.figures import COLOURS, GREY, Picture, literal, panels, picture, scale_to
from fem_grid.plotting.page import ReportSection, page
from fem_grid.protocol import Array
from fem_grid.table import Table, written
from fem_grid.units import LENGTH, MOMENT_PER_WIDTH

_PLOTTED = (("mx.max", MOMENT_PER_WIDTH), ("my.max", MOMENT_PER_WIDTH), ("w.max", LENGTH))
_DASHES = ("-", "--", ":", "-.")
_MOST_CASES = 2000
_MOST_KEYS = 5
_MOST_LOADS = 6
_MOST_ROWS = 200


def _thinned(axes: Sequence[SweptKey]) -> list[list[int]]:
    """For each axis, the indices of the values to plot: evenly spread, and few enough in all."""
    counts = [len(axis.values) for axis in axes]
    while prod(counts) > _MOST_CASES:
        counts[int(np.argmax(counts))] = max(counts) * 3 // 4
    pairs = zip(axes, counts, strict=True)
    return [np.linspace(0, len(axis.values) - 1, count).round().astype(int).tolist() for axis, count in pairs]


def _plotted_values(sweep: SweepResult, kept: list[list[int]], columns: Sequence[str]) -> Array:
    """(columns, values of the first key, of the second, ...), with NaN for a failed case."""
    sets = list(map(set, kept))
    rows = []
    for number, row in enumerate(sweep.rows()):
        choices = zip(sweep.cases.choices(number), sets, strict=True)
        if all(index in wanted for (_, index), wanted in choices):
            rows.append([row[column] for column in columns])
    return np.array(rows, float).T.reshape(
        len(columns), *(len(indices) for indices in kept if len(indices) > 1)
    )


def _label(cell: Any) -> str:
    text = written(cell)
    return literal(text if len(text) <= 18 else text[:17] + "…")


def _lines(
    panel: Any, cells: Sequence[Any], curves: Array, colours: Sequence[str], dashes: Sequence[str]
) -> None:
    """Draw results against one key's values. `curves` is (lines, cells)."""
    numeric = all(isinstance(cell, int | float) and np.isfinite(cell) for cell in cells)
    x = np.array(cells if numeric else range(len(cells)), float)
    points = np.stack(np.broadcast_arrays(x, curves), axis=-1)[:, np.argsort(x)]
    alpha = 1 if len(curves) < 30 else 0.5
    panel.add_collection(
        LineCollection(list(points), colors=colours, linestyles=list(dashes), linewidths=1, alpha=alpha)
    )
    panel.scatter(*points.reshape(-1, 2).T, s=8, c=np.repeat(colours, len(x)), alpha=alpha, linewidths=0)
    if numeric:
        scale_to(panel, x)
    else:
        step = 1 + len(x) // 10
        panel.set_xticks(x[::step], list(map(_label, cells[::step])), rotation=25, ha="right")


def _styles(figure: Any, others: list[tuple[SweptKey, list[Any]]]) -> list[list[str]]:
    """Each line's colour and dashes, by two of the other keys that have few values. Adds their legends."""
    shape = [len(cells) for _, cells in others]
    free = list(range(len(others)))
    chosen = []
    for option, styles, side in (("color", COLOURS, "upper"), ("linestyle", _DASHES, "lower")):
        by = next((index for index in free if shape[index] <= len(styles)), None)
        if by is None:
            chosen.append([styles[0]] * prod(shape))
            continue
        free.remove(by)
        chosen.append([styles[index] for index in np.indices(shape)[by].ravel()])
        handles = [Line2D([], [], color=GREY) for _ in range(shape[by])]
        for handle, style in zip(handles, styles, strict=False):
            handle.update({option: style})
        labels = [f" {_label(cell)}" for cell in others[by][1]]  # a leading underscore would hide it
        title = literal(others[by][0].key)
        place = f"outside right {side}"
        figure.legend(handles, labels, title=title, loc=place, frameon=False, fontsize=8, title_fontsize=9)
    return chosen


def _against(
    title: str, labels: Sequence[str], varied: list[tuple[SweptKey, list[Any]]], at: int, values: Array
) -> Picture:
    """Some results against one key, with a line for each combination of the others."""
    axis, cells = varied[at]
    others = [other for index, other in enumerate(varied) if index != at]
    curves = np.moveaxis(values, 1 + at, -1).reshape(len(values), -1, len(cells))
    figure, plots = panels(1, len(labels), 3.1)
    colours, dashes = _styles(figure, others)
    for panel, label, lines in zip(plots, labels, curves, strict=True):
        _lines(panel, cells, np.where(np.isfinite(lines), lines, np.nan), colours, dashes)
        panel.set_xlabel(literal(f"{axis.key} ({axis.unit})" if axis.unit else axis.key))
        panel.set_ylabel(literal(label))
    more = ", with a line for each combination of the other keys" if others else ""
    return picture(figure, f"{title} against {axis.key}{more}.")


def _subjects(sweep: SweepResult) -> list[tuple[str, dict[str, str], Table]]:
    """Each section's title, the columns that it plots with their labels, and its table."""
    tables = sweep.tables(_MOST_ROWS)
    units = sweep.cases.base.system
    subjects = []
    for load, table in zip(sweep.loads[:_MOST_LOADS], tables, strict=False):
        labels = {f"{load}.{name}": f"{name} ({units.label(kind)})" for name, kind in _PLOTTED}
        subjects.append((f'Load "{load}"', labels, table))
    if sweep.verdict_columns:
        plotted = [name for name in sweep.verdict_columns if name.endswith(KEY_RESULTS)]
        subjects.append((sweep.verdict_title, {name: name for name in plotted[: len(_PLOTTED)]}, tables[-1]))
    return subjects


def report_page(sweep: SweepResult) -> str:
    kept = _thinned(sweep.cases.axes)
    subjects = _subjects(sweep)
    pairs = zip(sweep.cases.axes, kept, strict=True)
    varied = []
    for axis, indices in pairs:
        if len(indices) > 1:
            varied.append((axis, [axis.cells[index] for index in indices]))
    values = _plotted_values(sweep, kept, [column for _, labels, _ in subjects for column in labels])
    sections = []
    for title, labels, table in subjects:
        plotted = values[: len(labels)]
        values = values[len(labels) :]
        keys = range(min(len(varied), _MOST_KEYS))
        pictures = [_against(title, list(labels.values()), varied, at, plotted) for at in keys]
        count = plotted[0].size
        thinned = [f"The plots show {count:,} of the cases."] if count < sweep.cases.count else []
        rows = ReportSection("Table", [table], folded=len(table.rows) > 40)
        sections.append(ReportSection(title, [*pictures, *thinned, rows]))
    return page("Sweep", sections, sweep, sweep.cases.base)
