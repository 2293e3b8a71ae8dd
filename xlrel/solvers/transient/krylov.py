"""Figures of a stiff chain that is still changing at t, by shift-and-invert Arnoldi.

One solve gives the probabilities after an exponential time, the shift. Arnoldi's process on such
solves gives a small matrix H, and exp((I − H⁻¹) t / shift) stands in for the chain. The number of
solves hardly depends on the fastest rate (Moret and Novati, 2004), and later ones may be less
exact (van den Eshof and Hochbruck, 2006). The method subtracts, so its error is estimated: from
the spread of its last values, the errors of its solves, and the probability lost or gained.
"""

import math
from functools import lru_cache

import numpy as np
from scipy import sparse
from scipy.linalg import norm

from ..support import work_limit as work
from ..support.arrays import Flags, Floats, Rates
from ..support.tolerances import KRYLOV_ESTIMATE, KRYLOV_NOISE, KRYLOV_SOLVE, UNDERFLOW_IN_FIGURES
from .shifted_solves import Solves

# Plants need 11 to 21 solves, and long runs of stages over 100. The basis is kept under 500 MB.
_MOST_SOLVES, _MOST_STORED = 160, 6e7
_FEWEST_SOLVES, _VALUES_COMPARED, _LOOSEST_SOLVE = 8, 4, 1e-9
# About the most by which the flow magnifies what is left out of H.
_STEEPEST = 100
# Padé's approximant of degrees 7 and 8 is exact to rounding up to |x| = 3, and 0 at infinity.
# Eight squarings take that range past where exp(−x) underflows. A wave may need more.
_FEWEST_SQUARINGS, _MOST_SQUARINGS, _LONGEST_DECAY = 8, 16, 745
_ABOVE = np.array([math.comb(7, k) / math.perm(15, k) for k in range(8)] + [0])
_BELOW = np.array([math.comb(8, k) / math.perm(15, k) * (-1) ** k for k in range(9)])
_POLES, _ZEROS, _MEAN_ZEROS = (np.roots(p[::-1]) for p in (_BELOW, _ABOVE, (_ABOVE - _BELOW)[1:]))


