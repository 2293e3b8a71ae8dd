"""Results as cell values."""

import re
from collections.abc import Hashable, Iterable, Sequence

from ..solvers.arrays import Floats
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
