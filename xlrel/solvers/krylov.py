"""Sweeps accelerated by BiCGSTAB, with a proof of accuracy in every state.

A small residual alone proves nothing where the chain lingers. So the visits that an inflow equal to
the result would cause are found too: times the residual's size, they bound the error.
"""

import numpy as np
from scipy.sparse.linalg import LinearOperator, bicgstab

from .arrays import Floats
from .flows import Flows
from .leaky import UNDERFLOW, Leaky, Unsettled
from .sweeps import Sweeper

_TOLERANCE = 1e-10
_MOST_CORRECTIONS, _MOST_BOUND_CORRECTIONS, _SWEEPS_PER_ITERATION = 12, 3, 10
_SWEEPS_FOR_SCALE = 0.2
_GAIN_PER_CORRECTION, _GAIN_FOR_BOUND = 1e-7, 1e-5


def by_krylov(system: Leaky, most_sweeps: int) -> Floats:
    sweeper, flows = Sweeper(system), Flows(system)
    rows = [
        _visits(sweeper, flows, row / row.sum(), most_sweeps) * row.sum() for row in system.inflows
    ]
    return np.array(rows) / flows.totals


def _visits(sweeper: Sweeper, flows: Flows, inflow: Floats, most_sweeps: int) -> Floats:
    further = sweeper.first_sweep(inflow[sweeper.order])
    total = further.copy()
    for _ in range(int(_SWEEPS_FOR_SCALE * most_sweeps)):
        total += sweeper.sweep(further)
    visits = total[sweeper.places]
    for _ in range(_MOST_CORRECTIONS):
        scale = np.abs(visits) + UNDERFLOW
        residual = flows.residual(inflow, visits)
        correction = _solved(sweeper, residual, scale, _GAIN_PER_CORRECTION, most_sweeps)
        visits = visits + correction
        if (np.abs(correction) <= 1e-3 * scale).all():
            caused = _caused(sweeper, flows, scale, most_sweeps)
            if caused is None:
                break
            # The last term allows for the rounding of the correction's own flows.
            left = np.abs(flows.residual(residual, correction)) + 1e-15 * np.abs(correction)
            if 2 * (left / scale).max() * (caused / scale).max() <= _TOLERANCE:
                return np.maximum(visits, 0)
    raise Unsettled(further[sweeper.places])


def _caused(sweeper: Sweeper, flows: Flows, inflow: Floats, most_sweeps: int) -> Floats | None:
    """At least half the visits that the inflow causes, in every state."""
    caused, left = np.zeros_like(inflow), inflow
    for _ in range(_MOST_BOUND_CORRECTIONS):
        caused += _solved(sweeper, left, inflow, _GAIN_FOR_BOUND, most_sweeps)
        left = flows.residual(inflow, caused)
        if (np.abs(left) <= inflow / 2).all():
            return caused
    return None


def _solved(
    sweeper: Sweeper, inflow: Floats, scale: Floats, gain: float, most_sweeps: int
) -> Floats:
    """In units of `scale`, so that an unlikely state counts as much as a likely one."""
    scale = scale[sweeper.order]
    wanted = sweeper.first_sweep(inflow[sweeper.order]) / scale
    size = np.abs(wanted).max() or 1.0
    step = LinearOperator(
        (len(scale),) * 2, lambda x: x - sweeper.sweep(x * scale) / scale, dtype=float
    )
    found, _ = bicgstab(
        step, wanted / size, rtol=gain, maxiter=most_sweeps // _SWEEPS_PER_ITERATION
    )
    return np.asarray(found * size * scale)[sweeper.places]
