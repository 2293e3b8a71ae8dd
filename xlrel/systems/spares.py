"""Standby systems: the lowest-numbered working unit runs, and the others wait as spares."""

import math
from collections.abc import Hashable, Iterator
from typing import NamedTuple

from ..model import Model
from .exploring import check_state_count, explore
from .units import Counts, Units, changed, crews_suffice, describe


class State(NamedTuple):
    failed: Counts
    stuck: int | None = None
    """After a failed changeover, the group of the unit that was running. No unit runs then."""


def standby_system(
    failure: list[float], dormant: list[float], switch: float, repair: list[float], crews: int
) -> Model:
    keys: list[Hashable] = list(zip(failure, dormant, repair, strict=True))
    if switch and not crews_suffice(repair, crews):
        # How long the system stays down then depends on which unit was running.
        keys = list(range(len(failure)))
    units = Units(keys, repair, crews, anywhere=False)
    running_rates, dormant_rates = units.by_group(failure), units.by_group(dormant)
    any_order = crews > 1 and all(failure) and all(repair)
    sizes = list(zip(units.sizes, dormant_rates, strict=True))[1:]
    check_state_count(math.prod(n + 1 for n, rate in sizes if rate or any_order), exact=False)

    def failures(state: State) -> Iterator[tuple[State, float]]:
        working = [size - down for size, down in zip(units.sizes, state.failed, strict=True)]
        running = next((group for group, count in enumerate(working) if count), None)
        for group, count in enumerate(working):
            runs = group == running and state.stuck is None
            if not (count and (runs or dormant_rates[group])):
                continue
            after = changed(state.failed, group, 1)
            rate = (count - runs) * dormant_rates[group]
            sticks = switch if sum(working) > 1 else 0.0
            yield State(after, state.stuck), rate + runs * running_rates[group] * (1 - sticks)
            yield State(after, group), runs * running_rates[group] * sticks

    def moves(state: State) -> Iterator[tuple[State, float]]:
        yield from failures(state)
        for group, busy in units.under_repair(state.failed):
            after, rate = changed(state.failed, group, -1), units.repair_rates[group]
            frees = group == state.stuck
            yield State(after, state.stuck), (busy - frees) * rate
            yield State(after), frees * rate

    def name(state: State) -> str:
        if state.stuck is None:
            return units.name(state.failed)
        where = f" on {describe(units.groups[state.stuck])}" * (len(units.groups) > 1)
        return f"{units.name(state.failed)} (switch stuck{where})"

    return explore(
        State(units.all_up),
        moves,
        name,
        is_down=lambda state: state.stuck is not None or sum(state.failed) == units.count,
        rank=lambda state: sum(state.failed) + 0.5 * (state.stuck is not None),
    )
