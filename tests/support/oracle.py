"""Textbook methods in high precision (mpmath), which share nothing with xlrel's solvers."""

import mpmath as mp
import numpy as np

DIGITS = 160
precise = mp.workdps(DIGITS)


def random_rates(seed, size=None, low=-9, high=3):
    """An irreducible chain: a ring in random order, and more transitions at random."""
    random = np.random.default_rng(seed)
    size = size or int(random.integers(2, 8))
    present = random.random((size, size)) < random.uniform(0, 3 / size)
    order = random.permutation(size)
    present[order, np.roll(order, 1)] = True
    np.fill_diagonal(present, False)
    return present * 10 ** random.uniform(low, high, (size, size))


def generator(rates, stopped=()):
    size = len(rates)
    matrix = mp.matrix(size)
    for i in set(range(size)) - set(stopped):
        for j in set(range(size)) - {i}:
            matrix[i, j] = mp.mpf(rates[i][j])
            matrix[i, i] -= matrix[i, j]
    return matrix


def floats(values):
    return np.array([float(value) for value in values])


@precise
def steady(rates):
    system = generator(rates).T
    size = system.rows
    system[size - 1, :] = mp.ones(1, size)
    return list(mp.lu_solve(system, mp.matrix(mp.unitvector(size, size))))


@precise
def time_in(rates, failed, start=0):
    up = [state for state in range(len(rates)) if state not in failed]
    whole = generator(rates)
    block = mp.matrix([[-whole[i, j] for i in up] for j in up])
    times = mp.lu_solve(block, mp.matrix([int(state == start) for state in up]))
    return [times[up.index(state)] if state in up else mp.mpf(0) for state in range(len(rates))]


@precise
def probabilities(rates, t, stopped=(), start=0):
    return list(mp.expm(generator(rates, stopped) * t)[start, :])


@precise
def flow_and_integral(rates, t):
    """exp(Qt) and its integral over 0…t, as blocks of one larger exponential."""
    size = len(rates)
    block = mp.zeros(2 * size)
    block[:size, :size] = generator(rates)
    block[:size, size:] = mp.eye(size)
    both = mp.expm(block * t)
    return both[:size, :size], both[:size, size:]


@precise
def birth_death_mttf(up, down):
    """From state 0 to state len(up), where down[k] leads from k to k − 1."""
    total = step = mp.mpf(0)
    for birth, death in zip(up, down, strict=True):
        step = (1 + death * step) / birth
        total += step
    return total
