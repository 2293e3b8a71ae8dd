"""What one cell holds, and the grid that a range of them makes.

A cell is a number, text, a boolean or None. An error value is its text, such as "#DIV/0!".
"""

import math
import re
from decimal import Decimal
from numbers import Real
from typing import Any, TypeAlias

from ..errors import BAD_INPUT, ModelError
from ..model.states import name_text

Cell: TypeAlias = Any
Grid: TypeAlias = list[list[Cell]]

CLASSIC_ERRORS = ("#NULL!", "#DIV/0!", "#VALUE!", "#REF!", "#NAME?", "#NUM!", "#N/A")
_ERRORS = {
    *CLASSIC_ERRORS,
    *("#SPILL!", "#CALC!", "#FIELD!", "#BLOCKED!", "#CONNECT!", "#BUSY!", "#UNKNOWN!"),
    *("#GETTING_DATA", "#PYTHON!", "#ERROR!"),
}
MOST_CELLS = 20_000_000
_DASHES = "-−–—‐‑‒"
_FULL_WIDTH = {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)}
_TO_ASCII = _FULL_WIDTH | {ord(dash): ord("-") for dash in _DASHES}
_DECIMAL = re.compile(r"([+-]?(?:[0-9]+[.,]?[0-9]*|[.,][0-9]+)(?:[eE][+-]?[0-9]{1,4})?)\s*(%?)")
_THOUSANDS_OR_DECIMAL = re.compile(r"[+-]?[1-9][0-9]{0,2},[0-9]{3}")
_FLAG_WORDS = dict.fromkeys(("true", "yes", "y", "x", "✓", "✔"), True) | dict.fromkeys(
    ("false", "no", "n"), False
)


class ErrorValue(str):
    """An error value within a result, which hosts tell apart from text."""


def as_grid(cells: Any) -> Grid:
    """Rows of equal length, from a cell, a flat list (a row), a list of rows or an array."""
    if hasattr(cells, "tolist"):
        cells = cells.tolist()
    if not isinstance(cells, list | tuple):
        return [[cells]]
    if set(map(type, cells)) - {list, tuple}:
        cells = [row.tolist() if hasattr(row, "tolist") else row for row in cells]
        nested = [isinstance(row, list | tuple) for row in cells]
        if not any(nested):
            return [cells]
        if not all(nested):
            raise ModelError("A range must be a list of rows, or one flat row, and not a mixture.")
    widths = set(map(len, cells))
    width = max(widths, default=0)
    if len(cells) * width > MOST_CELLS:
        raise ModelError(
            f"The range has {len(cells) * width:,} cells; the limit is {MOST_CELLS:,}."
        )
    if not width:
        return [[None]]
    if len(widths) == 1:
        return list(cells)
    return [[*row, *[None] * (width - len(row))] for row in cells]


def flatten(grid: Grid) -> list[Cell]:
    return [cell for row in grid for cell in row]


def transpose(grid: Grid) -> Grid:
    return [list(column) for column in zip(*grid, strict=True)]


def is_blank(cell: Cell) -> bool:
    return cell is None or (isinstance(cell, str) and not cell.strip())


def all_blank(cells: list[Cell]) -> bool:
    return all(map(is_blank, cells))


def is_dash(cell: Cell) -> bool:
    return isinstance(cell, str) and not is_blank(cell) and not cell.strip().strip(_DASHES)


def is_error(cell: Cell) -> bool:
    return isinstance(cell, str) and cell.strip().upper() in _ERRORS


def is_word(cell: Cell) -> bool:
    """Text that is not a number, a dash or an error value."""
    if not isinstance(cell, str) or is_blank(cell) or is_dash(cell) or is_error(cell):
        return False
    return not _DECIMAL.fullmatch(cell.strip().translate(_TO_ASCII))


def is_whole(cell: Cell) -> bool:
    """A whole number from 0, which could be a state's name."""
    if isinstance(cell, str):
        return cell.strip().isascii() and cell.strip().isdigit()
    number = number_or_none(cell)
    return number is not None and number >= 0 and number.is_integer()


def number_or_none(cell: Cell) -> float | None:
    """The finite number that a cell holds beyond doubt, as a number or as text."""
    if isinstance(cell, str):
        match = _DECIMAL.fullmatch(cell.strip().translate(_TO_ASCII))
        if not match or _THOUSANDS_OR_DECIMAL.fullmatch(match[1]):
            return None
        cell = Decimal(match[1].replace(",", ".")).scaleb(-2 if match[2] else 0)
    elif isinstance(cell, bool) or not isinstance(cell, float | int | Real | Decimal):
        return None
    try:
        number = float(cell)
    except (OverflowError, ValueError):
        return None
    return number if math.isfinite(number) and (number or not cell) else None


def read_number(cell: Cell, place: str) -> float:
    number = number_or_none(cell)
    if number is not None:
        return number
    pass_on_error(cell, place)
    if is_blank(cell):
        raise ModelError(f"{place} is blank. Give a number; a blank is not read as 0 here.")
    if isinstance(cell, str) and (match := _THOUSANDS_OR_DECIMAL.match(cell.strip())):
        small, large = float(match[0].replace(",", ".")), match[0].replace(",", "")
        raise ModelError(
            f'{place} is the text "{cell}", which could mean {small:g} or {large}. '
            "Enter it as a number."
        )
    raise ModelError(f"{place} is {show(cell)}, which is not a number. Give a number.")


def read_name(cell: Cell, place: str) -> str:
    pass_on_error(cell, place)
    if is_blank(cell):
        raise ModelError(f"{place} is blank. Give a state's name.")
    if not isinstance(cell, str | bool) and number_or_none(cell) is None:
        raise ModelError(f"{place} is {show(cell)}. A state's name is text or a number.")
    return name_text(cell)


def flag_or_none(cell: Cell) -> bool | None:
    """TRUE, 1, yes or x; or FALSE, 0, no, a dash or a blank."""
    if is_blank(cell) or is_dash(cell):
        return False
    if isinstance(cell, bool):
        return cell
    if is_word(cell):
        return _FLAG_WORDS.get(cell.strip().lower())
    number = number_or_none(cell)
    return bool(number) if number in (0, 1) else None


def read_flag(cell: Cell, place: str) -> bool:
    flag = flag_or_none(cell)
    if flag is None:
        pass_on_error(cell, place)
        raise ModelError(
            f"{place} is {show(cell)}. Mark a state with TRUE, 1, yes or x, and the others with "
            "FALSE, 0, no or a blank."
        )
    return flag


def pass_on_error(cell: Cell, place: str) -> None:
    if is_error(cell):
        code = cell.strip().upper()
        raise ModelError(
            f"{place} holds the error {code}. Mend that cell.",
            code if code in CLASSIC_ERRORS else BAD_INPUT,
        )


def show(cell: Cell) -> str:
    """A cell's value for a message."""
    if isinstance(cell, bool):
        return str(cell).upper()
    text = name_text(cell)
    text = text if len(text) <= 40 else text[:40] + "…"
    return f'"{text}"' if isinstance(cell, str) else text
