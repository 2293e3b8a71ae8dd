"""A model given as a list, with a transition in each row."""

from collections.abc import Sequence
from operator import itemgetter

import numpy as np

from ..errors import ModelError, listing
from ..model.jumps import from_jumps
from ..model.process import Process, negative_rate, number_states
from ..model.states import States
from ..solvers.arrays import Flags, Floats, Indices, assemble
from .headings import FROM, MEAN_TIME, PROBABILITY, RATE, TO, TO_FAILED, Header, words
from .reading import Reading
from .values import (
    Cell,
    Grid,
    all_blank,
    is_blank,
    is_error,
    is_whole,
    is_word,
    number_or_none,
    read_flag,
    read_name,
    read_number,
    show,
)


class Listing:
    """The rows under a header, read column by column."""

    def __init__(self, grid: Grid, header: Header, *number_roles: str) -> None:
        self._header = header
        columns = [header.column(role) for role in (FROM, TO, *number_roles)]
        rows = grid[header.row + 1 :]
        self._row_numbers: Sequence[int] = range(header.row + 2, len(grid) + 1)
        numbers_throughout = set(map(type, map(itemgetter(columns[-1]), rows))) == {float}
        if not numbers_throughout and any(map(is_blank, _distinct([r[columns[0]] for r in rows]))):
            used = itemgetter(*columns)
            filled = [i for i, row in enumerate(rows) if not all_blank(used(row))]
            rows = [rows[i] for i in filled]
            self._row_numbers = [self._row_numbers[i] for i in filled]
        if not rows:
            raise ModelError("The list has no transitions under its header. Add at least one.")
        self._rows = rows

    def cells(self, role: str) -> list[Cell]:
        return list(map(itemgetter(self._header.column(role)), self._rows))

    def place(self, index: int, role: str) -> str:
        return f"The {role} in row {self._row_numbers[index]}"

    def ends(self) -> tuple[States, Indices, Indices]:
        ends = number_states(self._unchecked_names(FROM), self._unchecked_names(TO))
        if any(not name or (name[0] == "#" and is_error(name)) for name in map(str, ends[0].names)):
            for role in FROM, TO:
                self.names(role)
        return ends

    def _unchecked_names(self, role: str) -> list[Cell]:
        """Text is checked later, when each name stands once."""
        cells = self.cells(role)
        if set(map(type, cells)) == {str}:
            return cells
        numbers = _plain_numbers(cells)
        return self.names(role) if numbers is None else list(numbers.tolist())

    def names(self, role: str) -> list[Cell]:
        return [read_name(cell, self.place(i, role)) for i, cell in enumerate(self.cells(role))]

    def numbers(self, role: str) -> Floats:
        cells = self.cells(role)
        values = _plain_numbers(cells)
        if values is None:
            values = _text_numbers(cells)
        if values is None:
            values = np.array([read_number(c, self.place(i, role)) for i, c in enumerate(cells)])
        for index in np.flatnonzero(values < 0)[:1].tolist():
            raise negative_rate(self.place(index, role), values[index])
        return values

    def marked(self, states: States, sources: Indices, targets: Indices) -> Flags | None:
        if TO_FAILED not in self._header.columns:
            return None
        cells = self.cells(TO_FAILED)
        meaning = {
            cell: read_flag(cell, self.place(cells.index(cell), TO_FAILED))
            for cell in _distinct(cells)
        }
        flags = np.array([meaning[cell] for cell in cells])
        self._refuse_unclear_marks(flags, sources, targets)
        marked = np.zeros(len(states), dtype=bool)
        marked[targets[flags]] = True
        for index in np.flatnonzero(marked[targets] & ~flags).tolist():
            if not is_blank(cells[index]):
                raise ModelError(
                    f"{self.place(index, TO_FAILED)} says that {states.names[targets[index]]} is "
                    "not failed, and another row says that it is. Make the rows agree."
                )
        return marked if marked.any() else None

    def _refuse_unclear_marks(self, flags: Flags, sources: Indices, targets: Indices) -> None:
        """Under a plain Failed, the marks must fit the To states and not the From states."""
        heading = self._header.cells[self._header.column(TO_FAILED)]
        if not (flags.any() and words(heading).startswith(("failed", "is"))):
            return
        fits_from, fits_to = (
            not np.isin(ends[~flags], ends[flags]).any() for ends in (sources, targets)
        )
        if fits_from or not fits_to:
            raise ModelError(
                f"The column {show(heading)} could mark the From state or the To state. Head it "
                '"To failed", and mark the rows that lead into a failed state.'
            )


