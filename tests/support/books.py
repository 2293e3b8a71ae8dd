"""Small workbooks, written as a user's own openpyxl script would write them."""

import zipfile

import openpyxl

from xlrel.cli import main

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
