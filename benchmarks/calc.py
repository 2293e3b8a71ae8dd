"""A sheet of 10,000 formulas in real LibreOffice Calc, and through `xlrel calc`."""

import tempfile
from pathlib import Path

import numpy as np
import openpyxl

import xlrel
from tests.support import libreoffice

from .measuring import error_text, heading, relative_error, row, seconds, timed
from .small import TWO_UNITS, expm_loop

TIMES = np.arange(1.0, 10_001) * 10


def write_sheet(path):
    book = openpyxl.Workbook()
    book.active.title = "Model"
    for index, rates in enumerate(TWO_UNITS):
        book.active.append([None if column == index else x for column, x in enumerate(rates)])
    for number, time in enumerate(TIMES, 4):
        book.active.append([time, f"=MARKOV_R($A$1:$C$3,A{number})"])
    book.save(path)


def run():
    heading("10,000 `MARKOV_R` formulas", "Work", "Time", "Differs from `expm` by")
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        source, target = folder / "sheet.xlsx", folder / "stored.xlsx"
        write_sheet(source)
        taken = timed(lambda: xlrel.calculate(source, target))[1]
        _report(
            "`xlrel.calculate`", taken, openpyxl.load_workbook(target, data_only=True).active.values
        )
        if reason := libreoffice.why_unavailable():
            return row("Calc", reason, "")
        profile = libreoffice.private_profile(folder)
        libreoffice.xlrel_in(profile, "install", "calc").check_returncode()
        office = libreoffice.Office(profile)
        try:
            return _in_calc(office, source)
        finally:
            office.quit()


def _in_calc(office, source):
    def after(*command):
        office(*command)
        return office("values")["Model"]

    office("close")
    rows, taken = timed(lambda: after("open", source))
    _report("Calc: start the worker, open and calculate", taken, rows)
    rows, taken = timed(lambda: after("type", "Model", "B1", "0.004"))
    _report("Calc: recalculate after a rate is edited", taken, rows, first_row=[-0.004, 0.004, 0])


def _report(work, taken, rows, first_row=TWO_UNITS[0]):
    found = [cells[1] for cells in list(rows)[3:]]
    expected = expm_loop([first_row, *TWO_UNITS[1:]], TIMES)
    row(work, seconds(taken), error_text(relative_error(found, expected)))