def read_list(grid: Grid, header: Header) -> Reading:
    layout = "transition list" + " without a header" * header.implied
    if RATE in header.columns:
        rows = Listing(grid, header, RATE)
        states, sources, targets = rows.ends()
        process = Process(states, assemble(len(states), sources, targets, rows.numbers(RATE)))
    elif PROBABILITY in header.columns and MEAN_TIME in header.columns:
        layout = "semi-Markov list"
        rows = Listing(grid, header, PROBABILITY, MEAN_TIME)
        states, sources, targets = rows.ends()
        numbers = rows.numbers(PROBABILITY), rows.numbers(MEAN_TIME)
        process = from_jumps(states, sources, targets, *numbers)
    else:
        raise ModelError(
            f"The header in row {header.row + 1} has From and To, but no Rate. Add a Rate column; "
            "or, for a semi-Markov model, both Probability and Mean time."
        )
    marked = rows.marked(states, sources, targets)
    return Reading(process, layout, int(sources[0]), marked, True, _notes(states, sources, targets))


def implied_header(grid: Grid) -> Header | None:
    """The From, To, Rate header of three columns that have none, if they are surely a list."""
    filled = [index for index, row in enumerate(grid) if not all_blank(row)]
    while filled and _is_title(grid[filled[0]]):
        del filled[0]
    rows = [grid[index] for index in filled]
    columns = [c for c in range(len(grid[0])) if any(not is_blank(row[c]) for row in rows)]
    if len(columns) != 3 or is_word(rows[0][columns[2]]):
        return None
    names = _distinct([row[column] for row in rows for column in columns[:2]])
    if not all(is_word(name) or is_whole(name) or is_error(name) for name in names):
        return None
    if len(rows) <= 4 and _could_be_matrix([[row[c] for c in columns] for row in rows]):
        return None
    found = {role: [column] for role, column in zip((FROM, TO, RATE), columns, strict=True)}
    return Header(filled[0] - 1, found, [None] * len(grid[0]), implied=True)


def _is_title(row: list[Cell]) -> bool:
    filled = [cell for cell in row if not is_blank(cell)]
    return len(filled) == 1 and is_word(filled[0])


def _could_be_matrix(block: Grid) -> bool:
    """A 3×3 block of numbers, or a square with an empty diagonal beside or under its names."""
    if len(block) == 3 and not any(is_word(cell) for row in block for cell in row[:2]):
        return True
    size = min(len(block), 3)
    diagonal = [block[-1 - step][-1 - step] for step in range(size)]
    if size == 2 and not any(is_word(row[1]) for row in block) and is_word(block[0][0]):
        return True
    return size == 3 and all(is_blank(cell) or number_or_none(cell) == 0 for cell in diagonal)


def _distinct(cells: list[Cell]) -> list[Cell]:
    try:
        return list(dict.fromkeys(cells))
    except TypeError:
        raise ModelError("A cell holds a list. A range is a list of rows of values.") from None


def _plain_numbers(cells: list[Cell]) -> Floats | None:
    if not set(map(type, cells)) <= {float, int}:
        return None
    try:
        values = np.array(cells, dtype=float)
    except OverflowError:
        return None
    return values if np.isfinite(values).all() else None


def _text_numbers(cells: list[Cell]) -> Floats | None:
    """Rates repeat, so each spelling is parsed once."""
    if set(map(type, cells)) != {str}:
        return None
    parsed = {text: number_or_none(text) for text in set(cells)}
    return None if None in parsed.values() else np.array([parsed[text] for text in cells])


def _notes(states: States, sources: Indices, targets: Indices) -> tuple[str, ...]:
    pairs = np.sort(sources * len(states) + targets)
    repeated = np.unique(pairs[1:][pairs[1:] == pairs[:-1]]).tolist()
    if not repeated:
        return ()
    ends = (divmod(pair, len(states)) for pair in repeated)
    merged = [f"{states.names[source]} → {states.names[target]}" for source, target in ends]
    return (f"Merged rows, whose values add up: {listing(merged)}.",)
