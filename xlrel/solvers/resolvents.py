"""Transient figures of a reversible chain that mixes too slowly to walk, such as a long line.

Solving for where the chain is after an exponential time, again and again, gives the figures
averaged over gamma-distributed times. A weighted sum of those undoes the averaging: it is exact for
any polynomial in time up to some degree. A reversible chain cannot oscillate, so its figures are
close to such polynomials, and two degrees agreeing shows it.
"""

from decimal import Decimal, localcontext
from functools import cache
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

from .arrays import Floats, Rates, among, exit_rates
from .occupancy import occupancy


class Scheme(NamedTuple):
    mean_count: int
    """How many of the exponential times make up the time asked for."""
    solves: int
    degrees: tuple[int, int]


# The first does for a chain that has all but settled.
SCHEMES = Scheme(32, 100, (10, 16)), Scheme(200, 430, (22, 28))
_TOLERANCE = 1e-10


def is_reversible(rates: Rates) -> bool:
    """Whether the states that can be left satisfy Kolmogorov's criterion."""
    live = sparse.csr_array(among(rates, exit_rates(rates) > 0))
    live.sort_indices()
    back = sparse.csr_array(live.T)
    order, parents = csgraph.breadth_first_order(live, 0)
    same_links = np.array_equal(live.indptr, back.indptr) and np.array_equal(
        live.indices, back.indices
    )
    if not same_links or len(order) < live.shape[0]:
        return False
    if live.nnz == 2 * (len(order) - 1):
        return True
    ratios = sparse.csr_array((np.log(live.data) - np.log(back.data), live.indices, live.indptr))
    levels = np.zeros(len(order))
    rises = ratios[parents[order[1:]], order[1:]].tolist()
    for state, rise in zip(order[1:].tolist(), rises, strict=True):
        levels[state] = levels[parents[state]] + rise
    sources = np.repeat(np.arange(len(order)), np.diff(live.indptr))
    return bool(np.allclose(levels[live.indices] - levels[sources], ratios.data, 0, 1e-9))


def by_resolvents(
    rates: Rates, start: Floats, weights: Rates, time: float, mean: bool, scheme: Scheme
) -> Floats | None:
    """None where the two degrees disagree."""
    rate = scheme.mean_count / time
    leak, state, total = np.full(len(start), rate), start, np.zeros(weights.shape[1])
    estimates = np.zeros((2, weights.shape[1]))
    for factors in np.transpose([_unaveraging(scheme, degree) for degree in scheme.degrees]):
        state = occupancy(rates, leak, state * rate)
        state /= state.sum()
        total += state @ weights / scheme.mean_count
        estimates += np.outer(factors, total if mean else state @ weights)
    rough, fine = estimates
    return fine if (np.abs(rough - fine) <= _TOLERANCE * np.abs(fine) + 1e-280).all() else None


@cache
def _unaveraging(scheme: Scheme, degree: int) -> list[float]:
    """The factors, least under Poisson weighting, that give t^k for every k up to the degree.

    After j solves, t^k has been averaged to j(j+1)…(j+k−1), in units of the exponential time. Those
    polynomials are made orthogonal by Gram and Schmidt's method, each with its value at t.
    """
    counts = np.array([Decimal(j) for j in range(1, scheme.solves + 1)])
    with localcontext(prec=120):
        weights = np.cumprod(scheme.mean_count / counts)
        rising, factors = counts**0, counts * 0
        basis: list[tuple[Any, Decimal, Decimal]] = []
        for power in range(degree + 1):
            shape, value = rising, Decimal(scheme.mean_count**power)
            for other, other_value, norm in basis:
                overlap = (weights * shape * other).sum() / norm
                shape, value = shape - overlap * other, value - overlap * other_value
            basis.append((shape, value, (weights * shape * shape).sum()))
            factors = factors + weights * shape * (value / basis[-1][2])
            rising = rising * (counts + power)
    return [float(factor) for factor in factors]
