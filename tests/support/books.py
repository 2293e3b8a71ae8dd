"""Small workbooks, written as a user's own openpyxl script would write them."""

import re
import zipfile

import openpyxl
from openpyxl.worksheet.formula import ArrayFormula

from xlrel.cells.values import as_grid, flatten
from xlrel.cli import main
from xlrel.functions import REGISTRY
from xlrel.hosts.files.references import Address

from .cases import LECTURE_25


def new_book(cells, rows=LECTURE_25):
    book = openpyxl.Workbook()
    sheet = book.active
    sheet.title = "Model"
    for row in rows:
        sheet.append(row)
    for address, value in cells.items():
        sheet[address] = value
    return book


def saved(book, folder, name="in.xlsx"):
    book.save(folder / name)
    return folder / name


def stored(path, sheet="Model"):
    return openpyxl.load_workbook(path, data_only=True)[sheet]


def parts(path):
    with zipfile.ZipFile(path) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def edit_part(path, part, old, new):
    contents = parts(path)
    assert old.encode() in contents[part]
    contents[part] = contents[part].replace(old.encode(), new.encode())
    with zipfile.ZipFile(path, "w") as archive:
        for name, data in contents.items():
            archive.writestr(name, data)


def run_xlrel(capsys, *arguments):
    """The exit status, standard output and standard error of the command."""
    try:
        main([str(argument) for argument in arguments])
    except SystemExit as stop:
        return (stop.code, *capsys.readouterr())
    raise AssertionError("the command did not exit")


def example_book():
    """A sheet per function, with its example's arguments in cells and its result from A1 on."""
    book = openpyxl.Workbook()
    book.remove(book.active)
    expected = {}
    for name, function in REGISTRY.items():
        sheet, references, top = book.create_sheet(name), [], 1
        rows = expected[name] = as_grid(function.call(*function.example))
        left = len(rows[0]) + 2
        for argument in function.example:
            grid = as_grid(argument)
            area = Address(name, top, left).area(len(grid), len(grid[0]))
            for cell, value in zip(area.addresses(), flatten(grid), strict=True):
                sheet.cell(cell.row, cell.column, value)
            references.append("" if argument is None else area.cells)
            top = area.bottom + 2
        formula = f"={name}({','.join(references)})"
        extent = Address(name, 1, 1).area(len(rows), len(rows[0]))
        sheet["A1"] = formula if extent.size == 1 else ArrayFormula(extent.cells, formula)
    del expected["XLREL_ERRORS"]
    return book, expected


def formulas(path):
    sheets = (data.decode() for name, data in parts(path).items() if "worksheets/sheet" in name)
    return [text for sheet in sheets for text in re.findall("<f[^>]*>([^<]+)</f>", sheet)]
