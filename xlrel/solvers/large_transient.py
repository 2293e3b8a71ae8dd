"""Chooses how to find a large chain's transient figures, by the work that each method needs."""

import math
from functools import cached_property

import numpy as np
from scipy import sparse

from ..errors import figure, no_answer
from .arrays import Floats, Rates
from .resolvents import SCHEMES, by_resolvents, is_reversible
from .squaring import Squaring
from .uniformisation import GaveUp, Uniformisation
from .walk import STEP_OVERHEAD, clock_rate

# Work is counted in transitions visited by a walk, of which a second has about a billion.
_OPERATIONS_PER_VISIT, _VISITS_TO_SOLVE_TREE, _VISITS_TO_SOLVE = 50, 400, 4000
_QUICK_SQUARING, _MOST_SQUARING, _MOST_RESOLVENT_WORK = 3e9, 3e10, 4e10
_PRODUCTS_FOR_SERIES = 25
_KEPT_WALKS = 4


class LargeTransient:
    """The same methods as `Squaring`."""

    def __init__(self, rates: Rates, start: Floats, stay: Floats | None) -> None:
        self._rates, self._start, self._stay = rates, start, stay
        self._walks: dict[bytes, Uniformisation] = {}

    def at_one(self, time: float, weights: Floats) -> float:
        return float(self.at(np.array([time]), weights)[0])

    def at(self, times: Floats, weights: Floats | None = None) -> Floats:
        return self._figures(times, weights, mean=False)

    def mean(self, times: Floats, weights: Floats) -> Floats:
        return self._figures(times, weights, mean=True)

    def matrix(self, time: float) -> Floats:
        return self._squaring.matrix(time)

    @cached_property
    def _squaring(self) -> Squaring:
        return Squaring(self._rates, self._start, self._stay)

    def _figures(self, times: Floats, weights: Floats | None, mean: bool) -> Floats:
        size, longest = len(self._start), float(times.max(initial=0))
        events = min(longest * clock_rate(self._rates, self._stay), 1e300)
        products = (math.log2(events + 2) + _PRODUCTS_FOR_SERIES) * (1 + 2 * mean)
        squaring = 2.0 * size**3 * products / _OPERATIONS_PER_VISIT
        # A mean of every state at once is beyond what a walk keeps.
        too_wide = mean and weights is not None and weights.ndim > 1
        walking = events * (self._rates.size + STEP_OVERHEAD)
        if not too_wide and squaring > min(_QUICK_SQUARING, walking):
            columns = sparse.eye_array(size) if weights is None else weights.reshape(size, -1)
            result: Floats | None
            alternative = squaring if squaring <= _MOST_SQUARING else math.inf
            try:
                result = self._walk(columns, weights is not None).figures(times, mean, alternative)
            except GaveUp:
                result = None if alternative < math.inf else self._slowly(times, columns, mean)
            if result is not None:
                return result if weights is None or weights.ndim > 1 else result[:, 0]
        return self._squaring.mean(times, weights) if mean else self._squaring.at(times, weights)

    def _walk(self, columns: Rates, keep: bool) -> Uniformisation:
        if not keep:
            return Uniformisation(self._rates, self._start, self._stay, columns)
        key = columns.tobytes()
        walk = self._walks.pop(key, None) or self._walk(columns, keep=False)
        self._walks = dict(list(self._walks.items())[1 - _KEPT_WALKS :]) | {key: walk}
        return walk

    def _slowly(self, times: Floats, columns: Rates, mean: bool) -> Floats:
        rows = {0.0: self._start @ columns}
        work, links = 0.0, self._rates.size
        is_tree = links <= 2 * len(self._start)
        per_solve = (links + 10_000) * (_VISITS_TO_SOLVE_TREE if is_tree else _VISITS_TO_SOLVE)
        for scheme in SCHEMES if self._stay is None and is_reversible(self._rates) else ():
            wanted = sorted(set(times.tolist()) - set(rows))
            work += len(wanted) * scheme.solves * per_solve
            for time in wanted if work <= _MOST_RESOLVENT_WORK else ():
                row = by_resolvents(self._rates, self._start, columns, time, mean, scheme)
                if row is not None:
                    rows[time] = row
        if set(times.tolist()) <= set(rows):
            return np.array([rows[time] for time in times.tolist()])
        raise no_answer(
            f"At t = {figure(times.max())}, this model of {len(self._start):,} states is past the "
            "limit on work: it has too many steps to take, and is still changing shape. Ask for a "
            "shorter time, or for the long run or the MTTF."
        )
