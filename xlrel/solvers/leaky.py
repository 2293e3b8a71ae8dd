"""A set of states that the chain enters and in the end leaves."""

from collections.abc import Callable
from typing import NamedTuple

from .arrays import Floats, Rates, exit_rates

# Visits fewer than this have lost their relative accuracy.
UNDERFLOW = 1e-290
# An error this small in a figure may be that underflow, and is no reason to refuse.
UNDERFLOW_IN_FIGURES = 1e-280


class Leaky(NamedTuple):
    rates: Rates
    leak: Floats
    """Each state's rate out of the set."""

    @property
    def totals(self) -> Floats:
        return exit_rates(self.rates) + self.leak


# From the rate of entering each state to the time spent in each.
Solver = Callable[[Floats], Floats]
