"""The standard systems.

The first argument of rates has one per unit; the others have one per unit or one for all. Crews
work on the highest-numbered failed units, and break off other work to do so. A unit with a repair
rate of 0 is never repaired and holds no crew. Running units go on failing while the system is down.
"""

from typing import Any

from ..errors import ModelError
from ..model import Model
from .active import active_system
from .exploring import explore
from .parameters import needed_units, one_number, probability, unit_rates, whole_number
from .spares import standby_system


def k_of_n(k: Any, failure_rates: Any, repair_rates: Any = None, crews: Any = None) -> Model:
    """Works while k units do."""
    failure = unit_rates(failure_rates, "failure_rates")
    needed = needed_units(k, len(failure))
    return active_system(needed, failure, failure, *_repairs(repair_rates, crews, len(failure)))


def series(failure_rates: Any, repair_rates: Any = None, crews: Any = None) -> Model:
    """Fails with any unit."""
    units = len(unit_rates(failure_rates, "failure_rates"))
    return k_of_n(units, failure_rates, repair_rates, crews)


def parallel(failure_rates: Any, repair_rates: Any = None, crews: Any = None) -> Model:
    """Fails with the last unit."""
    return k_of_n(1, failure_rates, repair_rates, crews)


def load_sharing(
    shared_rates: Any, alone_rates: Any, repair_rates: Any = None, crews: Any = None
) -> Model:
    """Two units, of which the survivor fails at its rate alone."""
    shared = unit_rates(shared_rates, "shared_rates")
    if len(shared) != 2:
        raise ModelError(f"Load sharing has two units, and shared_rates has {len(shared)}.")
    alone = unit_rates(unit_rates(alone_rates, "alone_rates"), "alone_rates", 2)
    return active_system(1, shared, alone, *_repairs(repair_rates, crews, 2))


def standby(
    failure_rates: Any,
    dormant_rates: Any = None,
    switch_failure: Any = None,
    repair_rates: Any = None,
    crews: Any = None,
) -> Model:
    """The lowest-numbered working unit runs, and spares fail at their dormant rates.

    A changeover fails with probability `switch_failure`, which leaves the system down until the
    unit that was running is repaired.
    """
    failure = unit_rates(failure_rates, "failure_rates")
    dormant = unit_rates(dormant_rates, "dormant_rates", len(failure))
    switch = 0.0 if switch_failure is None else probability(switch_failure, "switch_failure")
    return standby_system(failure, dormant, switch, *_repairs(repair_rates, crews, len(failure)))


def degraded(
    degrade_rate: Any,
    degraded_failure_rate: Any,
    direct_failure_rate: Any = None,
    repair_rate: Any = None,
) -> Model:
    """Normal, degraded and failed, with repair only from failed."""
    direct = 0 if direct_failure_rate is None else direct_failure_rate
    moves = {
        "Normal": [
            ("Degraded", one_number(degrade_rate, "degrade_rate")),
            ("Failed", one_number(direct, "direct_failure_rate")),
        ],
        "Degraded": [("Failed", one_number(degraded_failure_rate, "degraded_failure_rate"))],
        "Failed": [
            ("Normal", 0 if repair_rate is None else one_number(repair_rate, "repair_rate"))
        ],
    }
    return explore("Normal", moves.__getitem__, str, "Failed".__eq__, list(moves).index)


def _repairs(repair_rates: Any, crews: Any, units: int) -> tuple[list[float], int]:
    rates = unit_rates(repair_rates, "repair_rates", units)
    return rates, 1 if crews is None else whole_number(crews, "crews")
