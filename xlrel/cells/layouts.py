"""Tells a range's layout by its content."""

from typing import Any

from ..errors import ModelError
from .headings import Header, find_header
from .lists import implied_header, read_list
from .matrices import read_matrix
from .reading import Reading
from .square import Square
from .square_finder import SquareFinder
from .values import Grid, all_blank, as_grid, is_blank, is_whole, pass_on_error


def find_layout(grid: Grid) -> Header | Square:
    if len(grid) == len(grid[0]) == 1:
        pass_on_error(grid[0][0], "The model")
        if not is_blank(grid[0][0]):
            raise ModelError("The model is one cell. Give the range of a rate matrix or a list.")
    if header := find_header(grid):
        return header
    finder = SquareFinder(grid)
    return finder.named_on_both_sides() or implied_header(grid) or finder.any_other()


def read_layout(cells: Any) -> Reading:
    grid = as_grid(cells)
    layout = find_layout(grid)
    if isinstance(layout, Header):
        return read_list(grid, layout)
    try:
        return read_matrix(layout)
    except ModelError as error:
        if layout.named or not _may_be_three_transitions(grid):
            raise
        raise ModelError(
            "This 3×3 block is neither a valid matrix nor surely a list. If it is three "
            f"transitions, add the header From, To, Rate. As a matrix: {error}",
            error.code,
        ) from None


def _may_be_three_transitions(grid: Grid) -> bool:
    rows = [[cell for cell in row if not is_blank(cell)] for row in grid if not all_blank(row)]
    return len(rows) == 3 and all(len(row) == 3 and all(map(is_whole, row[:2])) for row in rows)
