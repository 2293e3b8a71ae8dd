"""The mean time spent in each of a set of states before leaving it, by whichever method fits."""

from collections.abc import Iterator
from functools import partial

import numpy as np
from scipy import sparse

from ..errors import no_answer
from .arrays import ALWAYS_DENSE, Flags, Floats, Rates, dense
from .elimination import Elimination
from .graph import lingering_places
from .krylov import by_krylov
from .layers import Layers
from .leaky import Leaky, Solver, Unsettled, through_anchors
from .refinement import by_refinement, factoring_work
from .sweeps import by_sweeps
from .thinning import removable, without

# Dense elimination is the quickest up to the first size, and still possible up to the second.
_SMALL, _MOST_DENSE = 1000, 6000
_MOST_LAYERED_VALUES = 6e7
# Past this many jumps, flows that underflowed to 0 could show in the result.
_MOST_JUMPS = 1e290
# Transitions visited by sweeps, at about a billion a second; and operations for LU factors.
_FIRST_SWEEPS, _MOST_SWEEP_WORK, _OVERHEAD_PER_SWEEP = 300, 8e9, 100_000
_QUICK_FACTORING, _MOST_FACTORING = 5e10, 3e11
_MOST_ANCHORS, _MOST_ANCHORED_VALUES, _MOST_FACTORINGS = 500, 3e7, 8
_RARE_JUMP = 1e-4


def occupancy(rates: Rates, leak: Floats, inflow: Floats) -> Floats:
    """The time in each state, entering by `inflow`. Every state must lead to a leak.

    Raises OverflowError where that time is beyond the range of a double.
    """
    with np.errstate(all="ignore"):
        times: Floats = _solve(Leaky(rates, leak, inflow[None, :]))[0]
    if not np.isfinite(times).all():
        raise OverflowError
    return times


def _solve(system: Leaky) -> Floats:
    size = len(system.leak)
    if not system.totals.all():
        raise OverflowError
    if size <= ALWAYS_DENSE or (size <= _MOST_DENSE and system.rates.size > size * size / 50):
        return _by_elimination(system)
    system = system._replace(rates=sparse.csr_array(system.rates))
    if (removed := removable(system)) is not None:
        return without(system, removed, _solve)
    return _by_elimination(system) if size <= _SMALL else _Search(system).solve()


def _by_elimination(system: Leaky, layers: Layers | None = None) -> Floats:
    # Entering everywhere shows any place to linger that an underflowed flow would miss.
    inflows = np.vstack([system.inflows, np.ones(len(system.leak))])
    if layers is None:
        times = Elimination(dense(system.rates), system.leak).occupancy(inflows)
    else:
        times = layers.solve(system._replace(inflows=inflows))
    if not (times[-1] * system.totals < _MOST_JUMPS).all():
        raise OverflowError
    return times[:-1]


class _Search:
    """Tries sweeps, layers and factors, and after each failure anchors where the chain lingers."""

    def __init__(self, system: Leaky) -> None:
        self._system = system
        self._size = len(system.leak)
        entered = system.entered
        self._anchors: Flags = entered & (np.count_nonzero(entered) == 1)

    def solve(self) -> Floats:
        if (times := self._attempt(partial(by_sweeps, most_sweeps=_FIRST_SWEEPS))) is not None:
            return times
        layers = Layers(self._system.rates)
        if layers.work <= _MOST_DENSE**3 and layers.stored_values <= _MOST_LAYERED_VALUES:
            return _by_elimination(self._system, layers)
        for solver in self._last_resorts():
            if (times := self._attempt(solver)) is not None:
                return times
        raise no_answer(
            f"The solution for {self._size:,} states did not converge within the limit on work. "
            "The model mixes slowly and is too interconnected to factor: merge states, or split it."
        )

    def _attempt(self, solver: Solver) -> Floats | None:
        try:
            return through_anchors(self._system, self._anchors, solver, _by_elimination)
        except Unsettled as failure:
            self._add_anchors(failure.suspicion)
            return None

    def _last_resorts(self) -> Iterator[Solver]:
        factoring = factoring_work(self._system)
        if factoring > _QUICK_FACTORING:
            spent, sweeps = 0.0, 2 * _FIRST_SWEEPS
            while True:
                # A failure ends at the first row that fails, so most attempts cost one row.
                work = sweeps * (self._system.rates.size + _OVERHEAD_PER_SWEEP)
                if spent + work * (1 + np.count_nonzero(self._anchors) / 4) > _MOST_SWEEP_WORK:
                    break
                yield partial(by_krylov, most_sweeps=sweeps)
                spent, sweeps = spent + work, int(1.5 * sweeps)
        if factoring <= _MOST_FACTORING:
            yield from [by_refinement] * min(_MOST_FACTORINGS, int(_MOST_FACTORING / factoring) + 1)

    def _add_anchors(self, suspicion: Floats) -> None:
        system, free = self._system, np.flatnonzero(~self._anchors)
        scores = np.zeros(self._size)
        scores[free] = suspicion
        places = lingering_places(
            system.rates, _RARE_JUMP * system.totals, system.leak, scores, self._anchors
        )
        room = min(_MOST_ANCHORS, _MOST_ANCHORED_VALUES / self._size) - np.count_nonzero(
            self._anchors
        )
        if len(places) + 1 <= room:
            self._anchors[places] = True
        if room >= 1 and (len(places) == 0 or len(places) >= room):
            self._anchors[scores.argmax()] = True
