"""Builds a model from a first state and a rule for the moves out of any state."""

from collections.abc import Callable, Hashable, Iterable
from typing import TypeVar

from ..errors import ModelError
from ..model import Model

State = TypeVar("State", bound=Hashable)

MOST_STATES = 65_536
# A list with more rows would not fit in a sheet.
MOST_TRANSITIONS = 1_000_000
_NEVER_REACHED = "System down"


def check_state_count(count: int, exact: bool = True) -> None:
    if count > MOST_STATES:
        size = f"{count:,}" if exact and count < 1e15 else "too many"
        raise ModelError(
            f"This system has {size} states; a builder's limit is {MOST_STATES:,} states and "
            f"{MOST_TRANSITIONS:,} transitions. Identical units are merged where that changes no "
            "result, so list them next to each other, or model fewer units."
        )


def explore(
    first: State,
    moves: Callable[[State], Iterable[tuple[State, float]]],
    name: Callable[[State], str],
    is_down: Callable[[State], bool],
    rank: Callable[[State], float],
) -> Model:
    """States are listed by `rank`, and then in the order that they are found."""
    found, names = [first], {first: name(first)}
    rows: dict[State, list[tuple[str, str, float]]] = {}
    count = 0
    for state in found:
        rows[state] = []
        for target, rate in moves(state):
            if rate > 0:
                if target not in names:
                    names[target] = name(target)
                    found.append(target)
                rows[state].append((names[state], names[target], rate))
        count += len(rows[state])
        check_state_count(max(len(found), count * MOST_STATES // MOST_TRANSITIONS), exact=False)
    listed = [row for state in sorted(found, key=rank) for row in rows[state]]
    failed = [names[state] for state in found if is_down(state)]
    if not failed:
        # With no state marked, a working state that is never left would be taken as failed.
        failed = [_NEVER_REACHED]
        listed.append((names[first], _NEVER_REACHED, 0.0))
    return Model.from_transitions(listed, failed)
