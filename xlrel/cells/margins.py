"""Tells the blank margins of an unnamed matrix from the blank rows and columns of its states."""

from typing import NamedTuple

from ..errors import ModelError
from .values import Grid, is_blank, is_dash, number_or_none


class Window(NamedTuple):
    row: int
    column: int
    size: int

    def block(self, grid: Grid) -> Grid:
        rows = grid[self.row : self.row + self.size]
        return [row[self.column : self.column + self.size] for row in rows]


def locate_square(grid: Grid, rows: list[int], columns: list[int]) -> Window:
    """Where the matrix lies, given the rows and columns that are not blank.

    A typed diagonal settles it. Failing that, a square range is taken as it was selected, and any
    other range gives the smallest square that has no rate on its diagonal.
    """
    height, width = len(grid), len(grid[0])
    windows = _windows(height, width, rows, columns)
    if not windows:
        raise not_square(rows[-1] - rows[0] + 1, columns[-1] - columns[0] + 1)
    if len(windows) == 1:
        return windows[0]

    def rank(window: Window) -> tuple[bool, bool, bool, int]:
        diagonal = [grid[window.row + step][window.column + step] for step in range(window.size)]
        numbers = [number_or_none(cell) or 0 for cell in diagonal]
        typed = min(numbers) < 0 or any(map(is_dash, diagonal))
        typed |= max(numbers) == 0 and not any(map(is_blank, diagonal))
        fits = typed or max(numbers) == 0 or _holds_step_probabilities(window.block(grid))
        return (
            not typed,
            not fits,
            not (height == width and window.row == window.column),
            window.size,
        )

    ranks = {window: rank(window) for window in windows}
    best, second = sorted(windows, key=ranks.__getitem__)[:2]
    if ranks[best] == ranks[second]:
        raise ModelError(
            f"The range is {height} rows by {width} columns, and its blank edges leave it unclear "
            "where the matrix lies. Select just the square, or fill in its diagonal."
        )
    return best


def not_square(rows: int, columns: int) -> ModelError:
    return ModelError(
        f"The matrix is {rows} × {columns} (rows × columns), and must be square. Include every "
        "state's row, even a blank one. For a list, add the header From, To, Rate."
    )


def _windows(height: int, width: int, rows: list[int], columns: list[int]) -> list[Window]:
    """For each diagonal that crosses or touches the filled cells, the least square around them."""
    found = []
    for shift in {0, *range(columns[0] - rows[-1] - 1, columns[-1] - rows[0] + 2)}:
        first, last = min(rows[0], columns[0] - shift), max(rows[-1], columns[-1] - shift)
        if min(first, first + shift) >= 0 and last < height and last + shift < width:
            found.append(Window(first, first + shift, last - first + 1))
    return found


def _holds_step_probabilities(block: Grid) -> bool:
    lines = (block[0], [row[0] for row in block])
    if not any(abs(sum(number_or_none(cell) or 0 for cell in line) - 1) < 1e-6 for line in lines):
        return False
    return abs(sum(number_or_none(cell) or 0 for row in block for cell in row) - len(block)) < 1e-6
