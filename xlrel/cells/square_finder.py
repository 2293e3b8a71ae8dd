"""Finds the square of a matrix within a range: its names, its margins and its title."""

import re
from dataclasses import replace

from ..errors import ModelError, listing
from ..model.states import States, name_key
from .headings import words
from .margins import locate_square, not_square
from .square import Square
from .values import (
    Cell,
    Grid,
    all_blank,
    flag_or_none,
    is_blank,
    is_error,
    is_whole,
    is_word,
    read_name,
)

_FAILED_HEADINGS = ("failed", "is failed", "failed state")


class SquareFinder:
    def __init__(self, grid: Grid) -> None:
        self._grid = grid
        self._rows = [index for index, row in enumerate(grid) if not all_blank(row)]
        self._titles: list[int] = []
        while len(self._rows) > 2 and self._is_title(self._rows[0]):
            self._titles.append(self._rows.pop(0))
        if not self._rows:
            raise ModelError("The model's range is blank, so it has no transitions.")
        self._columns = [
            column
            for column in range(len(grid[0]))
            if any(not is_blank(grid[row][column]) for row in self._rows)
        ]

    def named_on_both_sides(self) -> Square | None:
        """The square whose names above are the same as those to its left."""
        top, *rows = self._rows
        left, *columns = self._columns
        side = [self._grid[row][left] for row in self._rows if not is_blank(self._grid[row][left])]
        banners = [self._only_cell(row) for row in self._titles]
        if len(side) == 1 and words(side[0]) in ("from", "to") and columns:
            left, *columns = columns
            banners.append("from" if words(side[0]) == "to" else "to")
        above = [self._grid[top][column] for column in columns]
        beside = [self._grid[row][left] for row in rows]
        corner = self._grid[top][left]
        failed_column = None
        if len(above) == len(beside) + 1 and words(above[-1]) in _FAILED_HEADINGS:
            failed_column = columns.pop()
            above.pop()
        if len(above) < 2 or not self._are_names(corner, above, beside):
            return None
        states = _states(beside, "to the left")
        heads = _states(above, "above")
        for these, those, where in ((states, heads, "row"), (heads, states, "column")):
            if odd := [name for name in these.names if name not in those]:
                raise ModelError(
                    f"The names above and to the left of the matrix differ: {listing(odd)} has a "
                    f"{where} only. Give every state both a row and a column."
                )
        columns = [columns[heads.position(name)] for name in states.names]
        said = _columns_are_from(corner, banners)
        return Square(self._grid, states, rows, columns, True, said, failed_column)

    def any_other(self) -> Square:
        square = self._named_above() or self._named_to_the_left() or self._unnamed()
        banners = [self._only_cell(row) for row in self._titles]
        return replace(square, columns_are_from=_columns_are_from(None, banners))

    def _are_names(self, corner: Cell, above: list[Cell], beside: list[Cell]) -> bool:
        if not (is_blank(corner) or is_word(corner)):
            return False
        if any(map(is_word, above)) and any(map(is_word, beside)):
            # Without a corner, the first cell is itself a name, or this is a list.
            return (
                _are_all_names(above)
                and _are_all_names(beside)
                and (
                    is_blank(corner)
                    or set(map(name_key, above)) == set(map(name_key, beside))
                    or all(map(is_word, above + beside))
                )
            )
        keys = sorted(map(name_key, above))
        if not all(map(is_whole, above + beside)) or keys != sorted(set(map(name_key, beside))):
            return False
        if len(above) != len(beside):
            return False
        counted = (sorted(map(str, range(first, first + len(keys)))) for first in (0, 1))
        if is_blank(corner) and keys not in counted:
            raise ModelError(
                f"The first row and column both hold {listing(keys)}, which could be state names "
                'or rates. For names, write "From \\ To" in the corner; for rates, put 0 there.'
            )
        return True

    def _named_above(self) -> Square | None:
        top, columns = self._rows[0], self._columns
        names = [self._grid[top][column] for column in columns]
        if len(names) < 2 or not _are_all_names(names) or not any(map(is_word, names)):
            return None
        if not all(map(is_word, names)) and len(self._grid) - top <= len(names):
            return None
        failed_column = None
        if words(names[-1]) in _FAILED_HEADINGS and self._holds_flags(columns[-1], len(names)):
            failed_column, columns, names = columns[-1], columns[:-1], names[:-1]
        rows = list(range(top + 1, top + 1 + len(names)))
        if len(self._rows) == len(names) + 1:
            rows = self._rows[1:]
        if not self._rows[-1] <= rows[-1] < len(self._grid):
            raise not_square(self._rows[-1] - top, len(names))
        return Square(self._grid, _states(names, "above"), rows, columns, True, None, failed_column)

    def _holds_flags(self, column: int, headings: int) -> bool:
        """Whether a last column headed Failed marks states, or is itself a state."""
        cells = [self._grid[row][column] for row in self._rows[1:]]
        if any(flag_or_none(cell) is None for cell in cells):
            return False
        too_short = len(self._grid) - self._rows[0] == headings
        return too_short or any(is_word(cell) or isinstance(cell, bool) for cell in cells)

    def _named_to_the_left(self) -> Square | None:
        left, rows = self._columns[0], list(self._rows)
        titles = [row for row in self._titles if not is_blank(self._grid[row][left])]
        # A first state that is never left has a name and nothing else, just as a title has.
        while titles and left + len(rows) < self._columns[-1]:
            rows.insert(0, titles.pop())
        names = [self._grid[row][left] for row in rows]
        if len(names) < 2 or not _are_all_names(names) or not any(map(is_word, names)):
            return None
        if not all(map(is_word, names)) and len(self._grid[0]) - left <= len(names):
            return None
        columns = list(range(left + 1, left + 1 + len(names)))
        if not self._columns[-1] <= columns[-1] < len(self._grid[0]):
            raise not_square(len(names), self._columns[-1] - left)
        return Square(self._grid, _states(names, "to the left"), rows, columns)

    def _unnamed(self) -> Square:
        # A lone word that is not above the first column may stand where a rate should be.
        words_inside = [r for r in self._titles if all_blank(self._grid[r][: self._columns[0] + 1])]
        filled = sorted(words_inside + self._rows)
        top = max((row + 1 for row in self._titles if row < filled[0]), default=0)
        span = range(self._columns[0], self._columns[-1] + 1)
        if len(filled) == len(span) and filled[-1] - filled[0] >= len(self._grid[0]):
            # No square could hold the blank rows as states, so they are only spacing.
            return Square(self._grid, _numbered(len(span)), filled, list(span), named=False)
        row, column, size = locate_square(
            self._grid[top:], [r - top for r in filled], self._columns
        )
        rows, columns = range(top + row, top + row + size), range(column, column + size)
        return Square(self._grid, _numbered(size), list(rows), list(columns), named=False)

    def _only_cell(self, row: int) -> Cell:
        filled = [cell for cell in self._grid[row] if not is_blank(cell)]
        return filled[0] if len(filled) == 1 else None

    def _is_title(self, row: int) -> bool:
        return is_word(self._only_cell(row))


def _numbered(count: int) -> States:
    return States(str(number) for number in range(1, count + 1))


def _are_all_names(cells: list[Cell]) -> bool:
    return all(is_word(cell) or is_whole(cell) or is_error(cell) for cell in cells)


def _states(cells: list[Cell], where: str) -> States:
    states = States(read_name(cell, f"Name {i + 1} {where}") for i, cell in enumerate(cells))
    states.check_distinct()
    return states


def _columns_are_from(corner: Cell, banners: list[Cell]) -> bool | None:
    """What a corner such as "To \\ From" says, or a lone From or To over the columns."""
    said = re.findall(r"\b(?:from|to)\b", corner.lower()) if isinstance(corner, str) else []
    if len(said) == 1 and words(corner) in ("from", "to", "from state", "to state"):
        return bool(said[0] == "to")
    if len(set(said)) == len(said) == 2:
        return bool(said[0] == "to")
    over = [
        word.split()[0] for word in map(words, banners) if re.fullmatch("(from|to)( state)?", word)
    ]
    return over[-1] == "from" if over else None
