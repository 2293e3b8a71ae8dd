"""Systems whose working units all run, and which work while enough of them do."""

import math
from collections.abc import Iterator

from ..model import Model
from .exploring import check_state_count, explore
from .units import Counts, Units, changed, crews_suffice


def active_system(
    needed: int, failure: list[float], alone: list[float], repair: list[float], crews: int
) -> Model:
    """The last working unit fails at its rate in `alone`."""
    keys = list(zip(failure, alone, repair, strict=True))
    units = Units(keys, repair, crews, anywhere=crews_suffice(repair, crews))
    shared_rates, alone_rates = units.by_group(failure), units.by_group(alone)
    sizes = zip(units.sizes, shared_rates, strict=True)
    check_state_count(math.prod(size + 1 for size, rate in sizes if rate))

    def moves(failed: Counts) -> Iterator[tuple[Counts, float]]:
        rates = alone_rates if sum(failed) == units.count - 1 else shared_rates
        for group, size in enumerate(units.sizes):
            if working := size - failed[group]:
                yield changed(failed, group, 1), working * rates[group]
        for group, busy in units.under_repair(failed):
            yield changed(failed, group, -1), busy * units.repair_rates[group]

    return explore(units.all_up, moves, units.name, lambda f: units.count - sum(f) < needed, sum)
