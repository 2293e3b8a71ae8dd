"""Chooses how to find a large chain's transient figures, by the work that each method needs.

Squaring and walking to the end are certain, and their work is known beforehand. Where it is high,
short cuts come first. Each gives the rows of the times that it can vouch for, and NaN for the rest.
"""

import math
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import cached_property, partial
from typing import NamedTuple

import numpy as np
from scipy import sparse

from ..errors import figure
from . import work
from .arrays import Flags, Floats, Rates
from .extrapolation import extrapolated
from .likely import Part, Parts
from .squaring import Squaring, squaring_work
from .uniformisation import Uniformisation

_QUICK = 2e8
_FIRST_TRY, _MOST_TO_EXTRAPOLATE = 0.15 * work.LIMIT, 0.6 * work.LIMIT
# A short cut may spend this share of the work that it would save.
_SHARE_OF_SAVING = 0.4
_KEPT_WALKS, _FEW_EVENTS = 4, 100


class _Question(NamedTuple):
    weights: Floats | None
    """A column per figure. Without them, each state's probability is a figure."""
    mean: bool
    walk: Uniformisation

    def blank_rows(self, times: Floats) -> Floats:
        return np.full((len(times), self.walk.weights.shape[1]), np.nan)


class LargeTransient:
    """The same methods as `Squaring`."""

    def __init__(self, rates: Rates, start: Floats, stay: Floats | None, cut: bool = True) -> None:
        self._rates, self._start, self._stay = rates, start, stay
        self._parts = Parts(rates, start, stay) if cut else None
        self._of_parts: dict[Part, LargeTransient] = {}
        self._walks: dict[bytes, Uniformisation] = {}
        self._refusals = work.Refusals()

    def at_one(self, time: float, weights: Floats) -> float:
        return float(self.at(np.array([time]), weights)[0])

    def at(self, times: Floats, weights: Floats | None = None) -> Floats:
        return self._answer(times, weights, mean=False)

    def mean(self, times: Floats, weights: Floats) -> Floats:
        # A mean of every state at once is beyond what a walk keeps.
        if weights.ndim > 1:
            return self._squaring.mean(times, weights)
        return self._answer(times, weights, mean=True)

    def matrix(self, time: float) -> Floats:
        return self._squaring.matrix(time)

    @cached_property
    def _squaring(self) -> Squaring:
        return Squaring(self._rates, self._start, self._stay)

    def _answer(self, times: Floats, weights: Floats | None, mean: bool) -> Floats:
        columns = None if weights is None else weights.reshape(len(self._start), -1)
        rows = self._refusals.attempt(
            (hash(times.tobytes()), weights is None or hash(weights.tobytes()), mean),
            partial(self._figures, times, columns, mean),
            f"Up to t = {figure(times.max(initial=0))}, this model of {len(self._start):,} states "
            "is past the limit on work: it has too many steps to take, and no short cut is sure "
            "to be right. Ask for a shorter time or fewer times, or for the long run or the MTTF.",
        )
        return rows if weights is None or weights.ndim > 1 else rows[:, 0]

    def _figures(self, times: Floats, weights: Floats | None, mean: bool) -> Floats:
        question = _Question(weights, mean, self._walk(weights))
        rows = question.blank_rows(times)
        rows[(times == 0) | (question.walk.rate == 0)] = self._start @ question.walk.weights
        for short_cut in self._by_parts, self._by_settling, self._by_extrapolation:
            if self._is_slow(times[wanted := _missing(rows)], question):
                rows[wanted] = short_cut(times[wanted], question)
        if (wanted := _missing(rows)).any():
            rows[wanted] = self._to_the_end(times[wanted], question)
        return rows

    def _certain_work(self, times: Floats, question: _Question) -> float:
        walk, mean = question.walk, question.mean
        squaring = squaring_work(len(self._start), float(times.max()) * walk.rate, mean, len(times))
        return min(squaring, walk.work_to_end(times, mean))

    def _is_slow(self, times: Floats, question: _Question) -> bool:
        return len(times) > 0 and self._certain_work(times, question) > _QUICK

    def _to_the_end(self, times: Floats, question: _Question) -> Floats:
        weights, mean, walk = question
        needed = self._certain_work(times, question)
        if needed > work.left():
            return walk.until_settled(times, mean)
        if needed == walk.work_to_end(times, mean):
            return walk.to_end(times, mean)
        return self._squaring.mean(times, weights) if mean else self._squaring.at(times, weights)

    @contextmanager
    def _trying(self, times: Floats, question: _Question, most: float) -> Iterator[None]:
        """A try may fail, so it leaves enough for a certain method where there is one."""
        needed = self._certain_work(times, question)
        spare = work.left() - needed if needed < work.left() else math.inf
        most = min(most, _SHARE_OF_SAVING * needed, spare)
        with work.allowance(most), suppress(work.OutOfWork, OverflowError):
            yield

    def _by_parts(self, times: Floats, question: _Question) -> Floats:
        (weights, mean, _), rows = question, question.blank_rows(times)
        if weights is None or self._parts is None:
            return rows
        for part, least in self._parts.fitting(float(times.max()), weights):
            if part not in self._of_parts:
                self._of_parts[part] = LargeTransient(part.rates, part.start, part.stay, cut=False)
            wanted = _missing(rows)
            found = self._of_parts[part]._figures(times[wanted], part.weights(weights), mean)
            rows[wanted] = np.where(np.abs(found) >= least, found, np.nan)
            if not self._is_slow(times[_missing(rows)], question):
                break
        return rows

    def _by_settling(self, times: Floats, question: _Question) -> Floats:
        # One walk serves all the times, and later calls too.
        with self._trying(times, question, _FIRST_TRY * len(times)):
            return question.walk.until_settled(times, question.mean)
        return question.blank_rows(times)

    def _by_extrapolation(self, times: Floats, question: _Question) -> Floats:
        (_, mean, walk), rows = question, question.blank_rows(times)
        with self._trying(times, question, _MOST_TO_EXTRAPOLATE):
            while self._stay is None and self._is_slow(times[_missing(rows)], question):
                latest = float(times[_missing(rows)].max())
                if latest * walk.rate < _FEW_EVENTS:
                    break
                row = extrapolated(self._rates, self._start, walk.weights, latest, mean)
                if row is None or np.isnan(row).any():
                    break
                rows[times == latest] = row
        return rows

    def _walk(self, weights: Floats | None) -> Uniformisation:
        chain = self._rates, self._start, self._stay
        if weights is None:
            return Uniformisation(*chain, sparse.eye_array(len(self._start)))
        key = weights.tobytes()
        walk = self._walks.pop(key, None) or Uniformisation(*chain, weights)
        self._walks = dict(list(self._walks.items())[1 - _KEPT_WALKS :]) | {key: walk}
        return walk


def _missing(rows: Floats) -> Flags:
    return np.asarray(np.isnan(rows).any(axis=1))
