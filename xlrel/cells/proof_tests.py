"""The moves that a proof test makes: a From, To list, with or without probabilities."""

from typing import Any

from ..errors import ModelError
from .headings import FROM, PROBABILITY, RATE, TO, Header, find_header
from .lists import Listing
from .values import Grid, all_blank, as_grid, number_or_none, pass_on_error

Move = tuple[Any, Any, float]


def read_moves(cells: Any) -> list[Move]:
    grid = as_grid(cells)
    pass_on_error(grid[0][0], "test")
    header = find_header(grid) or _implied_header(grid)
    if RATE in header.columns and PROBABILITY not in header.columns:
        raise ModelError("test has a Rate column, but a test moves with a Probability.")
    _refuse_unread_numbers(grid, header)
    try:
        rows = Listing(grid, header, *[PROBABILITY] * (PROBABILITY in header.columns))
        sources, targets = rows.names(FROM), rows.names(TO)
        given = PROBABILITY in header.columns
        chances = rows.numbers(PROBABILITY).tolist() if given else [1.0] * len(sources)
    except ModelError as error:
        raise ModelError(f"test: {error}", error.code) from None
    return list(zip(sources, targets, chances, strict=True))


def _implied_header(grid: Grid) -> Header:
    columns = [c for c in range(len(grid[0])) if not all_blank([row[c] for row in grid])]
    if len(columns) not in (2, 3):
        raise ModelError(
            "test must be a list with the columns From, To and, if needed, Probability."
        )
    roles = {role: [column] for role, column in zip((FROM, TO, PROBABILITY), columns, strict=False)}
    return Header(-1, roles, [None] * len(grid[0]), implied=True)


def _refuse_unread_numbers(grid: Grid, header: Header) -> None:
    """Probabilities under a heading that is not understood would make every test perfect."""
    if PROBABILITY in header.columns:
        return
    known = {column for columns in header.columns.values() for column in columns}
    for column in set(range(len(grid[0]))) - known:
        cells = (row[column] for row in grid[header.row + 1 :])
        if any(number_or_none(cell) is not None for cell in cells):
            raise ModelError(
                f"test has numbers in column {column + 1}. If they are the chances of the moves, "
                "head that column Probability; if not, leave it out of the range."
            )
