"""Carries a chain on to a given time, once nothing changes but one exponential decay.

The transient states then keep their shape as they fade, and feed closed classes that keep theirs.
Time is in units of the time asked for, of which each solve covers an exponential 1/`count`.
"""

import math
from typing import NamedTuple

import numpy as np
from scipy.special import exprel

from . import work
from .arrays import Floats, Rates
from .graph import TRANSIENT, closed_classes
from .leaky import UNDERFLOW

_TOLERANCE = 1e-10
_LONGEST_DECAY = -math.log(UNDERFLOW)
_VISITS_PER_STATE = 30


class Carried(NamedTuple):
    probabilities: Floats
    doubts: Floats
    """The most that each state could get, or lack, of what has yet to leave its group's shape."""


class Fading:
    def __init__(self, rates: Rates, time: float, count: float) -> None:
        # The transient states are group 0.
        self._groups = closed_classes(rates) - TRANSIENT
        self.passing = self._groups == 0
        self._arriving = rates[self.passing].T * time
        self._count = count
        self.least_decay = 0.0
        """No transient state fades more slowly than this."""
        self.change = math.inf
        """The most by which a state last gained on its group."""

    def carried_on(
        self, earlier: Floats, later: Floats, solves: int, so_far: Floats | None
    ) -> Carried | None:
        """The probabilities at the end, from those of the last two solves. None if shapes change.

        With the integral `so_far`, it gives the means up to the end.
        """
        work.spend(_VISITS_PER_STATE * len(later) + 10 * work.OVERHEAD)
        groups, passing, count = self._groups, self.passing, self._count
        masses = np.bincount(groups, later)
        growth = np.where(later > UNDERFLOW, later / earlier, 0)
        self.least_decay = count / growth[passing].max(initial=0) - count
        is_gone = not masses[0] or self.least_decay * (1 - solves / count) > _LONGEST_DECAY
        # No state may gain on its group, however unlikely it is, unless all are gone by the end.
        growths = np.nan_to_num(masses / np.bincount(groups, earlier))
        gaining = np.nan_to_num(growth / growths[groups]) - 1
        self.change = gaining[~(passing & is_gone)].max(initial=0)
        if self.change * (count + (0 if is_gone else max(self.least_decay, 0))) > _TOLERANCE:
            return None

        out_of_shape = np.abs(gaining) * count > _TOLERANCE
        stray = count * (np.abs(later - earlier * growths[groups]) @ out_of_shape)

        arrivals = np.bincount(groups, self._arriving @ later[passing])
        decay = arrivals[1:].sum() / masses[0] if masses[0] else 0.0
        per_solve = math.log1p(decay / count)
        solve_length = 1 / (count * exprel(per_solve))
        span = 1 - solves * solve_length
        feeding, lasting = np.nan_to_num(arrivals / masses), span * exprel(-decay * span)
        if so_far is None:
            factors = 1 + feeding * lasting
            factors[0] = 0 if is_gone else math.exp(-decay * span)
            return Carried(later * factors[groups], stray * np.where(passing, factors[0], 1))
        fed = span**2 * _curvature(-decay * span) - solves * solve_length**2 * _curvature(per_solve)
        factors = 1 - solves / count + feeding * fed
        factors[0] = lasting
        longest = 1 / max(self.least_decay, 1)
        return Carried(so_far + later * factors[groups], stray * np.where(passing, longest, 1))


def _curvature(x: float) -> float:
    """(exp(x) − 1 − x) / x²."""
    if abs(x) < 1e-3:
        return 1 / 2 + x / 6 + x * x / 24 + x**3 / 120
    return float((exprel(x) - 1) / x)
