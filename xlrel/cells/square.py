"""The square of a matrix within a range, and its numbers."""

from dataclasses import dataclass

import numpy as np

from ..model.states import States
from ..solvers.arrays import Flags, Floats
from .values import Grid, is_blank, is_dash, number_or_none, read_flag, read_number


@dataclass(frozen=True)
class Square:
    """`rows` and `columns` hold each state's place in the range, in the order of `states`."""

    grid: Grid
    states: States
    rows: list[int]
    columns: list[int]
    named: bool = True
    columns_are_from: bool | None = None
    """What the corner says, where it says anything."""
    failed_column: int | None = None

    def place(self, row: int, column: int) -> str:
        names = self.states.names
        ends = f" ({names[row]}, {names[column]})" if self.named else ""
        return f"The cell in row {self.rows[row] + 1}, column {self.columns[column] + 1}{ends}"

    def numbers(self) -> Floats:
        """The entries, with NaN where the diagonal is blank or a dash."""
        values = np.zeros((len(self.rows), len(self.rows)))
        for row, index in enumerate(self.rows):
            cells = self.grid[index]
            values[row] = [
                cell
                if type(cell := cells[at]) is float and cell * 0 == 0
                else self._odd(row, column)
                for column, at in enumerate(self.columns)
            ]
        return values

    def marked(self) -> Flags | None:
        if self.failed_column is None:
            return None
        flags = [
            read_flag(self.grid[row][self.failed_column], f"Failed, in row {row + 1},")
            for row in self.rows
        ]
        return np.array(flags) if any(flags) else None

    def _odd(self, row: int, column: int) -> float:
        cell = self.grid[self.rows[row]][self.columns[column]]
        if row == column and (is_blank(cell) or is_dash(cell)):
            return np.nan
        if is_blank(cell):
            return 0.0
        number = number_or_none(cell)
        return read_number(cell, self.place(row, column)) if number is None else number
