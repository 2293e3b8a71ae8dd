"""Tables of probabilities between states: a jump matrix, or a From, To, Probability list."""

from typing import Any

import numpy as np

from ..errors import ModelError
from ..model.jumps import checked_probabilities, from_jumps
from ..model.process import negative_rate
from ..model.states import States
from ..solvers.arrays import Flags, Floats, Indices
from .headings import MEAN_TIME, PROBABILITY, RATE, Header
from .layouts import find_layout
from .lists import Listing
from .per_state import by_state
from .results import transition_list
from .square import Square
from .values import Grid, as_grid, read_number

Jumps = tuple[States, Indices, Indices, Floats, Flags | None]


def semi_markov_list(probabilities: Any, sojourn_times: Any) -> Grid:
    grid = as_grid(probabilities)
    layout = find_layout(grid)
    states, sources, targets, chances, marked = (
        _listed(grid, layout) if isinstance(layout, Header) else _matrix(layout)
    )
    checked_probabilities(states, sources, chances)
    left = np.bincount(sources, chances * (sources != targets), len(states)) > 0
    given = by_state(as_grid(sojourn_times), states, "sojourn_times")
    times = np.zeros(len(states))
    for state in np.flatnonzero(left).tolist():
        place = f"sojourn_times, for state {states.names[state]},"
        times[state] = read_number(given.get(state), place)
        if times[state] < 0:
            raise negative_rate(place, times[state])
    from_jumps(states, sources, targets, chances, times[sources])

    # A state that no real jump mentions keeps a row, as does the one that the model starts in.
    keep = left[sources] & (chances > 0)
    keep |= ~np.isin(targets, targets[keep]) & (~left[sources] | (marked is not None))
    keep[0] |= not left[sources[0]]
    columns = {PROBABILITY: (chances * left[sources])[keep], MEAN_TIME: times[sources][keep]}
    return transition_list(states.names, sources[keep], targets[keep], columns, marked)


def _listed(grid: Grid, header: Header) -> Jumps:
    role = RATE if header.implied else PROBABILITY
    if role not in header.columns:
        raise ModelError("The list of jumps needs the columns From, To and Probability.")
    rows = Listing(grid, header, role)
    states, sources, targets = rows.ends()
    return states, sources, targets, rows.numbers(role), rows.marked(states, sources, targets)


def _matrix(square: Square) -> Jumps:
    values = np.nan_to_num(square.numbers())
    for row, column in np.argwhere(values < 0)[:1]:
        raise negative_rate(square.place(row, column), values[row, column])
    values = values.T if square.columns_are_from else values
    sources, targets = np.nonzero(values + np.eye(len(values)))
    return square.states, sources, targets, values[sources, targets], square.marked()
