"""Exact elimination of states with few neighbours, many at a time.

This shrinks long chains, rings and trees to almost nothing, in whatever order they are listed.
"""

import numpy as np
from scipy import sparse

from .arrays import Flags, Floats, entries
from .leaky import Leaky, Solver

# A round is worth its cost if it removes this share of the states.
_WORTHWHILE = 0.12


def removable(system: Leaky) -> Flags | None:
    """States with no transition between them, whose removal adds no transitions overall."""
    rates, size = system.rates, len(system.leak)
    leaving = np.diff(rates.indptr).astype(np.int64)
    entering = np.bincount(rates.indices, minlength=size)
    chosen: Flags = leaving * entering <= leaving + entering
    if np.count_nonzero(chosen) < 2 * _WORTHWHILE * size:
        return None
    sources, targets, _ = entries(rates)
    # Ranks that rise along a line would remove one state, so avoid a user's likely seeds.
    rank = np.random.default_rng([size, rates.nnz]).permutation(size)
    clash = chosen[sources] & chosen[targets]
    chosen[np.where(rank[sources] < rank[targets], sources, targets)[clash]] = False
    return chosen if _WORTHWHILE * size <= np.count_nonzero(chosen) < size else None


def without(system: Leaky, removed: Flags, solve: Solver) -> Floats:
    """Solves the system by leading every path through a removed state straight to its end."""
    kept, totals = ~removed, system.totals[removed]
    staying, onward = system.rates[kept], system.rates[removed][:, kept]
    into = staying[:, removed]
    onward.data /= np.repeat(totals, np.diff(onward.indptr))
    rates = sparse.csr_array(staying[:, kept] + into @ onward)
    rates.data[rates.indices == np.repeat(np.arange(rates.shape[0]), np.diff(rates.indptr))] = 0
    rates.eliminate_zeros()
    leak = system.leak[kept] + into @ (system.leak[removed] / totals)
    direct = system.inflows[:, removed]
    times = np.zeros_like(system.inflows)
    times[:, kept] = solve(Leaky(rates, leak, system.inflows[:, kept] + direct @ onward))
    times[:, removed] = (direct + times[:, kept] @ into) / totals
    return times
