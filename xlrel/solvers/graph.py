"""The structure of a chain, which is settled before any arithmetic.

A closed class is a set of states that all reach each other and lead nowhere else. A state in no
closed class is transient.
"""

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

from .arrays import Flags, Indices, Rates, entries

TRANSIENT = -1


def reachable(rates: Rates, sources: Flags, stops: Flags | None = None) -> Flags:
    """The states that the sources lead to, themselves included, without going on from `stops`."""
    passable = np.ones_like(sources) if stops is None else ~stops
    if isinstance(rates, np.ndarray):
        seen, frontier = sources.copy(), sources
        while frontier.any() and not seen.all():
            frontier = rates[frontier & passable].any(axis=0) & ~seen
            seen |= frontier
        return seen
    onward = sparse.diags_array(passable.astype(float)) @ rates if stops is not None else rates
    root = sparse.csr_array(sources[None, :].astype(float))
    graph = sparse.vstack([onward, root], format="csr")
    graph.resize(len(sources) + 1, len(sources) + 1)
    seen = np.zeros(len(sources) + 1, dtype=bool)
    seen[csgraph.breadth_first_order(graph, len(sources), return_predecessors=False)] = True
    return seen[:-1]


def components(rates: Rates) -> Indices:
    """A label per state, shared by states that reach each other."""
    size = rates.shape[0]
    first = np.arange(size) == 0
    if isinstance(rates, np.ndarray) and all(reachable(r, first).all() for r in (rates, rates.T)):
        return np.zeros(size, dtype=np.intp)
    # csgraph would take the tiny entries of a dense array for zeros.
    _, labels = csgraph.connected_components(sparse.csr_array(rates), connection="strong")
    return np.asarray(labels, dtype=np.intp)


def closed_classes(rates: Rates) -> Indices:
    """Each state's closed class, numbered from 0, or TRANSIENT."""
    labels = components(rates)
    if not labels.any():
        return labels
    sources, targets, _ = entries(rates)
    closed = np.ones(labels.max() + 1, dtype=bool)
    closed[labels[sources[labels[sources] != labels[targets]]]] = False
    return np.where(closed, np.cumsum(closed) - 1, TRANSIENT)[labels]


def best_of_each(labels: Indices, scores: np.ndarray) -> Indices:
    """The state with the highest score under each label, in the order of the labels."""
    order = np.lexsort((-scores, labels))
    return order[np.flatnonzero(np.diff(labels[order], prepend=labels.min() - 1))]
