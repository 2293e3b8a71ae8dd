"""Sparse LU factors, refined until every state's result stands still.

LU subtracts on the diagonal, so it only gives corrections. The residual is an exact balance of the
flows into and out of each state, and decides the result.
"""

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from .arrays import Floats
from .flows import Flows
from .layers import layer_numbers
from .leaky import UNDERFLOW, Leaky, Unsettled

_TOLERANCE = 1e-11
_MOST_CORRECTIONS = 12
# Keeps the factors positive where the chain lingers too long; the corrections then stall.
_SHIFT = 1e-14


def factoring_work(system: Leaky) -> float:
    """A bound on the operations, from the widths of the layers around a far state."""
    links = sparse.csr_array(system.rates + system.rates.T)
    degrees = np.diff(links.indptr)
    # A hub would put every state in one layer, though it adds little to the factors.
    plain = degrees <= max(50, 20 * degrees.mean())
    widths = np.bincount(layer_numbers(links[plain][:, plain])).astype(float)
    hubs = np.count_nonzero(~plain)
    return float((widths * (widths + hubs) ** 2).sum() + float(hubs) ** 3)


def by_refinement(system: Leaky) -> Floats:
    flows, size = Flows(system), len(system.leak)
    jumps = sparse.csc_array((flows.chances, (flows.targets, flows.sources)), (size, size))
    matrix = sparse.csc_array((1 + _SHIFT) * sparse.eye_array(size) - jumps)
    factors = splu(matrix, "MMD_AT_PLUS_A", diag_pivot_thresh=0, options={"SymmetricMode": True})

    def visits(inflow: Floats) -> Floats:
        result: Floats = factors.solve(inflow)
        for _ in range(_MOST_CORRECTIONS):
            correction = factors.solve(flows.residual(inflow, result))
            result += correction
            moving = ~(np.abs(correction) <= _TOLERANCE * result + UNDERFLOW)
            if not moving.any():
                return np.maximum(result, 0)
            if np.abs(correction / result)[moving].max() > 0.2:
                break
        raise Unsettled(np.abs(correction) * moving)

    # Entering everywhere shows any place to linger that an underflowed flow would miss.
    visits(np.ones(size))
    return np.array(
        [visits(inflow / inflow.sum()) * inflow.sum() / flows.totals for inflow in system.inflows]
    )
