"""The header row of a list, and what its headings mean."""

import re
from dataclasses import dataclass
from functools import lru_cache

from ..errors import ModelError
from .values import Cell, Grid, all_blank, is_blank, number_or_none, show

FROM, TO, RATE, PROBABILITY, MEAN_TIME, TO_FAILED = (
    "From",
    "To",
    "Rate",
    "Probability",
    "Mean time",
    "To failed",
)
_STATE = r"( ?(state|node))?"
_PER = r"( (per|in) .*| [0-9]+)?"
_SYNONYMS = {
    TO_FAILED: r"(to|target|destination)( state)? ?(is )?(failed|down)|(is )?failed( state)?",
    FROM: rf"(state )?(from|source|src|origin|start|current|initial){_STATE}",
    TO: rf"(state )?(to|target|destination|dest|dst|end|next|final){_STATE}",
    RATE: rf"(.* )?(rates?|intensity|lambda|λ|mu|μ){_PER}|rate of .*|q|q ?ij|frequency{_PER}",
    PROBABILITY: r"(.* )?(probability|probabilities|prob)|p|p ?ij|chance",
    MEAN_TIME: rf"((mean|average) )?((sojourn|holding|dwell)( times?)?|time|stay|duration){_PER}",
}
_PATTERNS = {role: re.compile(pattern) for role, pattern in _SYNONYMS.items()}
_UNIT = re.compile(r"\(.*?\)|\[.*?\]|(1 ?)?/.*")
_MOST_TITLE_ROWS = 20


@dataclass(frozen=True)
class Header:
    row: int
    columns: dict[str, list[int]]
    cells: list[Cell]
    implied: bool = False

    def column(self, role: str) -> int:
        found = self.columns[role]
        # "Source" beside "From" is a note on where a figure came from.
        exact = [column for column in found if role.lower() in words(self.cells[column]).split()]
        if len(found) == 1 or (len(exact) == 1 and role != RATE):
            return (exact or found)[0]
        headings = " and ".join(show(self.cells[column]) for column in found)
        raise ModelError(
            f"The list has more than one {role} column: {headings}. Give one transition per row, "
            f"with one {role}; a repair is a row of its own."
        )


def words(cell: Cell) -> str:
    """A heading in lower case, without its unit or punctuation."""
    if not isinstance(cell, str):
        return ""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z][a-z])", " ", cell[:200])
    return " ".join(re.findall(r"[^\W_]+", _UNIT.sub(" ", spaced.casefold())))


@lru_cache(maxsize=4096)
def role_of(text: str) -> str | None:
    heading = words(text)
    return next((role for role, pattern in _PATTERNS.items() if pattern.fullmatch(heading)), None)


def roles(row: list[Cell]) -> dict[str, list[int]]:
    """The columns that each kind of heading is found in."""
    found: dict[str, list[int]] = {}
    for column, cell in enumerate(row):
        if isinstance(cell, str) and (role := role_of(cell)):
            found.setdefault(role, []).append(column)
    return found


def find_header(grid: Grid) -> Header | None:
    """The first row with From and To headings, under any title."""
    above: list[int] = []
    for index, row in enumerate(grid):
        if all_blank(row):
            continue
        found = roles(row)
        if FROM in found and TO in found and _heads_a_list(row, found):
            header = Header(index, found, row)
            _refuse_transitions_above(grid, above, header)
            return header
        _refuse_half_a_header(row, index, found)
        above.append(index)
        if len(above) > _MOST_TITLE_ROWS:
            break
    return None


def _heads_a_list(row: list[Cell], found: dict[str, list[int]]) -> bool:
    """States may be called Start and End, so those words alone make no header."""
    if any(number_or_none(cell) is not None for cell in row):
        return RATE in found or PROBABILITY in found
    return RATE in found or PROBABILITY in found or {"from", "to"} <= set(map(words, row))


def _refuse_transitions_above(grid: Grid, above: list[int], header: Header) -> None:
    ends = header.columns[FROM][0], header.columns[TO][0]
    numbers = header.columns.get(RATE) or header.columns.get(PROBABILITY) or []
    for index in above:
        row = grid[index]
        named = not any(is_blank(row[column]) for column in ends)
        if named and any(number_or_none(row[column]) is not None for column in numbers):
            raise ModelError(
                f"Row {index + 1} looks like a transition, but lies above the header in row "
                f"{header.row + 1}. Move the header to the top of the list."
            )


def _refuse_half_a_header(row: list[Cell], index: int, found: dict[str, list[int]]) -> None:
    for present, missing in ((FROM, TO), (TO, FROM)):
        if RATE in found and missing not in found and present.lower() in map(words, row):
            raise ModelError(f"The header in row {index + 1} has no {missing} column. Add it.")
