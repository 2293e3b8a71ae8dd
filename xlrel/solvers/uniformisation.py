"""Transient figures of a large chain: a Poisson mixture of a walk's steps, until it settles."""

import math
from collections.abc import Iterator
from functools import cached_property

import numpy as np
from scipy import sparse

from . import work
from .arrays import Floats, Rates
from .handover import Walked, finished
from .poisson import Mixture
from .scouts import Scouts
from .settling import Settled, inspect
from .walk import Walk, clock_rate

# Rounding grows with the steps, to 2e-10 at most.
_MOST_STEPS, _STEPS_WORTH_SCOUTING = 2_000_000, 10_000
_PATIENCE, _STEPS_OF_PATIENCE = (work.LIMIT / 30, work.LIMIT / 10), 2000
_VISITS_TO_INSPECT = 60
_SHORTEST_SPAN, _LONGEST_SPAN, _SPANS_PER_WALK = 64, 4096, 24
_MOST_KEPT_COLUMNS, _VALUES_AT_ONCE = 4, 2_000_000


class Uniformisation:
    """Figures at any time, or their means up to it.

    A few columns' records are kept for reuse, and means need that.
    """

    def __init__(self, rates: Rates, start: Floats, stay: Floats | None, weights: Rates) -> None:
        self.weights = sparse.csr_array(weights)
        self.rate = clock_rate(rates, stay)
        self._chain = rates, start, stay
        self._discrete = stay is not None
        self._work_per_step = rates.size + 3 * len(start) + self.weights.size + work.OVERHEAD
        self._work_per_step += 4 * self.weights.shape[1]
        self._largest = abs(self.weights).max(axis=0).toarray().ravel()
        self._keeps = len(self._largest) <= _MOST_KEPT_COLUMNS
        self._kept = [np.zeros((0, len(self._largest)))]
        self._steps_kept = 0
        self._settled: Settled | None = None
        self._pace = work.Pace(np.clip(_STEPS_OF_PATIENCE * self._work_per_step, *_PATIENCE))

    def work_to_end(self, times: Floats, mean: bool) -> float:
        mixture = self._mixture(times, mean)
        if mixture.end > _MOST_STEPS:
            return math.inf
        walking = max(mixture.end - self._steps_kept, 0) * self._work_per_step
        return float(walking + mixture.mixing_work(len(self._largest)))

    def to_end(self, times: Floats, mean: bool) -> Floats:
        return self._figures(self._mixture(times, mean), settling=False)

    def until_settled(self, times: Floats, mean: bool) -> Floats:
        """Raises OutOfWork early where the walk shows too little sign of settling."""
        return self._figures(self._mixture(times, mean), settling=True)

    @cached_property
    def _walk(self) -> Walk:
        return Walk(*self._chain, self.weights)

    @cached_property
    def _scouts(self) -> Scouts:
        return Scouts(self._walk)

    def _mixture(self, times: Floats, mean: bool) -> Mixture:
        with np.errstate(over="ignore"):
            return Mixture(np.minimum(times * self.rate, 1e305), self._discrete, mean)

    def _figures(self, mixture: Mixture, settling: bool) -> Floats:
        if not self._keeps:
            vars(self).pop("_walk", None), vars(self).pop("_scouts", None)
            self._settled = None
        walk, passed = self._walk, np.zeros((len(mixture.events), len(self._largest)))
        while walk.steps < mixture.end:
            if self._settled:
                walked = Walked(self._records() if self._keeps else None, passed, self._largest)
                if (result := finished(self._settled, mixture, walked)) is not None:
                    return result
            for first, records in self._next_span(mixture.end, settling):
                if self._keeps:
                    self._kept.append(records)
                    self._steps_kept += len(records)
                else:
                    passed += mixture.of(records, first)
        return passed + mixture.of_all(self._records())

    def _records(self) -> Floats:
        if len(self._kept) > 1:
            self._kept = [np.concatenate(self._kept)]
        return self._kept[0]

    def _next_span(self, end: float, settling: bool) -> Iterator[tuple[int, Floats]]:
        """Walks on, and then looks whether the walk has settled."""
        walk, scouting = self._walk, settling and end > _STEPS_WORTH_SCOUTING
        if scouting:
            self._scouts.send_first()
        elif not settling:
            self._scouts.recall()
        span = min(max(_SHORTEST_SPAN, walk.steps // _SPANS_PER_WALK), _LONGEST_SPAN)
        earlier, goal = np.array(walk.vectors), walk.steps + span
        if settling:
            stepping = len(earlier) * min(span, end - walk.steps) * self._work_per_step
            self._pace.spend(stepping + _VISITS_TO_INSPECT * earlier.size)
        else:
            work.spend(min(span, end - walk.steps) * self._work_per_step)
        at_once = _VALUES_AT_ONCE // len(self._largest) + 1
        self._settled = None
        while walk.steps < min(goal, end):
            yield walk.steps, walk.advance(int(min(goal - walk.steps, end - walk.steps, at_once)))
        if walk.steps == goal:
            with np.errstate(all="ignore"):
                inspection = inspect(walk, earlier, span)
            self._settled = inspection.settled
            self._pace.record(float(inspection.unexplained.sum()))
            if scouting:
                self._scouts.review(inspection)
