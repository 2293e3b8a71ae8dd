"""`xlrel report` on folders of small models."""

import csv
import tempfile
from pathlib import Path

import numpy as np

from .measuring import heading, in_new_process, row, seconds

_REPORT = """
import sys
from xlrel.cli import main
main(["report", sys.argv[1], "-o", sys.argv[2]])
"""


def write_models(folder, count):
    """Repairable groups of 3 to 8 states."""
    random = np.random.default_rng(count)
    for number in range(count):
        units, failure, repair = random.integers(2, 8), *10 ** random.uniform((-5, -2), (-3, 0))
        rows = [("From", "To", "Rate", "To failed")]
        for lost in range(units):
            before, after = f"{lost} down", f"{lost + 1} down"
            rows.append((before, after, (units - lost) * failure, lost + 1 == units))
            rows.append((after, before, repair, False))
        with (folder / f"model {number}.csv").open("w", newline="") as stream:
            csv.writer(stream).writerows(rows)


def run():
    heading("Reports", "Models", "Time", "Peak memory of the main process")
    for count in 100, 1000:
        with tempfile.TemporaryDirectory() as folder:
            write_models(Path(folder), count)
            taken, peak = in_new_process(_REPORT, folder, Path(folder, "report.xlsx"))
        row(f"{count:,}", seconds(taken), f"{peak:.0f} MB")