class Projection:
    """With `every_state`, the figures alone are not enough to show that it has converged."""

    def __init__(self, solves: Solves, weights: Rates, counted: Flags, every_state: bool) -> None:
        self._solves, self._every_state = solves, every_state
        self._is_closed, size = counted.all(), len(counted)
        self._weights = sparse.csr_array(sparse.hstack([weights, counted[:, None]]).T * solves.size)
        self._scales = abs(self._weights).sum(axis=1)
        self._most = int(min(_MOST_SOLVES, _MOST_STORED / (size + len(self._scales))))
        self._length = norm(solves.first)
        self._basis = np.empty((self._most + 1, size))
        self._basis[0] = solves.first / self._length
        self._figures = np.empty((self._most, len(self._scales)))
        self._small = np.zeros((self._most + 1, self._most))
        self._solve_errors: list[float] = []
        self._left_out = 1.0

    def row(self, time: float, mean: bool) -> Floats | None:
        """The figures at that time, or their means up to it; None unless they pass the estimate."""
        shifts, weight_of_last = time / self._solves.shift, 1.0
        flow = lru_cache(None)(lambda size: _flow(self._small[:size, :size], shifts, mean))
        while True:
            size = len(self._solve_errors)
            # Once the space holds all but rounding, further solves add nothing to compare.
            is_whole, stride = self._left_out < KRYLOV_NOISE, 1 + size // 25
            if is_whole or size >= _FEWEST_SOLVES:
                sizes = range(size, 0, -stride)[: 1 if is_whole else _VALUES_COMPARED]
                shares = np.array([np.pad(flow(n)[:, 0], (0, size - n)) for n in sizes])
                if not self._is_moving(shares):
                    return self._if_clear_of_noise(shares, flow(size), shifts, mean)
                if is_whole or size + stride > self._most:
                    return None
                weight_of_last = (
                    np.nan_to_num(abs(shares[0, -2:]).max() / abs(shares[0]).max()) or 1
                )
            for _ in range(stride):
                self._extend(min(KRYLOV_SOLVE / weight_of_last**0.7, _LOOSEST_SOLVE))

    def _values(self, shares: Floats) -> Floats:
        return np.asarray(self._length * shares @ self._figures[: shares.shape[-1]])

    def _is_moving(self, shares: Floats) -> bool:
        values, spread = self._values(shares), np.ptp(shares, axis=0).sum()
        is_still = (
            np.ptp(values, axis=0) <= KRYLOV_ESTIMATE / 2 * abs(values[0]) + UNDERFLOW_IN_FIGURES
        )
        if spread < KRYLOV_NOISE * abs(shares[0]).max():
            return False
        return bool(not is_still.all() or (self._every_state and spread > KRYLOV_ESTIMATE))

    def _if_clear_of_noise(
        self, shares: Floats, flow: Floats, shifts: float, mean: bool
    ) -> Floats | None:
        """The solves' errors are carried both by the gain of the flow, and by shaking H."""
        size, values, gain = len(flow), self._values(shares), abs(flow).max()
        errors, small = np.array(self._solve_errors), self._small[:size, :size]
        shaking = np.random.default_rng(0).choice([-1, 1], small.shape) * abs(small).max() * errors
        shaken = self._values(_flow(small + shaking / size**0.5, shifts, mean)[:, 0])
        noise = np.nan_to_num(errors @ abs(shares[0]) / norm(shares[0], check_finite=False))
        doubt = np.ptp(values, axis=0) + abs(shaken - values[0]) + noise * gain * self._scales
        fits = doubt <= KRYLOV_ESTIMATE * abs(values[0]) + UNDERFLOW_IN_FIGURES
        lost = abs(values[0, -1] - 1) * self._is_closed
        return values[0, :-1] if fits[:-1].all() and lost <= KRYLOV_ESTIMATE else None

    def _extend(self, residual: float) -> None:
        size = len(self._solve_errors) + 1
        if not self._left_out:
            return
        basis, column = self._basis[:size], np.zeros(size + 1)
        work.spend(2 * basis.size + self._weights.size)
        vector, error = self._solves.after(basis[-1], residual)
        for _ in range(2):
            overlaps = basis @ vector
            column[:-1] += overlaps
            vector -= overlaps @ basis
        column[-1] = length = norm(vector)
        self._small[: size + 1, size - 1] = column
        self._figures[size - 1] = self._weights @ basis[-1]
        self._solve_errors.append(error)
        # Only a sudden drop shows that the space is closing. A slow decline comes with any chain.
        drop = _STEEPEST * length / abs(self._small).max()
        is_complete = length <= 1e-15 * norm(column)
        self._left_out *= 0 if is_complete else drop if drop < 0.1 else 1
        self._basis[size] = 0 if is_complete else vector / length


def _flow(small: Floats, shifts: float, mean: bool) -> Floats:
    """exp((I − H⁻¹) shifts) H⁻¹, or its mean over time. H is all but singular, and not inverted."""
    work.spend(40 * work.OVERHEAD + 5 * len(small) ** 3)
    identity = np.eye(len(small))
    exponents = shifts * (1 - 1 / np.linalg.eigvals(small))
    turning = abs(exponents.imag[abs(exponents.real) < _LONGEST_DECAY]).max(initial=0)
    squarings = max(_FEWEST_SQUARINGS, math.ceil(math.log2(turning + 1)))
    if squarings > _MOST_SQUARINGS:
        return np.full_like(small, np.nan)
    change = (small - identity) * (shifts / 2**squarings)
    inverses = np.linalg.inv(small - change / _POLES[:, None, None])

    def rational(zeros: np.ndarray) -> Floats:
        factors = (small - change / zeros[:, None, None]) @ inverses[:-1]
        return np.asarray(np.linalg.multi_dot([*factors, inverses[-1]]).real)

    flow = rational(_ZEROS)
    step, flow = flow @ small, rational(_MEAN_ZEROS) if mean else flow
    for _ in range(squarings):
        flow, step = (flow + step @ flow) / 2 if mean else step @ flow, step @ step
    return flow
