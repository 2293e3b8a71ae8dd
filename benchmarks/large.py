"""A model that fills a sheet, against Storm."""

from xlrel import Model
from xlrel.cells.models import read_model

from . import storm
from .chains import cluster
from .measuring import PEER_COLUMNS, compare, heading, in_new_process, row, seconds, timed

_READ_AND_SOLVE = """
import sys
from benchmarks.chains import cluster
from xlrel.cells.models import read_model
name, cells, labels = cluster(int(sys.argv[1]))
model = read_model(cells).given(labels["not_minimum"])
model.steady(), model.mttf(), model.unreliability(2000)
"""


def run():
    name, cells, labels = cluster(64)
    rates = read_model(cells).process.rates
    chain = storm.build(rates, labels)
    lost, degraded = labels["not_minimum"], ~labels["premium"]
    heading(f"{name}: {rates.shape[0]:,} states, {rates.nnz:,} transitions", *PEER_COLUMNS)
    for work, ours, query, method, target in (
        (
            "Steady state",
            lambda: Model(rates, failed=degraded).availability(),
            'S=? ["premium"]',
            "Gauss–Seidel",
            1.5,
        ),
        ("MTTF", lambda: Model(rates, failed=lost).mttf(), 'T=? [F "not_minimum"]', "LU", 0.1),
        (
            "F(2000)",
            lambda: Model(rates, failed=lost).unreliability(2000),
            'P=? [F<=2000 "not_minimum"]',
            "default",
            0.25,
        ),
    ):
        compare(
            work, ours, f"Storm, {method}", chain and storm.checker(chain, query, method), target
        )

    heading("Reading and memory", "Model", "Transitions", "Reading the cells", "Peak memory")
    for size in 16, 64:
        name, cells, _ = cluster(size)
        reading = timed(lambda cells=cells: read_model(cells), 3)[1]
        peak = in_new_process(_READ_AND_SOLVE, size)[1]
        row(name, f"{len(cells) - 1:,}", seconds(reading), f"{peak:.0f} MB")
