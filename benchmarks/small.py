"""The models of an ordinary sheet, against the bare scipy that a user would write."""

import numpy as np
from scipy.linalg import expm

from xlrel import Model
from xlrel.functions import MARKOV_R

from .measuring import PEER_COLUMNS, compare, heading

TWO_UNITS = [[-0.002, 0.002, 0.0], [0.1, -0.101, 0.001], [0.0, 0.0, 0.0]]


def random_generator(size, absorbing):
    rates = np.random.default_rng(size).random((size, size)) / size
    if absorbing:
        rates[:, -1] /= 10
        rates[-1] = 0
    np.fill_diagonal(rates, 0)
    return rates - np.diag(rates.sum(axis=1))


def expm_loop(cells, times):
    generator = np.array(cells)
    return [expm(generator * time)[0, :-1].sum() for time in times]


def by_numpy(generator):
    equations = generator.T.copy()
    equations[-1] = 1
    return np.linalg.solve(equations, np.eye(1, len(generator), len(generator) - 1)[0])


def run():
    heading("Small and dense models", *PEER_COLUMNS)
    times = np.linspace(1, 1e5, 5000).tolist()
    compare(
        "5,000 `MARKOV_R` calls on a 3-state range",
        lambda: [MARKOV_R(TWO_UNITS, time) for time in times],
        "`expm` loop",
        lambda: expm_loop(TWO_UNITS, times),
        3,
    )
    cells, column = random_generator(50, True).tolist(), np.linspace(1, 1000, 1000)[:, None]
    compare(
        "A 1,000-point curve of a 50-state range",
        lambda: MARKOV_R(cells, column.tolist()),
        "`expm` loop",
        lambda: expm_loop(cells, column[:, 0]),
        0.1,
    )
    compare(
        "One `MARKOV_R` call on a new 50-state range",
        lambda: MARKOV_R(cells, 1000),
        "`expm`",
        lambda: expm_loop(cells, [1000]),
        None,
    )
    dense = random_generator(1000, False)
    compare(
        "Steady state of a dense 1,000-state `Model`",
        lambda: Model(dense).steady(),
        "`numpy.linalg.solve`",
        lambda: by_numpy(dense),
        3,
    )
