"""Results as cell values."""

import re
from collections.abc import Hashable, Iterable, Sequence

import numpy as np

from ..model import Model
from ..solvers.arrays import Flags, Floats, Indices, entries
from .headings import FROM, RATE, TO, TO_FAILED
from .values import Cell, Grid

CORNER = "From \\ To"
_WHOLE = re.compile("0|[1-9][0-9]{0,14}")


def name_cell(name: Hashable) -> Cell:
    """A numbered state's name is a number, so that lookups find it; 007 stays text."""
    text = str(name)
    return float(text) if _WHOLE.fullmatch(text) else text


def column(values: Iterable[Cell]) -> Grid:
    return [[float(value) if isinstance(value, float) else value] for value in values]


def named_matrix(names: Sequence[Hashable], matrix: Floats) -> Grid:
    cells = [name_cell(name) for name in names]
    rows = ([name, *row] for name, row in zip(cells, matrix.tolist(), strict=True))
    return [[CORNER, *cells], *rows]


def transition_list(
    names: Sequence[Hashable],
    sources: Indices,
    targets: Indices,
    columns: dict[str, Floats],
    failed: Flags | None,
) -> Grid:
    cells = np.array([name_cell(name) for name in names], dtype=object)
    table = {FROM: cells[sources], TO: cells[targets], **columns}
    if failed is not None:
        table[TO_FAILED] = failed[targets]
    rows = zip(*(values.tolist() for values in table.values()), strict=True)
    return [list(table), *map(list, rows)]


def model_list(model: Model) -> Grid:
    """The list that reads back as the same model, which must start in its first state."""
    sources, targets, rates = entries(model.process.rates)
    unreached = np.setdiff1d(np.flatnonzero(model.is_failed), targets)
    sources, rates = np.pad(sources, (0, len(unreached))), np.pad(rates, (0, len(unreached)))
    targets = np.append(targets, unreached)
    return transition_list(model.names, sources, targets, {RATE: rates}, model.is_failed)


def padded(rows: Grid) -> Grid:
    width = max(map(len, rows))
    return [[*row, *[""] * (width - len(row))] for row in rows]
