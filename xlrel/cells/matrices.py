"""A model given as a square: rates either way round, step probabilities or the MINVERSE matrix."""

from decimal import Decimal

import numpy as np

from ..errors import ModelError, figure, listing
from ..model.balance import ROUNDING, imbalance, unbalanced_rows
from ..model.process import Clock, Process, negative_rate
from ..solvers.arrays import Floats
from .reading import Reading
from .square import Square

# A recovered rate below this share of its column's total has fewer than nine good digits.
_LEAST_RECOVERABLE = 1e-7


def read_matrix(square: Square) -> Reading:
    values = square.numbers()
    diagonal = values.diagonal().copy()
    np.fill_diagonal(values, 0)
    for row, column in np.argwhere(values < 0)[:1]:
        raise negative_rate(square.place(row, column), values[row, column])
    if (diagonal < 0).any() and diagonal[-1] == 1 and (values[-1, :-1] == 1).all():
        return _read_balance(square, values, diagonal)
    if (diagonal > 0).any() and not (diagonal < 0).any():
        return _read_steps(square, values, np.nan_to_num(diagonal))
    if not np.nan_to_num(diagonal).any():
        diagonal[:] = np.nan
    rates, side = orient(square, values, diagonal, 0.0)
    layout = f'rate matrix, {side} are "from"'
    return Reading(Process(square.states, rates), layout, marked=square.marked())


def orient(square: Square, values: Floats, diagonal: Floats, target: float) -> tuple[Floats, str]:
    """The entries with rows as "from": whichever way round they sum to `target`, rows first."""
    sides = {"row": values, "column": values.T}
    if square.columns_are_from is not None:
        del sides["row" if square.columns_are_from else "column"]
    faults = {side: unbalanced_rows(sides[side], diagonal, target) for side in sides}
    side = min(faults, key=lambda side: len(faults[side]))
    for state in faults[side][:1]:
        number = (square.rows if side == "row" else square.columns)[state] + 1
        line = f"{side} {number}" + (f" ({square.states.names[state]})" if square.named else "")
        raise imbalance(line, sides[side][state].tolist(), diagonal[state], target)
    return np.ascontiguousarray(sides[side]), f"{side}s"


def _read_steps(square: Square, values: Floats, stay: Floats) -> Reading:
    try:
        moves, side = orient(square, values, stay, 1.0)
    except ModelError as error:
        raise ModelError(
            "A positive diagonal makes these step probabilities; a rate matrix has a blank or "
            f"negative one. {error}"
        ) from None
    process = Process(square.states, moves, Clock.STEPS, stay)
    return Reading(process, f'step probabilities, {side} are "from"', marked=square.marked())


def _read_balance(square: Square, values: Floats, diagonal: Floats) -> Reading:
    """Columns are "from", and the last row was replaced by ones: recover it from their sums."""
    names = square.states.names
    rates = values.T.copy()
    rates[:, -1] = 0
    for state in range(len(names) - 1):
        rates[state, -1] = _recovered_rate(square, state, rates[state], diagonal[state])
    if not rates[:, -1].any():
        raise ModelError(
            f"In this MINVERSE matrix, state {names[-1]} cannot be reached: check the diagonal, "
            "which must include each rate into that state. Or give the rate matrix itself."
        )
    sources = np.flatnonzero(rates[:, -1])
    found = [f"{names[s]} → {names[-1]} at {figure(rates[s, -1])}" for s in sources]
    return Reading(
        Process(square.states, rates),
        'MINVERSE matrix (columns are "from", last row of ones)',
        marked=square.marked(),
        notes=(f"Recovered from the column sums: {listing(found)}.",),
    )


def _recovered_rate(square: Square, state: int, others: Floats, diagonal: float) -> float:
    if np.isnan(diagonal):
        raise ModelError(
            f"{square.place(state, state)} is blank, but a MINVERSE matrix needs its diagonal."
        )
    # In decimal, -0.011 + 0.01 is exactly the -0.001 that was meant.
    rate = -float(sum(Decimal(repr(value)) for value in [*others.tolist(), float(diagonal)]))
    if abs(rate) <= ROUNDING * -diagonal:
        return 0.0
    column = f"column {square.columns[state] + 1}"
    if rate < 0:
        raise imbalance(f"{column} without its 1", others.tolist(), diagonal, 0.0)
    if rate < _LEAST_RECOVERABLE * -diagonal:
        raise ModelError(
            f"In this MINVERSE matrix, the rate from {square.states.names[state]} into the last "
            f"state, about {figure(rate, 2)}, is lost to cancellation in {column}. "
            "Give the rate matrix itself."
        )
    return rate
