"""Values as the engine passes them, and the spreadsheet functions that it lacks or gets wrong."""

import math
import re
from collections.abc import Callable
from functools import lru_cache
from typing import Any

import formualizer
import numpy as np

from ...cells.values import Cell, ErrorValue, Grid, as_grid
from ...errors import BAD_INPUT, NO_ANSWER, ModelError
from ...solvers.arrays import Floats
from .matrix_functions import determinant, inverse

CIRCULAR, NOT_IMPLEMENTED = ErrorValue("#CIRC!"), ErrorValue("#N/IMPL!")
_KINDS = {
    "#NULL!": "Null",
    "#DIV/0!": "Div",
    "#VALUE!": "Value",
    "#REF!": "Ref",
    "#NAME?": "Name",
    "#NUM!": "Num",
    "#N/A": "Na",
    "#SPILL!": "Spill",
    "#CALC!": "Calc",
}
_CODES = {kind: ErrorValue(code) for code, kind in _KINDS.items()} | {
    "Circ": CIRCULAR,
    "NImpl": NOT_IMPLEMENTED,
}
_SCIENTIFIC = re.compile(r"0(?:\.(0+))?E\+(0+)", re.IGNORECASE)


def to_engine(cell: Cell) -> Any:
    if isinstance(cell, float) and not math.isfinite(cell):
        cell = ErrorValue(NO_ANSWER)
    if isinstance(cell, ErrorValue):
        return {"type": "Error", "kind": _KINDS.get(cell, "Value")}
    return cell


def from_engine(value: Any) -> Any:
    """A cell, or rows of cells."""
    if isinstance(value, dict):
        return _CODES.get(value.get("kind", ""), ErrorValue(BAD_INPUT))
    if isinstance(value, list):
        return [
            row if _PLAIN.issuperset(map(type, row)) else [from_engine(cell) for cell in row]
            for row in value
        ]
    return float(value) if type(value) is int else value


_PLAIN = {float, str, bool, type(None)}


def result_to_engine(grid: Grid) -> Any:
    if len(grid) == len(grid[0]) == 1:
        return to_engine(grid[0][0])
    return [[to_engine(cell) for cell in row] for row in grid]


@lru_cache(maxsize=1024)
def engine_knows(function: str) -> bool:
    if function in SUPPLIED:
        return True
    try:
        return bool(from_engine(_evaluate(f"={function}()")) != "#NAME?")
    except ValueError:
        return False


def _evaluate(formula: str, *cells: Any) -> Any:
    scratch = formualizer.Workbook()
    scratch.add_sheet("S")
    try:
        for column, cell in enumerate(cells, 1):
            scratch.set_value("S", 1, column, cell)
        scratch.set_formula("S", 2, 1, formula)
        return scratch.evaluate_cell("S", 2, 1)
    except Exception as error:
        raise ValueError(str(error)) from None


def _matrix_function(operation: Callable[..., Any]) -> Callable[..., Any]:
    def function(*arguments: Any) -> Any:
        try:
            with np.errstate(all="ignore"):
                result = operation(*map(_matrix, arguments))
        except ModelError as error:
            return to_engine(ErrorValue(error.code))
        except (ValueError, TypeError):
            return to_engine(ErrorValue(BAD_INPUT))
        return result_to_engine(np.atleast_2d(result).tolist())

    return function


def _matrix(argument: Any) -> Floats:
    grid = as_grid(from_engine(argument))
    for row in grid:
        for cell in row:
            if type(cell) is not float:
                raise ModelError(
                    "not a number", cell if isinstance(cell, ErrorValue) else BAD_INPUT
                )
    return np.array(grid)


def formatted(value: float, pattern: str) -> str | None:
    """The number in a format such as 0.0000 or 0.00E+00, or None for any other format."""
    if match := _SCIENTIFIC.fullmatch(pattern):
        mantissa, exponent = f"{value:.{len(match[1] or '')}E}".split("E")
        return f"{mantissa}E{int(exponent):+0{len(match[2]) + 1}d}"
    if match := re.fullmatch(r"0\.(0+)", pattern):
        return f"{value:.{len(match[1])}f}"
    return None


def _text(value: Any, pattern: Any) -> Any:
    """The engine's own TEXT shows 0.000123 as 0.00 in a scientific format."""
    if isinstance(value, list):
        return [[_text(cell, pattern) for cell in row] for row in value]
    if isinstance(value, float) and isinstance(pattern, str) and re.search("[0#][Ee][+-]", pattern):
        return formatted(value, pattern) or {"type": "Error", "kind": "NImpl"}
    return _evaluate("=TEXT(A1,B1)", value, pattern)


SUPPLIED: dict[str, Callable[..., Any]] = {
    "MINVERSE": _matrix_function(inverse),
    "MDETERM": _matrix_function(determinant),
    "MMULT": _matrix_function(lambda left, right: left @ right),
    "TEXT": _text,
}
