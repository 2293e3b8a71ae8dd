"""Stores results in the workbook's package, as a spreadsheet program would on saving."""

from collections import defaultdict
from functools import partial

from ...cells.values import Cell, ErrorValue, Grid
from .dynamic_arrays import dynamic_array_mark
from .evaluation import Evaluation
from .package import Element
from .patching import Edit, patch_sheet, set_value
from .references import Address, Area
from .sheets import Formula, Kind, Sheet
from .workbook import Workbook


def store(book: Workbook, evaluation: Evaluation, mark_every_call: bool = False) -> None:
    """`mark_every_call` stores even a single xlrel result as a dynamic array, to avoid the @."""
    dynamic = {
        address
        for address, grid in evaluation.results.items()
        if book.formulas[address].kind is not Kind.FIXED_ARRAY
        and (
            len(grid) * len(grid[0]) > 1
            or book.formulas[address].kind is Kind.SPILLING
            or (mark_every_call and _would_show_at(book, evaluation, address))
        )
    }
    with book.package.reading():
        mark = dynamic_array_mark(book) if dynamic else ""
        for sheet in book.sheets.values():
            if sheet.formulas:
                patch_sheet(book.package, sheet.part, _edits(sheet, evaluation, dynamic, mark))


def _would_show_at(book: Workbook, evaluation: Evaluation, address: Address) -> bool:
    return address in evaluation.calls or "INDEX(" in book.formulas[address].text


def _edits(
    sheet: Sheet, evaluation: Evaluation, dynamic: set[Address], mark: str
) -> dict[int, dict[int, Edit]]:
    edits: dict[int, dict[int, Edit]] = defaultdict(dict)
    results = {at: evaluation.results[at] for at in sheet.formulas if at in evaluation.results}
    for address in results:
        for cell in sheet.formulas[address].area.addresses():
            edits[cell.row][cell.column] = partial(set_value, value=None)
    # An array cannot be part of a shared formula, so its whole group is written out.
    unshared = {sheet.formulas[at].group for at in results if at in dynamic} - {None}
    for address, formula in sheet.formulas.items():
        if address not in results:
            if formula.group in unshared:
                edits[address.row][address.column] = partial(_write_out, formula=formula)
            continue
        grid = _filling(formula, results[address])
        area = address.area(len(grid), len(grid[0]))
        for cell in area.addresses():
            value = grid[cell.row - address.row][cell.column - address.column]
            edits[cell.row][cell.column] = partial(set_value, value=value)
        edits[address.row][address.column] = partial(
            _store_formula,
            value=grid[0][0],
            formula=formula if formula.group in unshared else None,
            spill=area if address in dynamic else None,
            mark=mark,
            calls_xlrel=address in evaluation.calls,
        )
    return edits


def _filling(formula: Formula, grid: Grid) -> Grid:
    """An error fills the whole of a fixed array."""
    if formula.kind is Kind.FIXED_ARRAY and isinstance(grid[0][0], ErrorValue):
        height, width = formula.area.shape
        if (len(grid), len(grid[0])) != (height, width):
            return [[grid[0][0]] * width] * height
    return grid


def _write_out(cell: Element, formula: Formula) -> None:
    for element in cell.iterchildren("{*}f"):
        element.attrib.clear()
        element.text = formula.text


def _store_formula(
    cell: Element,
    value: Cell,
    formula: Formula | None,
    spill: Area | None,
    mark: str,
    calls_xlrel: bool,
) -> None:
    if formula:
        _write_out(cell, formula)
    for element in cell.iterchildren("{*}f"):
        if spill:
            cell.set("cm", cell.get("cm") or mark)
            element.attrib.update({"t": "array", "ref": spill.cells})
        if calls_xlrel:
            # Excel then binds the name to the add-in when the file is opened.
            element.set("ca", "1")
    set_value(cell, value)
