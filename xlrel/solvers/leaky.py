"""A set of states that the chain enters and in the end leaves, and how to solve one in parts."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from .arrays import Flags, Floats, Rates, exit_rates, rates_into

# Visits fewer than this have lost their relative accuracy.
UNDERFLOW = 1e-290


class Leaky(NamedTuple):
    rates: Rates
    leak: Floats
    """Each state's rate out of the set."""
    inflows: Floats
    """A row for each way of entering. A solution has the time in each state, row for row."""

    @property
    def totals(self) -> Floats:
        return exit_rates(self.rates) + self.leak

    @property
    def entered(self) -> Flags:
        return np.asarray(self.inflows.any(axis=0))


Solver = Callable[[Leaky], Floats]


class Unsettled(Exception):
    """A solver could not vouch for its result. `suspicion` is highest where the chain lingers."""

    def __init__(self, suspicion: Floats) -> None:
        self.suspicion = np.nan_to_num(suspicion)


def through_anchors(system: Leaky, anchors: Flags, inner: Solver, outer: Solver) -> Floats:
    """Solves the other states between visits to the anchors, and then the anchors alone.

    With an anchor wherever the chain lingers, the inner problem is well conditioned, and the outer
    one is small enough for exact elimination. This is Meyer's stochastic complementation.
    """
    if not anchors.any():
        return inner(system)
    rates, rest, count = system.rates, ~anchors, int(np.count_nonzero(anchors))
    from_anchors, from_rest = rates[anchors].toarray(), rates[rest]
    entering = np.vstack([from_anchors, system.inflows])[:, rest]
    leak = (system.leak + rates_into(rates, anchors))[rest]
    between, used = np.zeros_like(entering), entering.any(axis=1)
    if used.any():
        between[used] = inner(Leaky(from_rest[:, rest], leak, entering[used]))
    arriving = between @ from_rest[:, anchors]
    direct = from_anchors[:, anchors] + arriving[:count]
    np.fill_diagonal(direct, 0)
    leak = system.leak[anchors] + between[:count] @ system.leak[rest]
    times = np.zeros_like(system.inflows)
    times[:, anchors] = outer(Leaky(direct, leak, system.inflows[:, anchors] + arriving[count:]))
    times[:, rest] = between[count:] + times[:, anchors] @ between[:count]
    return times
