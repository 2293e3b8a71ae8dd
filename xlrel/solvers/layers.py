"""Exact elimination of a long, narrow chain, a layer at a time.

States are layered by their distance from a far state, so a transition stays in its layer or leads
to a neighbouring one. Nothing is subtracted, so it does not matter how slowly the chain mixes.
"""

from itertools import pairwise

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

from .arrays import Floats, Indices, Rates
from .elimination import BLOCK, Elimination
from .graph import best_of_each, distances
from .leaky import Leaky


def layer_numbers(rates: Rates) -> Indices:
    """The layers of one unconnected part follow those of another."""
    links, size = sparse.csr_array(rates + rates.T), rates.shape[0]
    _, parts = csgraph.connected_components(links, directed=False)
    layers = distances(links, np.isin(np.arange(size), best_of_each(parts, np.zeros(size))))
    layers = distances(links, np.isin(np.arange(size), best_of_each(parts, layers)))
    return np.unique(parts.astype(np.int64) * size + layers, return_inverse=True)[1]


class Layers:
    def __init__(self, rates: Rates) -> None:
        numbers = layer_numbers(rates)
        self._order = np.argsort(numbers, kind="stable")
        ends = np.cumsum(np.bincount(numbers))
        # Thin layers are joined, since each costs some numpy calls.
        self._ends = np.append(0, ends[np.diff(ends // BLOCK, append=-1) != 0])
        widths = np.diff(self._ends).astype(float)
        self.work = float((widths**3).sum())
        self.stored_values = float((widths**2).sum())

    def solve(self, system: Leaky) -> Floats:
        order = self._order
        rates, inflows = system.rates[order][:, order], system.inflows[:, order]
        leak, times = system.leak[order], np.empty_like(inflows)
        spans = [slice(*ends) for ends in pairwise([*self._ends.tolist(), len(order)])]
        # For each layer, the time spent in it per unit of time in each state of the next.
        caused, within = [], rates[spans[0], spans[0]].toarray()
        for here, ahead in pairwise(spans):
            onward = rates[here, ahead]
            factors = Elimination(within, leak[here] + onward.sum(axis=1))
            times[:, here] = factors.occupancy(inflows[:, here])
            caused.append(factors.occupancy(rates[ahead, here].toarray()))
            within = rates[ahead, ahead].toarray() + caused[-1] @ onward
            leak[ahead] += caused[-1] @ leak[here]
            inflows[:, ahead] += times[:, here] @ onward
        for here, ahead in reversed(list(pairwise(spans))):
            times[:, here] += times[:, ahead] @ caused.pop()
        return times[:, np.argsort(order)]
