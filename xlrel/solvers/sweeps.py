"""Gauss–Seidel sweeps, with a proof of convergence in every state.

Each sweep yields the further visits to each state, which are summed, so nothing is subtracted. If
every state's visits have shrunk by a factor between a and b over a round of sweeps, they will in
every later round (Collatz and Wielandt), which bounds all that is still to come.
"""

from itertools import pairwise

import numpy as np
from scipy import sparse

from .arrays import Floats
from .graph import distances
from .leaky import UNDERFLOW, Leaky, Unsettled

_TOLERANCE = 1e-10
_SWEEPS_PER_ROUND = 6
# States are updated a group at a time, in order of their distance from where the chain enters.
_GROUPS = 16
_ROUNDING_PER_ROUND = 2e-15


class Sweeper:
    """Its vectors are in `order`, and `places` turns them back."""

    def __init__(self, system: Leaky) -> None:
        self.totals = system.totals
        groups = (distances(system.rates, system.entered) % _GROUPS).astype(np.int8)
        self.order = np.argsort(groups, kind="stable")
        self.places = np.empty(len(groups), dtype=np.int32)
        self.places[self.order] = np.arange(len(groups))
        rows = system.rates[self.order]
        chances = rows.data / np.repeat(self.totals[self.order], np.diff(rows.indptr))
        into = sparse.csc_array(
            (chances, self.places[rows.indices], rows.indptr), rows.shape
        ).tocsr()
        ends = np.append(0, np.cumsum(np.bincount(groups))).tolist()
        self._groups = [(slice(a, b), _rows(into, a, b)) for a, b in pairwise(ends) if a < b]

    def first_sweep(self, inflow: Floats) -> Floats:
        visits = np.zeros_like(inflow)
        for group, matrix in self._groups:
            visits[group] = inflow[group] + matrix @ visits
        return visits

    def sweep(self, visits: Floats) -> Floats:
        """Replaces the visits with those that they lead to."""
        for group, matrix in self._groups:
            visits[group] = matrix @ visits
        return visits

    def visits(self, inflow: Floats, most_sweeps: int, tolerance: float) -> Floats:
        """The mean number of visits to each state."""
        further = self.first_sweep(inflow)
        total, last = further.copy(), None
        for _ in range(most_sweeps // _SWEEPS_PER_ROUND):
            added = np.zeros_like(further)
            for _ in range(_SWEEPS_PER_ROUND):
                added += self.sweep(further)
            total += added
            rest = None if last is None else _remainder(total, last, added, tolerance)
            if rest is not None:
                return total + rest
            last = added
        raise Unsettled(further[self.places])


def by_sweeps(system: Leaky, most_sweeps: int) -> Floats:
    sweeper = Sweeper(system)
    times = []
    for inflow in system.inflows:
        scale = inflow.sum()
        visits = sweeper.visits(inflow[sweeper.order] / scale, most_sweeps, _TOLERANCE)
        times.append(visits[sweeper.places] / sweeper.totals * scale)
    if sum(times).min() * sweeper.totals.max() < UNDERFLOW * system.inflows.sum():
        # The chain could linger, unseen, in states that the flow underflowed before reaching.
        sweeper.visits(np.ones(len(sweeper.order)), most_sweeps, 0.5)
    return np.array(times)


def _remainder(total: Floats, last: Floats, added: Floats, tolerance: float) -> Floats | None:
    """The visits still to come, if their bounds are close enough in every state."""
    live = added > UNDERFLOW
    ratios = added / last if live.all() else added[live] / last[live]
    most = ratios.max(initial=0) + _ROUNDING_PER_ROUND
    least = max(ratios.min(initial=most) - _ROUNDING_PER_ROUND, 0)
    if not most < 1:
        return None
    low, high = least / (1 - least), most / (1 - most)
    if ((high - low) * added > 2 * tolerance * (total + low * added) + UNDERFLOW).any():
        return None
    return np.asarray((low + high) / 2 * added)


def _rows(matrix: sparse.csr_array, first: int, end: int) -> sparse.csr_array:
    """Like matrix[first:end], without copying."""
    span = slice(matrix.indptr[first], matrix.indptr[end])
    parts = matrix.data[span], matrix.indices[span], matrix.indptr[first : end + 1] - span.start
    return sparse.csr_array(parts, (end - first, matrix.shape[1]))
