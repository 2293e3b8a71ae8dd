"""Transient figures of a large chain: a Poisson mixture of a walk's steps, until it settles."""

from collections.abc import Iterator

import numpy as np
from scipy import sparse

from . import poisson
from .arrays import Floats, Rates
from .poisson import Mixture
from .scouts import Scouts
from .settling import Settled, inspect
from .squaring import Squaring
from .walk import Walk

# Transitions visited, at about a billion a second. A walk that cannot reach its end is given up
# sooner. Rounding grows with the steps, to 2e-10 at most.
MOST_WORK, _MOST_WORK_TO_SETTLE, MOST_STEPS = 5e10, 2.5e10, 2_000_000
_STEPS_WORTH_SCOUTING, _MOST_STEPS_TO_SETTLE = 10_000, 300_000
_TOLERANCE = 4e-10
_SHORTEST_SPAN, _LONGEST_SPAN, _SPANS_PER_WALK = 64, 4096, 24
_MOST_KEPT_COLUMNS, _VALUES_AT_ONCE = 4, 2_000_000
# An error in a rate grows with each factor of e that a probability decays by, until it underflows.
_LONGEST_DECAY = 700
_UNDERFLOW = 1e-280


class GaveUp(Exception):
    pass


class Uniformisation:
    """Figures at any time, or their means up to it. A few columns' records are kept for reuse."""

    def __init__(self, rates: Rates, start: Floats, stay: Floats | None, weights: Rates) -> None:
        weights = sparse.csr_array(weights)
        self._walk = Walk(rates, start, stay, weights)
        self._scouts = Scouts(self._walk)
        self._discrete = stay is not None
        self._largest = abs(weights).max(axis=0).toarray().ravel()
        self._kept = [np.zeros((0, weights.shape[1]))]
        self._settled: Settled | None = None
        self._scouting_work = 0.0

    def figures(self, times: Floats, mean: bool, alternative: float) -> Floats:
        """Raises GaveUp past the limits on work, or where the `alternative` needs less work.

        Means need the records to be kept.
        """
        walk, mixture = self._walk, Mixture(times * self._walk.rate, self._discrete, mean)
        work = mixture.end * walk.work_per_step
        in_reach = mixture.end <= MOST_STEPS and work <= min(MOST_WORK, alternative)
        to_settle = min(_MOST_WORK_TO_SETTLE, _MOST_STEPS_TO_SETTLE * walk.work_per_step)
        allowance = work / 3 if in_reach else min(to_settle, alternative / 6)
        passed = np.zeros((len(times), len(self._largest)))
        while walk.steps < mixture.end:
            if (
                self._settled
                and (result := self._finished(self._settled, mixture, passed)) is not None
            ):
                return result
            # Scouts are a gamble, so they may add only a share to the cost of walking all the way.
            scouting = self._scouting_work < allowance and mixture.end > _STEPS_WORTH_SCOUTING
            if not in_reach and (not scouting or walk.steps > MOST_STEPS):
                raise GaveUp
            for first, records in self._next_span(mixture.end, scouting):
                if len(self._largest) <= _MOST_KEPT_COLUMNS:
                    self._kept.append(records)
                else:
                    passed += mixture.of(records, first)
        return passed + mixture.of_all(self._records())

    def _records(self) -> Floats:
        if len(self._kept) > 1:
            self._kept = [np.concatenate(self._kept)]
        return self._kept[0]

    def _next_span(self, end: float, scouting: bool) -> Iterator[tuple[int, Floats]]:
        """Walks on, and then looks whether the walk has settled."""
        walk = self._walk
        if scouting:
            self._scouts.send_first()
        else:
            self._scouts.recall()
        span = min(max(_SHORTEST_SPAN, walk.steps // _SPANS_PER_WALK), _LONGEST_SPAN)
        earlier, goal = np.array(walk.vectors), walk.steps + span
        self._scouting_work += scouting * span * len(earlier) * walk.work_per_step
        at_once = _VALUES_AT_ONCE // len(self._largest) + 1
        self._settled = None
        while walk.steps < min(goal, end):
            yield walk.steps, walk.advance(int(min(goal - walk.steps, end - walk.steps, at_once)))
        if walk.steps == goal:
            with np.errstate(all="ignore"):
                inspection = inspect(walk, earlier, span)
            self._settled = inspection.settled
            if scouting:
                self._scouts.review(inspection)

    def _finished(self, settled: Settled, mixture: Mixture, passed: Floats) -> Floats | None:
        """The results by way of the small chain, or None unless they are sure to be right."""
        ahead = np.maximum(mixture.events - settled.step, 0)[:, None] + _LONGEST_SPAN
        decay = min(np.abs(settled.moves).sum(axis=1).max() * ahead.max(), _LONGEST_DECAY)
        if max(settled.stray * ahead.max(), settled.drift * (1 + decay)) > _TOLERANCE:
            return None
        result = self._extended(settled, mixture, passed)
        doubt = settled.stray * ahead * self._largest
        sure = doubt <= _TOLERANCE * np.abs(result) + _UNDERFLOW
        return result if sure[mixture.ends > settled.step].all() else None

    def _extended(self, settled: Settled, mixture: Mixture, passed: Floats) -> Floats:
        """The small chain is stepped to a hand-over time, and from there solved by squaring."""
        step, moves = settled.step, settled.moves
        handover = float(step) if self._discrete else poisson.mean_starting_at(step)
        at_handover = Mixture(np.array([handover]), self._discrete, False)
        stay = 1 - moves.sum(axis=1)
        states = Squaring(moves, settled.start, stay).at(np.arange(at_handover.end - step))
        small = Squaring(moves, at_handover.of(states, step)[0], stay if self._discrete else None)

        late = mixture.events > handover
        beyond = mixture.events[late] - handover
        if len(self._largest) > _MOST_KEPT_COLUMNS:
            result = passed + mixture.of(states, step) @ settled.figures
            result += mixture.of(np.ones((len(states), 1)), step) * settled.absorbed
        else:
            records = np.concatenate([self._records(), states @ settled.figures + settled.absorbed])
            result = mixture.of_all(records)
            if mixture.mean:
                early = Mixture(np.array([handover]), self._discrete, True).of_all(records)
                share = (beyond / mixture.events[late])[:, None]
                rest = (handover / mixture.events[late])[:, None] * early
                result[late] = rest + share * (
                    small.mean(beyond, settled.figures) + settled.absorbed
                )
                return result
        result[late] = small.at(beyond, settled.figures) + settled.absorbed
        return result
