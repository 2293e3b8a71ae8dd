"""A large chain, followed one event of a Poisson clock at a time (uniformisation).

Absorbing states are kept out of the vectors; only what flows into them is counted.
"""

import numpy as np
from scipy import sparse

from .arrays import Flags, Floats, Indices, Rates, exit_rates
from .graph import search
from .long_rows import PiecewiseProduct

# A clock a little faster than the fastest state keeps the walk from being periodic.
_CLOCK_MARGIN = 1.02
_LEAST_RETURN = 1e-7


def clock_rate(rates: Rates, stay: Floats | None) -> float:
    return _CLOCK_MARGIN * float(exit_rates(rates).max()) if stay is None else 1.0


def _neighbours_together(rates: Rates, start: Floats, states: Flags) -> Indices:
    """In a random order, a large chain's steps are several times slower."""
    found, ranks = search(rates, start > 0)[0], np.zeros(len(start) + 1)
    ranks[found] = np.arange(len(found))
    return np.flatnonzero(states)[np.argsort(ranks[:-1][states])]


class Walk:
    """`vectors[0]` comes from the start. The others are scouts, each sent out from one state."""

    def __init__(self, rates: Rates, start: Floats, stay: Floats | None, weights: Rates) -> None:
        """`weights` is a sparse array with a column for each figure to record."""
        self.rate = clock_rate(rates, stay)
        exits = exit_rates(rates)
        rates, dead = sparse.csr_array(rates), exits == 0
        live = _neighbours_together(rates, start, ~dead)
        leaving = rates[live] / self.rate
        self.moves, absorbing = leaving[:, live], leaving[:, dead]
        self.live_weights, self.gains = weights[live], absorbing @ weights[dead]
        self.leak = exit_rates(absorbing)
        staying = 1 - exits[live] / self.rate if stay is None else stay[live]
        forward = self.moves + sparse.diags_array(staying)
        self._gaining = np.unique(self.gains.indices)
        recorded = self.live_weights, self.gains[:, self._gaining]
        # One product gives the next vector, the weighted present one, and the weighted absorption.
        self._forward = PiecewiseProduct(sparse.csr_array(sparse.hstack([forward, *recorded]).T))
        self.absorbed: Floats = start[dead] @ weights[dead]
        self.vectors: list[Floats] = [start[live]]
        only = np.flatnonzero(start[live])
        self.origins: list[int | None] = [int(only[0]) if len(only) == 1 else None]
        self.steps = 0

    def send_scouts(self, origins: Indices) -> None:
        for origin in origins.tolist():
            if origin not in self.origins:
                self.vectors.append(np.eye(1, len(self.leak), origin)[0])
                self.origins.append(origin)

    def returns(self, index: int) -> bool:
        """Whether that vector came from one state, and the chain still comes back there."""
        vector, origin = self.vectors[index], self.origins[index]
        return origin is not None and bool(vector[origin] > _LEAST_RETURN * vector.sum())

    def keep_scouts(self, indices: list[int]) -> None:
        kept = sorted({0, *indices})
        self.vectors, self.origins = (
            [self.vectors[i] for i in kept],
            [self.origins[i] for i in kept],
        )

    def advance(self, count: int) -> Floats:
        """Takes that many steps, and returns the recorded figures before each."""
        size, width = self.live_weights.shape
        records = np.empty((count, width + len(self._gaining)))
        for index, vector in enumerate(self.vectors):
            for step in range(count):
                result = self._forward @ vector
                vector = result[:size]
                if not index:
                    records[step] = result[size:]
            # Arithmetic on numbers this small is many times slower.
            self.vectors[index] = np.where(vector < 1e-300, 0, vector)
        gained = np.cumsum(records[:, width:], axis=0)
        figures = records[:, :width] + self.absorbed
        figures[1:, self._gaining] += gained[:-1]
        self.absorbed = self.absorbed.copy()
        self.absorbed[self._gaining] += gained[-1]
        self.steps += count
        return np.asarray(figures)

    def peek(self, vectors: Floats) -> Floats:
        """Those vectors one step on."""
        return np.asarray((self._forward @ vectors.T)[: len(self.leak)].T)
