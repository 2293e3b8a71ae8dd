"""Says in words how a range was read, and what looks wrong with it."""

import re
from typing import Any

import numpy as np

from ..errors import ModelError, figure, listing
from ..model import Model
from ..model.states import name_key
from ..solvers.arrays import entries, exit_rates
from ..solvers.graph import closed_classes, reachable
from ..solvers.passage import Passage
from .models import read_model, read_range
from .per_state import is_left_out
from .reading import Reading

_MOST_DEAD_ENDS_COMPARED = 20
_LIKE_A_TYPO = 0.75


def diagnose(model: Any, failed: Any = None, start: Any = None) -> list[str]:
    """Lines of text. The first begins with OK or Problem."""
    try:
        reading, system = read_range(model), read_model(model, failed, start)
    except ModelError as error:
        return [f"Problem: {error}"]
    doubts = _misspelt_dead_ends(reading, system, chosen=not is_left_out(failed))
    count = len(entries(system.process.rates)[0])
    size = f"{len(system.names):,} states, {count:,} transition{'s' * (count != 1)}"
    return [
        f"Problem: {size}, but a state's name may be misspelt." if doubts else f"OK: {size}.",
        f"Layout: {reading.layout}.",
        _start(reading, system, not is_left_out(start)),
        _failed(reading, system, not is_left_out(failed)),
        *_structure(system),
        *reading.notes,
        *doubts,
    ]


def _start(reading: Reading, system: Model, given: bool) -> str:
    start = system.start
    shares = [f"{system.names[i]} ({figure(start[i])})" for i in np.flatnonzero(start)]
    where = listing(shares) if len(shares) > 1 else system.names[start.argmax()]
    default = "the list's first From" if reading.is_list else "the first state"
    return f"Start: {where}, {'as given' if given else default}."


def _failed(reading: Reading, system: Model, given: bool) -> str:
    if not system.failed:
        return (
            "Failed: none is marked or absorbing. MTTF, R and A need the failed argument, "
            "as in =MTTF(B2:D4, 3)."
        )
    default = "absorbing" if reading.marked is None else "marked in the model"
    return f"Failed: {listing(system.failed)}, {'as given' if given else default}."


def _structure(system: Model) -> list[str]:
    rates, states = system.process.rates, system.process.states
    lines = []
    if not (reached := reachable(rates, system.start > 0)).all():
        lines.append(f"Unreachable from the start: {listing(states.chosen(~reached))}.")
    classes = closed_classes(rates)
    count = classes.max() + 1
    shown = [f"{{{listing(states.chosen(classes == c), 4)}}}" for c in range(min(count, 4))]
    more = f" and {count - 4:,} more" if count > 4 else ""
    lines.append(f"Closed class{'es' * int(count > 1)}, never left: {', '.join(shown)}{more}.")
    if count > 1:
        lines.append("With several closed classes, the long run depends on the start.")
    if system.failed and (stranded := Passage(system.chain, system.is_failed).stranded).any():
        lines.append(
            f"The MTTF is infinite: no failure follows {listing(states.chosen(stranded))}."
        )
    return lines


def _misspelt_dead_ends(reading: Reading, system: Model, chosen: bool) -> list[str]:
    """A typing slip in a list's To makes a new state that is never left, and so looks failed."""
    if not reading.is_list:
        return []
    states = system.process.states
    exits = exit_rates(system.process.rates)
    meant = system.is_failed if chosen or reading.marked is not None else False
    lines = []
    for name in states.chosen((exits == 0) & ~np.asarray(meant))[:_MOST_DEAD_ENDS_COMPARED]:
        near = states.nearest(name, _LIKE_A_TYPO)
        if near is not None and _is_slip(name_key(name), name_key(near)):
            lines.append(f'Dead end: "{name}" is never left. Is it a misspelling of "{near}"?')
    return lines


def _is_slip(one: str, other: str) -> bool:
    """Names that differ in their numbers, or in a letter that stands alone, are a series."""
    series = re.compile(r"[0-9]+|\b[a-z]\b")
    return series.findall(one) == series.findall(other)
