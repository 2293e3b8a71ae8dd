"""A k-out-of-n voting group of IEC 61508, as a Markov model with proof tests."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from ..errors import ModelError
from ..model import Model
from .parameters import needed_units, one_number, positive, probability, whole_number

MOST_CHANNELS = 20


@dataclass(frozen=True)
class VotingGroup:
    model: Model
    test: list[tuple[str, str]]
    dangerous: list[str]
    """The failed states that hold an undetected failure."""

    def pfd(self, interval: Any) -> float:
        """PFDavg over the settled cycle."""
        return self.model.pfd(interval, self.test)

    def pfh(self, interval: Any, shutdown_on_detection: bool = True) -> float:
        """With `shutdown_on_detection`, a group with only detected failures is safe."""
        return self.model.pfh(
            interval, self.test, into=self.dangerous if shutdown_on_detection else None
        )


def voting_group(
    k: Any, n: Any, lambda_d: Any, dc: Any, beta: Any, mttr: Any, beta_d: Any = None
) -> VotingGroup:
    """Each channel fails undetected at λD(1 − DC) and detected at λD·DC.

    The shares `beta` and `beta_d` (half of `beta` where left out) of those fail all working
    channels at once. Detected failures are repaired independently in a mean time `mttr`, and each
    test sends undetected ones to repair.
    """
    channels = whole_number(n, "n")
    if channels > MOST_CHANNELS:
        raise ModelError(f"n is {channels:,}; the limit is {MOST_CHANNELS} channels.")
    needed = needed_units(k, channels)
    rate, coverage = one_number(lambda_d, "lambda_d"), probability(dc, "dc")
    common = probability(beta, "beta")
    common_detected = common / 2 if beta_d is None else probability(beta_d, "beta_d")
    undetected_rate, detected_rate = rate * (1 - coverage), rate * coverage
    repair = 1 / positive(mttr, "mttr")

    def moves(undetected: int, detected: int) -> Iterator[tuple[str, float]]:
        if working := channels - undetected - detected:
            yield _name(undetected + 1, detected), working * (1 - common) * undetected_rate
            yield _name(undetected, detected + 1), working * (1 - common_detected) * detected_rate
            yield _name(undetected + working, detected), common * undetected_rate
            yield _name(undetected, detected + working), common_detected * detected_rate
        if detected:
            yield _name(undetected, detected - 1), detected * repair

    counts = [(u, d) for u in range(channels + 1) for d in range(channels + 1 - u)]
    down = [(u, d) for u, d in counts if channels - u - d < needed]
    rows = [(_name(*state), *move) for state in counts for move in moves(*state)]
    return VotingGroup(
        Model.from_transitions(rows, [_name(*state) for state in down]),
        [(_name(u, d), _name(0, u + d)) for u, d in counts if u],
        [_name(u, d) for u, d in down if u],
    )


def _name(undetected: int, detected: int) -> str:
    parts = [f"{undetected} undetected"] * bool(undetected) + [f"{detected} in repair"] * bool(
        detected
    )
    return " and ".join(parts) or "All up"
