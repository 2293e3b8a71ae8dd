"""Transient figures of a chain that mixes too slowly to walk, such as a long line.

Solving for where the chain is after an exponential time, again and again, gives the probabilities
averaged over gamma-distributed times. A weighted sum of those undoes the averaging: it is exact for
any polynomial in time up to some degree. Where the chain carries no waves, three degrees agreeing
in every state that counts shows that its probabilities are close to such polynomials.
"""

import math
from decimal import Decimal, localcontext
from functools import cache
from typing import Any

import numpy as np

from . import work
from .arrays import Floats, Rates, exit_rates
from .fading import Carried, Fading
from .leaky import UNDERFLOW_IN_FIGURES
from .oscillation import Waves, possible_waves
from .resolvent import Resolvent

# How many of the exponential times make up the time asked for: at first, which does for a chain
# that has all but settled, and then for the weighted sums.
_FIRST_COUNT, _COUNT = 12, 200
_SOLVES, _DEGREES = 430, (22, 25, 28)
_DECAYS_TAKEN_OUT = 2, 150
_TOLERANCE = 1e-10
_VISITS_PER_STATE, _PATIENCE = 12, work.LIMIT / 10


def extrapolated(
    rates: Rates, start: Floats, weights: Rates, time: float, mean: bool
) -> Floats | None:
    """The figures at that time, or their means up to it; None unless they are sure to be right."""
    with np.errstate(all="ignore"):
        coarse = _Solves(rates, start, weights, time, _FIRST_COUNT, mean)
        waves = possible_waves(rates, coarse.state, time)
        if waves is Waves.CIRCLING:
            return None
        found = coarse.faded()
        is_affordable = coarse.work_per_solve * _SOLVES < work.left()
        if found is None and waves is Waves.NONE and is_affordable:
            count = _COUNT - (0 if mean else _decay_to_take_out(coarse.fading, weights))
            found = _Solves(rates, start, weights, time, count, mean).unaveraged()
    return None if found is None else np.asarray(found @ weights)


def _decay_to_take_out(fading: Fading, weights: Rates) -> float:
    """A polynomial cannot follow a figure that has decayed far, but it can follow what is left."""
    least, most = _DECAYS_TAKEN_OUT
    only_fades = not weights[~fading.passing].size
    return fading.least_decay if only_fades and least < fading.least_decay < most else 0.0


class _Solves:
    """The probabilities after each of a series of exponential times, `count` to the `time`."""

    def __init__(
        self, rates: Rates, start: Floats, weights: Rates, time: float, count: float, mean: bool
    ) -> None:
        self._resolvent = Resolvent(rates, time / count)
        self.fading = Fading(rates, time, count)
        self._judge = _Judge(rates, weights, time / count)
        self._count, self._solves = count, 1
        self.state = self._resolvent.after(start)
        self._integral = self.state / count if mean else None
        self._carried: Carried | None = None
        self.work_per_solve = 0.0

    def faded(self) -> Floats | None:
        pace = work.Pace(_PATIENCE)
        while self._solves < self._count and not pace.has_stalled:
            before = work.left()
            if (found := self._advance()) is not None:
                return found
            self.work_per_solve = before - work.left()
            pace.count(self.work_per_solve)
            pace.record(self.fading.change)
        return None

    def unaveraged(self) -> Floats | None:
        """A count below `_COUNT` takes out a decay by the difference, and `scale` restores it."""
        estimates = np.zeros((len(_DEGREES), len(self.state)))
        scale = math.exp(self._count - _COUNT)
        for factors in _unaveraging():
            scale *= _COUNT / self._count
            averaged = self.state if self._integral is None else self._integral
            estimates += np.outer(factors * scale, averaged)
            if (found := self._advance()) is not None:
                return found
        *rough, fine = estimates
        return fine if all(self._judge.agree(other, fine, _TOLERANCE) for other in rough) else None

    def _advance(self) -> Floats | None:
        """Takes one more solve, and gives the end result if the chain is only fading."""
        work.spend(_VISITS_PER_STATE * (len(self.state) + 4 * work.OVERHEAD))
        earlier, self.state = self.state, self._resolvent.after(self.state)
        self._solves += 1
        if self._integral is not None:
            self._integral = self._integral + self.state / self._count
        if self._solves > self._count:
            return None
        before = self._carried
        now = self._carried = self.fading.carried_on(
            earlier, self.state, self._solves, self._integral
        )
        if before is None or now is None:
            return None
        is_still = self._judge.agree(
            before.probabilities, now.probabilities, _TOLERANCE / self._count
        )
        return now.probabilities if is_still and self._judge.can_ignore(now) else None


class _Judge:
    """Compares estimates state by state, so that errors in a figure cannot cancel."""

    def __init__(self, rates: Rates, weights: Rates, span: float) -> None:
        absorbing = exit_rates(rates) == 0
        self._weights = weights.T
        # A state counts for what it is about to send into absorbing states too.
        self._bearing = (abs(weights) + rates[:, absorbing] @ abs(weights[absorbing]) * span).T

    def agree(self, rough: Floats, fine: Floats, tolerance: float) -> bool:
        doubt = self._bearing @ np.abs(rough - fine)
        return bool(
            (doubt <= tolerance * np.abs(self._weights @ fine) + UNDERFLOW_IN_FIGURES).all()
        )

    def can_ignore(self, carried: Carried) -> bool:
        """Whether the figures hold, wherever the probability that is in doubt ends up."""
        doubt = abs(self._weights * carried.doubts).max(axis=1).toarray().ravel()
        figures = np.abs(self._weights @ carried.probabilities)
        return bool((doubt <= _TOLERANCE * figures + UNDERFLOW_IN_FIGURES).all())


@cache
def _unaveraging() -> Floats:
    """The factors, least under Poisson weighting, that give t^k for every k up to a degree.

    There is a row per solve, and a column per degree.
    After j solves, t^k has been averaged to j(j+1)…(j+k−1), in units of the exponential time. Those
    polynomials are made orthogonal by Gram and Schmidt's method, each with its value at t.
    """
    counts = np.array([Decimal(j) for j in range(1, _SOLVES + 1)])
    with localcontext(prec=120):
        weights = np.cumprod(_COUNT / counts)
        rising, factors = counts**0, counts * 0
        basis: list[tuple[Any, Decimal, Decimal]] = []
        by_degree = []
        for power in range(_DEGREES[-1] + 1):
            shape, value = rising, Decimal(_COUNT**power)
            for other, other_value, norm in basis:
                overlap = (weights * shape * other).sum() / norm
                shape, value = shape - overlap * other, value - overlap * other_value
            basis.append((shape, value, (weights * shape * shape).sum()))
            factors = factors + weights * shape * (value / basis[-1][2])
            rising = rising * (counts + power)
            by_degree.append(factors.astype(float))
    return np.transpose([by_degree[degree] for degree in _DEGREES])
