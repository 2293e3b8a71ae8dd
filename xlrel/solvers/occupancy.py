"""The mean time spent in each of a set of states before leaving the set for good."""

import numpy as np

from ..errors import no_answer
from .arrays import Floats, Rates, dense, exit_rates
from .elimination import Elimination

MOST_STATES = 4000
# Past this many jumps, flows that underflowed to 0 could show in the result.
MOST_JUMPS = 1e290


def occupancy(rates: Rates, leak: Floats, inflow: Floats) -> Floats:
    """The time in each state, entering by `inflow`. Every state must lead to a leak.

    Raises OverflowError where that time is beyond the range of a double.
    """
    if len(leak) > MOST_STATES:
        raise no_answer(f"The model has more than {MOST_STATES:,} states, which is the limit.")
    with np.errstate(all="ignore"):
        factors = Elimination(dense(rates), leak)
        jumps = factors.earnings(exit_rates(rates) + leak)
        times = factors.occupancy(inflow)
    if not ((jumps < MOST_JUMPS).all() and np.isfinite(times).all()):
        raise OverflowError
    return times
